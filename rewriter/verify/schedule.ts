/** Picks the attempts of one round: as many as can be told apart by their outcome. */
import type { Candidate } from "../infer/plan.ts";
import { sameType } from "../types/term.ts";
import type { Blame } from "./blame.ts";
import type { RepairContext } from "./context.ts";
import type { Attempt, ErrorSearch } from "./error-search.ts";
import { withPartners } from "./partners.ts";
import { isRetyping, WIDENING_RULE } from "./remedies.ts";
import type { Changes, SlotState } from "./selection.ts";

export interface Trial {
  readonly errorSearch: ErrorSearch;
  readonly blame: Blame;
  readonly attempt: Attempt;
  /** With the slots that must change along. */
  readonly changes: Changes;
}

/** An error waits while another one's attempt changes one of this many of its suspects. */
const NEAREST = 2;

export function suspectsOf(
  { sinks, sources }: Blame,
  count: number,
  pending?: Changes,
): SlotState[] {
  return [...sinks, ...sources]
    .filter((state) => state.chosen || pending?.has(state))
    .slice(0, count);
}

function isSame(one: Candidate | undefined, other: Candidate | undefined): boolean {
  return one && other ? sameType(one.type, other.type) : one === other;
}

/** Declarations come before the calls that depend on them, and what keeps before what withholds. */
function turnOf({ problem }: ErrorSearch, attempt: Attempt | undefined): number {
  if (!attempt || attempt.isSweeping) return 4;
  if (!isRetyping(attempt)) return attempt.probe ? 3 : 2;
  return problem.hint.kind === "argument" || problem.hint.kind === "result" ? 1 : 0;
}

export function schedule(
  { blamer, selection, symbols }: RepairContext,
  errorSearches: readonly ErrorSearch[],
  isPastRoundBudget: boolean,
): Trial[] {
  const pending = new Map<SlotState, Candidate | undefined>();
  const votes = new Map<SlotState, number>();
  const roundState = { pending, votes, isPastRoundBudget };
  const blamed = errorSearches.map((errorSearch) => ({
    errorSearch,
    blame: blamer.blame(errorSearch.problem),
  }));
  for (const state of blamed.flatMap(({ blame }) => suspectsOf(blame, NEAREST)))
    votes.set(state, (votes.get(state) ?? 0) + 1);
  const queue = blamed
    .map((each) => ({
      ...each,
      turn: turnOf(each.errorSearch, each.errorSearch.next(each.blame, roundState)),
    }))
    .sort((one, other) => one.turn - other.turn);

  const trials: Trial[] = [];
  for (const { errorSearch, blame } of queue) {
    const attempt = errorSearch.next(blame, roundState);
    if (!attempt) continue;
    const trial = {
      errorSearch,
      blame,
      attempt,
      changes: withPartners(selection, symbols, attempt.changes),
    };
    if (mustWait(trial, pending, trials)) continue;
    for (const [state, next] of trial.changes) pending.set(state, next);
    trials.push(trial);
  }
  // A later widening of a slot includes the earlier ones.
  return trials.map((trial) => ({
    ...trial,
    changes: new Map([...trial.changes.keys()].map((state) => [state, pending.get(state)])),
  }));
}

function mustWait(trial: Trial, pending: Changes, others: readonly Trial[]): boolean {
  const { attempt, blame, changes } = trial;
  const isShared = ([state, next]: [SlotState, Candidate | undefined]) =>
    pending.has(state) && isSame(pending.get(state), next);
  const isAllShared = [...changes].every(isShared);
  if (attempt.isSweeping)
    return others.length > 0 && !(isAllShared && changes.size === pending.size);
  const intrudes = (host: Trial, guest: Trial) =>
    [...guest.changes.keys()].some(
      (state) => host.attempt.field?.has(state) && !host.changes.has(state),
    );
  if (others.some((other) => intrudes(other, trial) || intrudes(trial, other))) return true;
  if (isAllShared) return false;
  const buildsOn = (state: SlotState) =>
    attempt.kind === "widening" && pending.get(state)?.rule === WIDENING_RULE;
  const clashes = (entry: [SlotState, Candidate | undefined]) =>
    pending.has(entry[0]) && !isShared(entry) && !buildsOn(entry[0]);
  if ([...changes].some(clashes)) return true;
  const blurs = (state: SlotState) => pending.has(state) && !changes.has(state);
  if (suspectsOf(blame, NEAREST, pending).some(blurs)) return true;
  const isBlurred = (other: Trial) =>
    suspectsOf(other.blame, NEAREST).some(
      (state) => changes.has(state) && !other.changes.has(state),
    );
  return attempt.probe !== undefined && others.some(isBlurred);
}
