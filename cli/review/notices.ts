/** Sorts a job's messages by how loudly they are said. */
import type { Message } from "../../messages/message.ts";
import type { Job } from "../../rewriter/jobs/annotate/job.ts";
import type { ModuleReview } from "../../rewriter/jobs/review/modules.ts";
import { departuresIn } from "../../rewriter/jobs/review/steps.ts";
import { printMessages } from "../terminal.ts";

export interface Notices {
  readonly errors: readonly Message[];
  readonly warnings: readonly Message[];
  readonly notes: readonly Message[];
  /** Why each bare slot stays bare, where no other notice says so. */
  readonly details: readonly Message[];
}

const SHOWN_OF_A_KIND = 5;

export function noticesOf(
  job: Job,
  reviews: readonly ModuleReview[],
  problems: readonly Message[],
): Notices {
  const findings = reviews
    .flatMap(({ verdict }) => verdict.findings)
    .sort((one, other) => other.slots - one.slots);
  const found = new Set(findings.map(({ proposal }) => proposal.slot));
  const bare = reviews.flatMap(({ slots }) => slots.filter(({ slot }) => !found.has(slot)));
  const reasons = [...new Set(bare.flatMap(({ review }) => review.reason ?? []))];
  const isStale = ({ name }: Message) => name === "function-changed";
  return {
    errors: [...problems, ...job.problems],
    warnings: [
      ...job.workspace.warnings,
      ...job.verdict.messages,
      ...reasons.filter(isStale),
      ...(job.isReviewed
        ? reviews.flatMap(({ verdict }) => departuresIn(verdict))
        : findings.map(({ message }) => message)),
    ],
    notes: [...job.notes, ...reviews.flatMap(({ notReached }) => notReached ?? [])],
    details: reasons.filter((reason) => !isStale(reason)),
  };
}

/** The worst come last, where they are seen. */
export function printNotices(
  { errors, warnings, notes, details }: Notices,
  root: string,
  { quiet, verbose }: { readonly quiet?: boolean; readonly verbose?: boolean },
): void {
  const limit = verbose ? Infinity : SHOWN_OF_A_KIND;
  if (verbose) printMessages(details, "note", root);
  if (!quiet) printMessages(notes, "note", root, limit);
  printMessages(warnings, "warning", root, limit);
  printMessages(errors, "error", root);
}

export function noticesJson({ errors, warnings, notes }: Notices) {
  return [
    ...errors.map((message) => ({ severity: "error", ...message })),
    ...warnings.map((message) => ({ severity: "warning", ...message })),
    ...notes.map((message) => ({ severity: "note", ...message })),
  ];
}
