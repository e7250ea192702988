import type { Message } from "../../messages/message.ts";
import { eachFile } from "../../messages/problem.ts";
import type { ProjectSettings } from "../../project/project.ts";
import { projectFor, resolveTargets } from "../../project/targets.ts";
import { createRenderContext } from "../../rewriter/emit/render/context.ts";
import { changesOf, writeChanges } from "../../rewriter/jobs/changes.ts";
import { convertModule } from "../../rewriter/jobs/convert/convert.ts";
import { openModules } from "../../rewriter/jobs/subjects.ts";
import { openWorkspace } from "../../rewriter/jobs/workspace.ts";
import { printDiffs } from "../diff.ts";
import { deferringSignals } from "../interrupt.ts";
import { exitWith, plural, printMessages, printStatus } from "../terminal.ts";

export interface ConvertFlags extends ProjectSettings {
  readonly to: "inline" | "comment";
  readonly write?: boolean;
  readonly quiet?: boolean;
  readonly exitCode?: boolean;
}

export async function convert(paths: readonly string[], flags: ConvertFlags): Promise<void> {
  const project = projectFor(process.cwd(), paths, flags);
  const { root } = project;
  const resolved = resolveTargets(project, process.cwd(), paths);
  const workspace = await openWorkspace(project);
  const { subjects, problems, notes } = openModules(workspace, resolved.targets);
  const errors: Message[] = [...resolved.problems, ...problems];
  const shared = {
    to: flags.to,
    context: createRenderContext(workspace),
    plugins: workspace.plugins,
  };
  const conversions = eachFile(
    subjects,
    ({ module }) => module.path,
    errors,
    ({ module, isSelected }) => {
      const settings = workspace.settingsFor(module);
      return {
        module,

        ...convertModule(module, { ...shared, settings, isSelected }),
      };
    },
  );
  const proposed = changesOf(conversions, workspace);
  const {
    changes,
    problems: unwritten,
    warnings,
  } = flags.write
    ? await deferringSignals(async () => writeChanges(proposed.changes, project))
    : { ...proposed, problems: [], warnings: [] };
  printMessages(warnings, "warning", root);
  errors.push(...proposed.problems, ...unwritten);

  const left = conversions.flatMap((conversion) => conversion.left);
  if (!flags.quiet) {
    printDiffs(changes, root);
    printMessages([...notes, ...left], "note", root);
  }
  printMessages(errors, "error", root);
  const done = conversions.filter(({ module }) =>
    changes.some((change) => change.module === module),
  );
  const count = (what: "functions" | "variables") => done.reduce((sum, it) => sum + it[what], 0);
  const rest = left.length ? `; ${left.length} left as they are` : "";
  if (done.length) {
    const what = `${plural(count("functions"), "function")} and ${plural(count("variables"), "variable")} in ${plural(done.length, "file")}`;
    printStatus(
      flags.write ? `Converted ${what}${rest}.` : `Would convert ${what}${rest}. Add -w to write.`,
    );
  } else if (conversions.length && !errors.length) {
    const found = flags.to === "inline" ? "type comments" : "inline annotations";
    printStatus(
      left.length
        ? `Nothing converted${rest}.`
        : `No ${found} in ${plural(conversions.length, "file")}.`,
    );
  }
  if (errors.length) exitWith("failure");
  if (flags.exitCode && changes.length) exitWith("findings");
}
