/** The main command: propose, verify, and then show or write. */

import type { Message } from "../../messages/message.ts";
import { eachFile } from "../../messages/problem.ts";
import type { Project } from "../../project/project.ts";
import { projectFor, resolveTargets, type Target } from "../../project/targets.ts";
import { batchesOf } from "../../rewriter/jobs/annotate/batches.ts";
import { type Job, proposeFor } from "../../rewriter/jobs/annotate/job.ts";
import { openEvidence } from "../../rewriter/jobs/annotate/open-evidence.ts";
import { unifiedDiff } from "../../rewriter/jobs/review/unified-diff.ts";
import { writeModule } from "../../rewriter/python/source/write.ts";
import type { AnnotateFlags } from "../annotate-flags.ts";
import { printDiffs } from "../diff.ts";
import { interruptibly } from "../interrupt.ts";
import { noticesJson, printNotices } from "../review/notices.ts";
import { type FileOutcome, type Outcome, outcomeOf, totalOf } from "../review/outcome.ts";
import { summaryLine } from "../review/summary.ts";
import { exitWith, type Progress, printJson, printStatus, withProgress } from "../terminal.ts";

export async function annotate(
  paths: readonly string[],
  flags: AnnotateFlags,
  commands: readonly string[],
): Promise<void> {
  const project = projectFor(process.cwd(), paths, flags);
  const { targets, problems } = resolveTargets(project, process.cwd(), paths, commands);
  // A checker must see all changes together, and so must a person or a limit on their number.
  const isDivisible =
    project.settings.checker === "none" && !flags.interactive && !process.env.MAXFIXES;
  const batches = isDivisible ? batchesOf(targets) : [];
  const outcome = await withProgress(async (progress) => {
    if (batches.length < 2)
      return outcomeOf(await jobFor(project, targets, flags, progress), flags);
    const { outcomeOfBatches } = await import("../batches/pool.ts");
    return outcomeOfBatches(batches, { paths, flags }, progress.update);
  });
  finish(outcome, project.root, problems, flags);
}

async function jobFor(
  project: Project,
  targets: readonly Target[],
  flags: AnnotateFlags,
  progress: Progress,
): Promise<Job> {
  const files = targets.map(({ file }) => file);
  const review = async (first: Job) => {
    progress.stop();
    return (await import("../review/interactive.ts")).reviewInteractively(first);
  };
  return proposeFor(await openEvidence(project, files, flags), targets, {
    whileInferring: interruptibly,
    onProgress: progress.update,
    review: flags.interactive ? review : undefined,
  });
}

function write(outcome: FileOutcome): FileOutcome {
  const { path, change } = outcome;
  if (change)
    writeModule({ path, file: change.file, bytes: change.before.bytes }, change.after.text);
  return outcome;
}

/** Writes before it prints, so that a closed pipe cannot leave the work half done. */
function finish(
  outcome: Outcome,
  root: string,
  earlier: readonly Message[],
  flags: AnnotateFlags,
): void {
  const writes = Boolean(flags.write || flags.interactive);
  const errors = [...earlier, ...outcome.notices.errors];
  const files = writes ? eachFile(outcome.files, ({ path }) => path, errors, write) : outcome.files;
  const changes = files.flatMap(({ change }) => change ?? []);
  const notices = { ...outcome.notices, errors };
  const summary = totalOf(files);

  if (flags.json) {
    printJson({
      root,
      checker: outcome.checker ?? null,
      summary,
      files: files.map((file) => fileJson(file, writes)),
      messages: noticesJson(notices),
    });
  } else if (!flags.quiet && !flags.interactive) printDiffs(changes, root);
  printNotices(notices, root, flags);
  if (files.length) printStatus(summaryLine(summary, outcome.verification, { ...flags, writes }));
  if (errors.length) exitWith("failure");
  if (flags.exitCode && changes.length) exitWith("findings");
}

function fileJson({ path, change, verified, slots }: FileOutcome, writes: boolean) {
  const diff =
    change && unifiedDiff(path, Buffer.from(change.before.text), Buffer.from(change.after.text));
  return {
    path,
    changed: change !== undefined,
    written: change !== undefined && writes,
    verified,
    diff: diff?.toString() ?? "",
    slots,
  };
}
