import type { ProjectSettings } from "../../project/project.ts";
import { projectFor, resolveTargets } from "../../project/targets.ts";
import { proposeFor } from "../../rewriter/jobs/annotate/job.ts";
import { reviewModules } from "../../rewriter/jobs/review/modules.ts";
import { openWorkspace } from "../../rewriter/jobs/workspace.ts";
import { interruptibly } from "../interrupt.ts";
import { explanation } from "../review/explanation.ts";
import { noticesJson, noticesOf, printNotices } from "../review/notices.ts";
import { verification } from "../review/summary.ts";
import {
  colorsFor,
  exitWith,
  placeOf,
  printJson,
  printResult,
  printStatus,
  withProgress,
} from "../terminal.ts";

export interface ExplainFlags extends ProjectSettings {
  readonly json?: boolean;
}

export async function explain(places: readonly string[], flags: ExplainFlags): Promise<void> {
  const project = projectFor(process.cwd(), places, flags);
  const { root } = project;
  const { targets, problems } = resolveTargets(project, process.cwd(), places);
  const job = await withProgress(async ({ update }) => {
    const workspace = await openWorkspace(project, { needsRecordings: targets.length > 0 });
    return proposeFor(workspace, targets, {
      whileInferring: interruptibly,
      onProgress: update,
      wholeModules: true,
    });
  });
  const reviews = reviewModules(job);
  const files = reviews.map(({ module, slots, explain }) => ({
    path: module.path,
    slots: slots.map(explain),
  }));
  // What is said of single slots is in the explanations.
  const notices = noticesOf(job, [], problems);

  if (flags.json) {
    printJson({
      root,
      checker: job.verdict.checker ?? null,
      files,
      messages: noticesJson(notices),
    });
  } else {
    const colors = colorsFor(process.stdout);
    const blocks = files.flatMap(({ path, slots }) =>
      slots.map((slot) =>
        explanation(slot, placeOf({ path, line: slot.line }, root), root, colors),
      ),
    );
    printResult(blocks.join("\n"));
  }
  printNotices(notices, root, {});
  const slots = files.flatMap((file) => file.slots);
  if (files.length > 0 && slots.length === 0) printStatus("Nothing there takes an annotation.");
  if (slots.some(({ status }) => status === "ready")) {
    printStatus(`The proposals are ${verification(job.verdict)}.`);
  }
  if (notices.errors.length) exitWith("failure");
}
