/** All that the main command writes and prints, as plain data that can leave a thread. */

import type { Job } from "../../rewriter/jobs/annotate/job.ts";
import { changesOf } from "../../rewriter/jobs/changes.ts";
import { reviewModules } from "../../rewriter/jobs/review/modules.ts";
import type { SlotReview } from "../../rewriter/jobs/review/slots.ts";
import type { Verdict } from "../../rewriter/verify/verdict.ts";
import type { ShownChange } from "../diff.ts";
import { type Notices, noticesOf } from "./notices.ts";
import { type Summary, summaryOf, verification } from "./summary.ts";

export interface FileOutcome {
  readonly path: string;
  readonly change?: ShownChange;
  readonly verified: boolean;
  readonly summary: Summary;
  /** Only for `--json`. */
  readonly slots: readonly SlotReview[];
}

export interface Outcome {
  readonly checker: Verdict["checker"];
  /** As the summary line words it. */
  readonly verification: string;
  readonly files: readonly FileOutcome[];
  readonly notices: Notices;
}

export function outcomeOf(
  job: Job,
  flags: { readonly json?: boolean; readonly verbose?: boolean },
): Outcome {
  const { changes, problems } = changesOf(
    job.verdict.modules.map(({ plan, rewrite }) => ({ module: plan.module, text: rewrite.text })),
    job.workspace,
  );
  const failed = new Set(problems.map(({ path }) => path));
  const reviews = reviewModules(job).filter(({ module }) => !failed.has(module.path));
  const changeOf = new Map(changes.map((change) => [change.module, change]));
  const notices = noticesOf(job, reviews, problems);
  return {
    checker: job.verdict.checker,
    verification: verification(job.verdict),
    files: reviews.map((review) => {
      const change = changeOf.get(review.module);
      return {
        path: review.module.path,
        change: change && { file: change.file, before: change.before, after: change.after },
        verified: review.verdict.verified,
        summary: summaryOf([review], change ? [change] : []),
        slots: flags.json ? review.slots.map((slot) => slot.review) : [],
      };
    }),
    notices: flags.verbose ? notices : { ...notices, details: [] },
  };
}

/** What is said of the whole project, such as a plugin that is missing, comes with every part. */
export function joinOutcomes(first: Outcome, ...rest: readonly Outcome[]): Outcome {
  const parts = [first, ...rest];
  const once = (kind: keyof Notices) => [
    ...new Map(
      parts.flatMap(({ notices }) => notices[kind]).map((it) => [JSON.stringify(it), it]),
    ).values(),
  ];
  return {
    ...first,
    files: parts.flatMap(({ files }) => files),
    notices: {
      errors: once("errors"),
      warnings: once("warnings"),
      notes: once("notes"),
      details: once("details"),
    },
  };
}

export function totalOf(files: readonly FileOutcome[]): Summary {
  const total = { ...summaryOf([], []) };
  for (const { summary } of files) {
    for (const key of Object.keys(total) as (keyof Summary)[]) total[key] += summary[key];
  }
  return total;
}
