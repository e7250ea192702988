import type { Command } from "commander";
import type { ProjectSettings } from "../../project/schema.ts";
import { deferringSignals } from "../interrupt.ts";
import { addExamples, addSettings } from "../options.ts";
import { exitWith, plural, printMessages, printStatus } from "../terminal.ts";

async function undo({
  quiet,
  ...flags
}: ProjectSettings & { readonly quiet?: boolean }): Promise<void> {
  const { loadProject } = await import("../../project/project.ts");
  const { undoLastWrite } = await import("../../rewriter/jobs/writing/undo.ts");
  const project = loadProject(process.cwd(), flags);
  await deferringSignals(async () => {
    const { paths, problems } = undoLastWrite(project);
    printMessages(problems, "error", project.root);
    const refused = problems.length ? `; ${plural(problems.length, "file")} refused` : "";
    if (!quiet) printStatus(`Restored ${plural(paths.length, "file")}${refused}.`);
    if (problems.length) exitWith("failure");
  });
}

export function registerUndo(program: Command): void {
  const command = program
    .command("undo")
    .summary("take back the last write")
    .description(
      "Restore, byte for byte, the files of the project's last write. A file that was edited since is refused.",
    )

    .option("-q, --quiet", "print no summary")
    .action(undo);
  addSettings(command, ["db"]);
  addExamples(command, [["annotate undo", "take back the last -w or -i"]]);
}
