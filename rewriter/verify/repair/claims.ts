/** What the claims of all searches together make of the slots. */

import type { Candidate } from "../../infer/plan.ts";
import { cached } from "../../python/memoize.ts";
import { showType } from "../../types/show.ts";
import type { RepairContext } from "../context.ts";
import { message } from "../messages.ts";
import { withPartners } from "../partners.ts";
import { type Changes, isRefused, placeOfSlot, type SlotState } from "../selection.ts";
import { quote } from "../verdict.ts";
import { isFrom } from "./attempts.ts";
import type { ErrorSearch } from "./error-search.ts";

/** A slot that more errors than this agree on is their cause, whatever else has changed. */
const MOST_SHARERS = 3;

function takesTypeAway(next: Candidate | undefined): boolean {
  return !next || next.type.kind === "any";
}

/** Withholding beats `Any`, and `Any` a type. But on a result `Any` is what comes after withholding. */
function strengthOf(
  { isSpare }: SlotState,
  next: Candidate | undefined,
  { step }: ErrorSearch,
): number {
  if (!next) return step && isFrom(step, "module") ? 4 : 2;
  return next.type.kind !== "any" ? 0 : isSpare ? 1 : 3;
}

/** Of two claims that are as strong, the later one stands. */
export function applyClaims(
  { selection, symbols }: RepairContext,
  searches: Iterable<ErrorSearch>,
): void {
  const merged = new Map<SlotState, Candidate | undefined>();
  const strengths = new Map<SlotState, number>();
  for (const search of searches) {
    for (const [state, next] of search.claim) {
      const strength = strengthOf(state, next, search);
      if (strength < (strengths.get(state) ?? 0) || (next && isRefused(state, next.type))) continue;
      strengths.set(state, strength);
      merged.set(state, next);
    }
  }
  for (const state of selection.all()) state.chosen = state.preferred;
  for (const [state, next] of withPartners(selection, symbols, merged)) state.chosen = next;
}

/** Tries doing without the claims that others may have made needless. */
export function releaseMootClaims(searches: readonly ErrorSearch[], takesRisks: boolean): void {
  const counts = new Map<SlotState, number>();
  const count = (claim: Changes, change: number) => {
    for (const [state, next] of claim)
      if (takesTypeAway(next)) counts.set(state, (counts.get(state) ?? 0) + change);
  };
  const settled = searches.filter(({ isOnTrial, step }) => !isOnTrial || step === "signature");
  for (const { claim } of settled) count(claim, 1);
  const shared = new Set(
    [...counts].flatMap(([state, claims]) => (claims > MOST_SHARERS ? state : [])),
  );
  for (const search of settled) {
    const { claim } = search;
    const isSafe = takesRisks && ![...claim.keys()].some((state) => shared.has(state));
    if (search.release((state) => (counts.get(state) ?? 0) > 0, isSafe)) count(claim, -1);
  }
}

/** Gives each slot that has lost its preferred type the reason, and returns the errors behind it. */
export function recordRejections(
  { selection, checker }: RepairContext,
  searches: readonly ErrorSearch[],
): Map<SlotState, ErrorSearch[]> {
  const causes = new Map<SlotState, ErrorSearch[]>();
  for (const search of searches) {
    for (const [state, next] of search.claim)
      if (!next === !state.chosen) cached(causes, state, () => []).push(search);
  }
  for (const state of selection.all()) {
    const { preferred: candidate, chosen, proposal } = state;
    if (!candidate || chosen === candidate) continue;
    const complaint = causes.get(state)?.[0]?.problem.complaint;
    const subject = `${proposal.slot.label} cannot be ${showType(candidate.type)}`;
    const text = complaint
      ? `${subject}, as ${checker.name} then reports\n${quote(complaint)}`
      : `${subject} without the other slots that use its type variable.`;
    const name = complaint ? "checker-rejects" : "depends-on-withheld";
    state.rejected.push({ candidate, complaint, reason: message(name, text, placeOfSlot(state)) });
  }
  return causes;
}
