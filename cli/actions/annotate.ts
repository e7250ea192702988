/** The main command: propose, verify, and then show or write. */
import type { Message } from "../../messages/message.ts";
import type { ProjectSettings } from "../../project/project.ts";
import { projectFor, resolveTargets } from "../../project/targets.ts";
import { type Change, changesOf, writeChanges } from "../../rewriter/changes.ts";
import { type Job, proposeFor } from "../../rewriter/job.ts";
import { openEvidence } from "../../rewriter/pyannotate/workspace.ts";
import { type ModuleReview, reviewModules } from "../../rewriter/review/modules.ts";
import { unifiedDiff } from "../../rewriter/review/unified-diff.ts";
import { printDiffs } from "../diff.ts";
import type { PyannotateFlags } from "../pyannotate-flags.ts";
import { noticesJson, noticesOf, printNotices } from "../review/notices.ts";
import { summaryLine, summaryOf } from "../review/summary.ts";
import { exitWith, printJson, printStatus, withProgress } from "../terminal.ts";

export interface AnnotateFlags extends ProjectSettings, PyannotateFlags {
  readonly write?: boolean;
  readonly interactive?: boolean;
  readonly quiet?: boolean;
  readonly verbose?: boolean;
  readonly json?: boolean;
  readonly exitCode?: boolean;
}

export async function annotate(
  paths: readonly string[],
  flags: AnnotateFlags,
  commands: readonly string[],
): Promise<void> {
  const project = projectFor(process.cwd(), paths, flags);
  const { targets, problems } = resolveTargets(project, process.cwd(), paths, commands);
  const job = await withProgress(async (progress) => {
    const workspace = await openEvidence(
      project,
      targets.map(({ file }) => file),
      flags,
    );
    const review = async (first: Job) => {
      progress.stop();
      return (await import("../review/interactive.ts")).reviewInteractively(first);
    };
    return proposeFor(workspace, targets, {
      onProgress: progress.update,
      review: flags.interactive ? review : undefined,
    });
  });
  finish(job, problems, flags);
}

/** Writes before it prints, so that a closed pipe cannot leave the work half done. */
function finish(job: Job, earlier: readonly Message[], flags: AnnotateFlags): void {
  const { root } = job.workspace;
  const writes = Boolean(flags.write || flags.interactive);
  const proposed = changesOf(
    job.verdict.modules.map(({ plan, rewrite }) => ({ module: plan.module, text: rewrite.text })),
    job.workspace,
  );
  const { changes, problems } = writes
    ? writeChanges(proposed.changes)
    : { ...proposed, problems: [] };
  const failures = [...proposed.problems, ...problems];
  const failed = new Set(failures.map(({ path }) => path));
  const reviews = reviewModules(job).filter(({ module }) => !failed.has(module.path));
  const notices = noticesOf(job, reviews, [...earlier, ...failures]);
  const summary = summaryOf(reviews, changes);

  if (flags.json) {
    const changeOf = new Map(changes.map((change) => [change.module, change]));
    printJson({
      root,
      checker: job.verdict.checker ?? null,
      summary,
      files: reviews.map((review) => fileJson(review, changeOf.get(review.module), writes)),
      messages: noticesJson(notices),
    });
  } else if (!flags.quiet && !flags.interactive) printDiffs(changes, root);
  printNotices(notices, root, flags);
  if (reviews.length) printStatus(summaryLine(summary, job.verdict, { ...flags, writes }));
  if (notices.errors.length) exitWith("failure");
  if (flags.exitCode && changes.length) exitWith("findings");
}

function fileJson(
  { module, verdict, slots }: ModuleReview,
  change: Change | undefined,
  writes: boolean,
) {
  const { path } = module;
  const diff =
    change && unifiedDiff(path, Buffer.from(change.before.text), Buffer.from(change.after.text));
  return {
    path,
    changed: change !== undefined,
    written: change !== undefined && writes,
    verified: verdict.verified,
    diff: diff?.toString() ?? "",
    slots: slots.map(({ review }) => review),
  };
}
