/** The lines that end the main command. */
import { GRADES, type Grade } from "../../rewriter/infer/grades.ts";
import type { Change } from "../../rewriter/jobs/changes.ts";
import { countGrades } from "../../rewriter/jobs/review/coverage.ts";
import type { ModuleReview } from "../../rewriter/jobs/review/modules.ts";
import type { SlotStatus } from "../../rewriter/jobs/review/slots.ts";
import type { Verdict } from "../../rewriter/verify/verdict.ts";
import { grouped, plural } from "../terminal.ts";

export interface Summary {
  readonly files: number;
  readonly changedFiles: number;
  /** Parameters, results and variables that get an annotation. */
  readonly annotations: number;
  /** Of those: by grade, and for code that never ran. */
  readonly sure: number;
  readonly likely: number;
  readonly guess: number;
  readonly fromSource: number;
  /** Of the slots that stay bare: those that a lower `--confidence` would fill. */
  readonly belowConfidence: number;
  readonly withheld: number;
  readonly neverRun: number;
  readonly skipped: number;
}

export function summaryOf(reviews: readonly ModuleReview[], changes: readonly Change[]): Summary {
  const slots = reviews.flatMap((review) => review.slots);
  const statuses = slots.map(({ review }) => review.status);
  const { grades, belowConfidence } = countGrades(slots);
  const count = (wanted: SlotStatus) => statuses.filter((status) => status === wanted).length;
  return {
    files: reviews.length,
    changedFiles: changes.length,
    annotations: reviews.reduce((sum, { verdict }) => sum + verdict.rewrite.written.length, 0),
    ...grades,
    fromSource: slots.filter(
      ({ review }) =>
        review.status === "ready" && review.basis === "source" && review.kind !== "variable",
    ).length,
    belowConfidence,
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
  const line = [
    done,
    bare.length > 0 && `Left bare: ${bare.join(", ")}${verbose ? "" : " (-v says why)"}.`,
    changedFiles > 0 && !writes && "Write with -w.",
  ]
    .filter(Boolean)
    .join(" ");
  return [gradesLine(summary), line].filter(Boolean).join("\n");
}

function gradesLine(summary: Summary): string {
  const { fromSource, belowConfidence } = summary;
  const unrun = fromSource ? `; ${grouped(fromSource)} for code that never ran` : "";
  return [
    gradeCounts(summary) && `Grades: ${gradeCounts(summary)}${unrun}.`,
    belowConfidence > 0 && belowConfidenceHint(belowConfidence),
  ]
    .filter(Boolean)
    .join(" ");
}

export function belowConfidenceHint(slots: number): string {
  return `A lower --confidence fills ${plural(slots, "more slot")}.`;
}

/** `70 sure, 12 likely` */
export function gradeCounts(counts: Readonly<Record<Grade, number>>): string {
  return GRADES.filter((grade) => counts[grade] > 0)
    .map((grade) => `${grouped(counts[grade])} ${grade}`)
    .join(", ");
}
