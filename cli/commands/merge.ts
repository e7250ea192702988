import type { Command } from "commander";
import { Failure } from "../../messages/message.ts";
import type { ProjectSettings } from "../../project/project.ts";
import { addExamples, addSettings } from "../options.ts";
import { exitWith, placeOf, plural, printMessage, printStatus } from "../terminal.ts";

type Flags = ProjectSettings & { readonly quiet?: boolean };

async function merge(sources: string[], { quiet, ...flags }: Flags): Promise<void> {
  const { loadProject } = await import("../../project/project.ts");
  const { filesToMerge, mergeFile } = await import("../../collector/merge.ts");
  const project = loadProject(process.cwd(), flags);
  let merged = 0;
  let newFacts = 0;
  // One bad source does not stop the others.
  const attempt = async (work: () => Promise<void>) => {
    try {
      await work();
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      printMessage(error.reason, "error", project.root);
      exitWith("failure");
    }
  };
  const mergeOne = async (file: string) => {
    const added = await mergeFile(file, project, async (foreign) => {
      const { importRecordings } = await import("../../rewriter/jobs/pyannotate/import.ts");
      return importRecordings(foreign, project);
    });
    for (const problem of added.problems) printMessage(problem, "warning", project.root);
    merged += 1;
    newFacts += added.newFacts;
  };
  for (const source of sources) {
    await attempt(async () => {
      for (const file of filesToMerge(source)) await attempt(() => mergeOne(file));
    });
  }
  if (merged > 0 && !quiet) {
    const store = placeOf({ path: project.storePath }, project.root);
    printStatus(
      `Merged ${plural(merged, "source")} into ${store}: ${plural(newFacts, "new fact")}.`,
    );
  }
}

export function registerMerge(program: Command): void {
  const command = program
    .command("merge")
    .summary("add what other machines or tools recorded")
    .description("Add stores, type_info.json files and MonkeyType databases to the store.")
    .argument("<source...>", "a file, or a folder to search for stores")
    .option("-q, --quiet", "print no summary")
    .action(merge);
  addSettings(command, ["db"]);
  addExamples(command, [
    ["annotate merge shards/", "every store below a folder of CI artifacts"],
    ["annotate merge type_info.json", "what pyannotate recorded"],
    ["annotate merge monkeytype.sqlite3", "what MonkeyType recorded"],
  ]);
}
