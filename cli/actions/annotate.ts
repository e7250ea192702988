/** The main command: propose, verify, and then show or write. */

import type { Project } from "../../project/project.ts";
import { type Scope, targetsToAnnotate } from "../../project/scope.ts";
import { projectFor, type Target } from "../../project/targets.ts";
import { batchesOf } from "../../rewriter/jobs/annotate/batches.ts";
import { type Job, type JobOptions, proposeFor } from "../../rewriter/jobs/annotate/job.ts";
import { openEvidence } from "../../rewriter/jobs/annotate/open-evidence.ts";
import { unifiedDiff } from "../../rewriter/jobs/review/unified-diff.ts";
import type { AnnotateFlags } from "../annotate-flags.ts";
import { printDiffs } from "../diff.ts";
import { deferringSignals, interruptibly } from "../interrupt.ts";
import { outcomeFor } from "../review/cached-outcome.ts";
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
  const scope = targetsToAnnotate(project, process.cwd(), paths, flags, commands);
  const { targets } = scope;
  // A checker must see all changes together, and so must a person or a limit on their number.
  const isDivisible =
    project.settings.checker === "none" &&
    !flags.interactive &&
    flags.test === undefined &&
    !process.env.MAXFIXES;
  const batches = isDivisible ? batchesOf(targets) : [];
  const outcome = await withProgress(async (progress) => {
    if (flags.test !== undefined)
      return testedOutcome(flags.test, project, targets, flags, progress);
    if (batches.length < 2)
      return outcomeFor(
        await workspaceFor(project, targets, flags),
        targets,
        flags,
        jobOptions(flags, progress),
      );
    const { outcomeOfBatches } = await import("../batches/pool.ts");
    return outcomeOfBatches(batches, { paths, flags }, progress.update);
  });
  const show = (shown: Outcome) => finish(shown, project.root, scope, flags);
  if (flags.test !== undefined || !(flags.write || flags.interactive)) show(outcome);
  else {
    const { writeOutcome } = await import("../writing/write.ts");
    // Writing comes before printing, so that a closed pipe cannot leave the work half done.
    await deferringSignals(async (stop) => show(await writeOutcome(outcome, project, stop)));
  }
}

function workspaceFor(project: Project, targets: readonly Target[], flags: AnnotateFlags) {
  const files = targets.map(({ file }) => file);
  return openEvidence(project, files, flags);
}

function jobOptions(flags: AnnotateFlags, progress: Progress): JobOptions {
  const review = async (first: Job) => {
    progress.stop();
    return (await import("../review/interactive.ts")).reviewInteractively(first);
  };
  return {
    whileInferring: interruptibly,
    onProgress: progress.update,
    review: flags.interactive ? review : undefined,
  };
}

/** The outcome is written already. */
async function testedOutcome(
  command: string,
  project: Project,
  targets: readonly Target[],
  flags: AnnotateFlags,
  progress: Progress,
): Promise<Outcome> {
  const { TestedWrite } = await import("../writing/tested-write.ts");
  const workspace = await workspaceFor(project, targets, flags);
  const first = await proposeFor(workspace, targets, jobOptions(flags, progress));
  const { job, warnings } = await new TestedWrite(command, progress).write(first, (planner) =>
    proposeFor(workspace, targets, { planner, onProgress: progress.update }),
  );
  const { notices, verification, ...rest } = outcomeOf(job, flags);
  return {
    ...rest,
    verification: `${verification}, and the test passes`,
    notices: {
      ...notices,
      warnings: [...notices.warnings, ...warnings],
      details: notices.details.filter((it) => !warnings.includes(it)),
    },
  };
}

function finish(outcome: Outcome, root: string, scope: Scope, flags: AnnotateFlags): void {
  const writes = Boolean(flags.write || flags.interactive);
  const errors = [...scope.problems, ...outcome.notices.errors];
  const { files } = outcome;
  const changes = files.flatMap(({ change }) => change ?? []);
  const notices = { ...outcome.notices, errors, notes: [...scope.notes, ...outcome.notices.notes] };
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
