/** The one line that ends the main command. */
import type { Change } from "../../rewriter/jobs/changes.ts";
import type { ModuleReview } from "../../rewriter/jobs/review/modules.ts";
import type { SlotStatus } from "../../rewriter/jobs/review/slots.ts";
import type { Verdict } from "../../rewriter/verify/verdict.ts";
import { grouped, plural } from "../terminal.ts";

export interface Summary {
  readonly files: number;
  readonly changedFiles: number;
  /** Parameters, results and variables that get an annotation. */
  readonly annotations: number;
  readonly withheld: number;
  readonly neverRun: number;
  readonly skipped: number;
}

export function summaryOf(reviews: readonly ModuleReview[], changes: readonly Change[]): Summary {
  const statuses = reviews.flatMap(({ slots }) => slots.map(({ review }) => review.status));
  const count = (wanted: SlotStatus) => statuses.filter((status) => status === wanted).length;
  return {
    files: reviews.length,
    changedFiles: changes.length,
    annotations: reviews.reduce((sum, { verdict }) => sum + verdict.rewrite.written.length, 0),
    withheld: count("withheld"),
    neverRun: count("neverRun"),
    skipped: count("skipped"),
  };
}

/** `verified by pyright 1.1.414`, and never so for text that no checker read. */
export function verification({ checker, modules }: Verdict): string {
  const changed = modules.filter(({ rewrite }) => rewrite.written.length > 0);
  const unverified = changed.filter(({ verified }) => !verified).length;
  if (!checker || (unverified > 0 && unverified === changed.length)) return "not verified";
  const rest = unverified ? ` but for ${plural(unverified, "file")}` : "";
  return `verified by ${checker.name} ${checker.version}${rest}`;
}

export function summaryLine(
  summary: Summary,
  verified: string,
  { writes, verbose }: { readonly writes: boolean; readonly verbose?: boolean },
): string {
  const { files, changedFiles, annotations, withheld, neverRun, skipped } = summary;
  const added = `${plural(annotations, "annotation")} to ${plural(changedFiles, "file")}`;
  const done = changedFiles
    ? `${writes ? "Added" : "Would add"} ${added}, ${verified}.`
    : `Nothing to add to ${plural(files, "file")}.`;
  const bare = Object.entries({ withheld, "never run": neverRun, skipped })
    .filter(([, count]) => count > 0)
    .map(([name, count]) => `${grouped(count)} ${name}`);
  return [
    done,
    bare.length > 0 && `Left bare: ${bare.join(", ")}${verbose ? "" : " (-v says why)"}.`,
    changedFiles > 0 && !writes && "Write with -w.",
  ]
    .filter(Boolean)
    .join(" ");
}
