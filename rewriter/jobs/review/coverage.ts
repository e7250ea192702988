/** How much of each module is annotated, and where the work should start. */

import { countImporters } from "../../flow/neighbours.ts";
import type { Grade } from "../../infer/grades.ts";
import type { Workspace } from "../workspace.ts";
import type { ModuleReview } from "./modules.ts";
import type { ReviewedSlot, SlotStatus } from "./slots.ts";
import { type ParameterTypeSuggestion, suggestParameterTypes } from "./suggestions.ts";

export type Counts = Readonly<Record<"slots" | SlotStatus, number>>;

export interface ModuleCoverage {
  readonly path: string;
  readonly counts: Counts;
  /** Reported modules that import it. */
  readonly importedBy: number;
}

export interface Coverage {
  readonly totals: Counts;
  /** Those that have any slot. */
  readonly modules: readonly ModuleCoverage[];
  /** How many of the ready slots have each grade. */
  readonly grades: Readonly<Record<Grade, number>>;
  /** Bare slots that a lower `--confidence` would fill. */
  readonly belowConfidence: number;
  readonly parameterTypes: readonly ParameterTypeSuggestion[];
  /** Best first. */
  readonly startWith: readonly ModuleCoverage[];
}

/** Counts parameters and results. Most variables need no annotation, so they would only add noise. */
function countSlots(slots: readonly ReviewedSlot[]): Counts {
  const counts = { slots: 0, annotated: 0, ready: 0, withheld: 0, neverRun: 0, skipped: 0 };
  for (const { kind, existing, status } of slots.map(({ review }) => review)) {
    if (kind === "variable") continue;
    counts.slots++;
    counts[existing === undefined ? status : "annotated"]++;
  }
  return counts;
}

/** Rounded down to a tenth, so that a figure that is shown never passes a gate that it fails. */
export function percentOf(part: number, { slots }: Counts): number {
  return slots === 0 ? 100 : Math.floor((1000 * part) / slots) / 10;
}

const SUGGESTIONS = 3;

/** A module's annotations help the checker in all that import it, so those most imported come first. */
function whereToStart(modules: readonly ModuleCoverage[]): ModuleCoverage[] {
  return modules
    .filter(({ counts }) => counts.ready > 0)
    .sort((a, b) => b.importedBy - a.importedBy || b.counts.ready - a.counts.ready)
    .slice(0, SUGGESTIONS);
}

export function coverageOf(reviews: readonly ModuleReview[], workspace: Workspace): Coverage {
  const importersOf = countImporters(reviews.map(({ module }) => module));
  const modules = reviews
    .map(({ module, slots }) => ({
      path: module.path,
      counts: countSlots(slots),
      importedBy: importersOf(module),
    }))
    .filter(({ counts }) => counts.slots > 0);
  const slots = reviews.flatMap((review) => review.slots);
  return {
    totals: countSlots(slots),
    ...countGrades(slots.filter(({ slot }) => slot.kind !== "variable")),
    parameterTypes: suggestParameterTypes(reviews, workspace),
    modules,
    startWith: whereToStart(modules),
  };
}

export function countGrades(
  slots: readonly ReviewedSlot[],
): Pick<Coverage, "grades" | "belowConfidence"> {
  const grades = { sure: 0, likely: 0, guess: 0 };
  let belowConfidence = 0;
  for (const { status, grade, reason } of slots.map(({ review }) => review)) {
    if (status === "ready" && grade) grades[grade]++;
    else if (reason?.name === "low-confidence") belowConfidence++;
  }
  return { grades, belowConfidence };
}
