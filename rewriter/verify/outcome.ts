/** Reads one round's errors: which attempts worked, which raisedErrors, and which errors are left. */
import type { Candidate } from "../infer/plan.ts";
import { keyOf } from "../types/term.ts";
import type { Blame } from "./blame.ts";
import type { RepairContext } from "./context.ts";
import type { Draft } from "./drafts.ts";
import type { Problem } from "./problems.ts";
import { isRetyping } from "./remedies.ts";
import { suspectsOf, type Trial } from "./schedule.ts";
import type { Changes, SlotState } from "./selection.ts";

/** A change may have ended or raised an error if it is among this many of its suspects. */
const REACH = { ended: 6, raised: 4 };
const MOST_EXTENSIONS = 4;

export interface Round {
  readonly trials: readonly Trial[];
  readonly changes: Changes;
  readonly draft: Draft;
  readonly before: readonly Problem[];
  readonly after: readonly Problem[];
  readonly isPastRoundBudget: boolean;
}

/** By the id of each error, as things stood before the round's decisions. */
type Blames = ReadonlyMap<string, Blame>;

interface Judged extends Trial {
  readonly suspects: readonly SlotState[];
  /** The errors that its retyping raised, and what may end those. */
  readonly harms: readonly Problem[];
  readonly extension: Changes | undefined;
}

interface Settled {
  readonly kept: ReadonlySet<SlotState>;
  /** The ids of the errors that have ended. */
  readonly ended: ReadonlySet<string>;
}

/** Makes the decisions that the round bears out, and gives the errors that are left. */
export function settleRound(context: RepairContext, round: Round): Problem[] {
  const { trials, changes, before, after } = round;
  const earlier = new Set(before.map(({ id }) => id));
  const raised = after.filter(({ id }) => !earlier.has(id));
  const blames = new Map(trials.map(({ errorSearch, blame }) => [errorSearch.problem.id, blame]));
  for (const problem of [...before, ...raised])
    if (!blames.has(problem.id)) blames.set(problem.id, context.blamer.blame(problem, changes));

  const judged = trials.map((trial): Judged => {
    const isOwnDoing = ({ id }: Problem) =>
      suspectsOf(blames.get(id) ?? trial.blame, REACH.raised, changes).some((state) =>
        trial.changes.has(state),
      );
    const harms = isRetyping(trial.attempt) ? raised.filter(isOwnDoing) : [];
    const extension = harms.length ? extensionFor(context, trial, harms, blames) : undefined;
    return { ...trial, suspects: suspectsOf(trial.blame, REACH.ended, changes), harms, extension };
  });
  return problemsLeft(round, blames, decide(context, round, judged));
}

/** Where several changes may have ended an error, the one that it suspects most gets the credit. */
function decide(
  { decisions, selection }: RepairContext,
  round: Round,
  judged: readonly Judged[],
): Settled {
  const present = new Set(round.after.map(({ id }) => id));
  const refusals = [...round.draft.values()].flatMap(({ refused }) => refused);
  const refused = new Set(refusals.map(({ proposal }) => selection.of(proposal)));
  const nearness = ({ suspects, changes }: Judged) => {
    const index = suspects.findIndex((state) => changes.has(state));
    return index < 0 ? REACH.ended : index;
  };
  const kept = new Set<SlotState>();
  const ended = new Set<string>();
  for (const trial of judged.toSorted((one, other) => nearness(one) - nearness(other))) {
    const { errorSearch, attempt, blame, changes } = trial;
    const { problem } = errorSearch;
    const own = [...changes.keys()];
    const isGone = !present.has(problem.id) && !own.some((state) => refused.has(state));
    const isOthers = (state: SlotState) => kept.has(state) && !changes.has(state);
    const [signature = []] = blame.enclosingSignatures;
    const isSignatureBare = signature.some(isOthers) && signature.every(({ chosen }) => !chosen);
    const isEndedByOthers = trial.suspects.some(isOthers) || isSignatureBare;
    if (isGone && trial.harms.length) {
      errorSearch.raisedErrors(attempt, trial.extension);
      for (const [state, next] of attempt.changes)
        if (next) state.failedTypes.add(keyOf(next.type));
    } else if (isGone && isEndedByOthers && !own.every((state) => kept.has(state))) {
      ended.add(problem.id); // it comes back by itself if this attempt was needed too
    } else if (errorSearch.learn(attempt, isGone, round.isPastRoundBudget)) {
      decisions.make(changes, attempt.changes, problem, blame);
      ended.add(problem.id);
      for (const state of own) kept.add(state);
    }
  }
  return { kept, ended };
}

/** What was tried in vain, or only as a probe, may have raised some errors and hidden others. */
function problemsLeft(
  { trials, changes, before, after }: Round,
  blames: Blames,
  { kept, ended }: Settled,
): Problem[] {
  const reaches = ({ id }: Problem, test: (state: SlotState) => boolean) => {
    const blame = blames.get(id);
    const [signature = []] = blame?.enclosingSignatures ?? [];
    const suspects = blame ? suspectsOf(blame, REACH.ended, changes) : [];
    return suspects.some(test) || (signature.length > 0 && signature.every(test));
  };
  const isUndone = (state: SlotState) => changes.has(state) && !kept.has(state);
  const wasSweeping =
    trials.some(({ attempt }) => attempt.isSweeping) && [...changes.keys()].some(isUndone);
  const isTouched = (problem: Problem) => wasSweeping || reaches(problem, isUndone);
  const mayBeEnded = (problem: Problem) =>
    ended.has(problem.id) || reaches(problem, (state) => kept.has(state));

  const present = new Set(after.map(({ id }) => id));
  const tried = new Set(trials.map(({ errorSearch }) => errorSearch.problem.id));
  const hidden = before.filter(
    (each) => !present.has(each.id) && !mayBeEnded(each) && (tried.has(each.id) || isTouched(each)),
  );
  const earlier = new Map(before.map((problem) => [problem.id, problem]));
  const left = after.flatMap((each) => (isTouched(each) ? (earlier.get(each.id) ?? []) : each));
  return [...left, ...hidden];
}

/** A wider type may need wider ones wherever it is passed on. */
function extensionFor(
  { remedies }: RepairContext,
  { changes }: Trial,
  harms: readonly Problem[],
  blames: Blames,
): Changes | undefined {
  const extension = new Map<SlotState, Candidate | undefined>();
  for (const harm of harms) {
    const blame = blames.get(harm.id);
    const retypings = blame ? remedies.retypings(harm, { ...blame, sources: [] }, extension) : [];
    const retyping = retypings.find((each) =>
      [...each.changes.keys()].every((state) => !changes.has(state)),
    );
    if (!retyping) return undefined;
    for (const [state, next] of retyping.changes) extension.set(state, next);
  }
  return extension.size <= MOST_EXTENSIONS ? extension : undefined;
}
