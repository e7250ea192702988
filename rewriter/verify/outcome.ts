/** Reads one round's errors: which attempts worked, which backfired, and which errors are left. */
import type { Candidate } from "../plan/plan.ts";
import { keyOf } from "../types/term.ts";
import type { Blame } from "./blame/blame.ts";
import type { Draft } from "./drafts.ts";
import type { Problem } from "./problems.ts";
import { isMending } from "./remedies.ts";
import { suspectsOf, type Trial } from "./schedule.ts";
import type { Changes, SlotState } from "./selection.ts";
import type { Workbench } from "./workbench.ts";

/** A change may have ended or raised an error if it is among this many of its suspects. */
const REACH = { ended: 6, raised: 4 };
const MOST_EXTENSIONS = 4;

export interface Round {
  readonly trials: readonly Trial[];
  readonly changes: Changes;
  readonly draft: Draft;
  readonly before: readonly Problem[];
  readonly after: readonly Problem[];
  readonly isHurried: boolean;
}

/** Makes the decisions that the round bears out, and gives the errors that are left. */
export function settleRound(bench: Workbench, round: Round): Problem[] {
  const { trials, changes, before, after, isHurried } = round;
  const { blamer, decisions, selection } = bench;
  const present = new Set(after.map(({ id }) => id));
  const earlier = new Map(before.map((problem) => [problem.id, problem]));
  const raised = after.filter(({ id }) => !earlier.has(id));
  const known = new Map(trials.map(({ inquiry, blame }) => [inquiry.problem.id, blame]));
  const blames = new Map(
    [...before, ...raised].map((each) => [
      each.id,
      known.get(each.id) ?? blamer.blame(each, changes),
    ]),
  );
  const refused = new Set(
    [...round.draft.values()].flatMap(({ refused }) =>
      refused.map(({ proposal }) => selection.of(proposal)),
    ),
  );
  const reaches = (blame: Blame | undefined, count: number, test: (state: SlotState) => boolean) =>
    !!blame &&
    (suspectsOf(blame, count, changes).some(test) ||
      !!(blame.gates[0]?.length && blame.gates[0].every(test)));

  // All is judged before anything is decided, as a decision changes whom an error suspects.
  const judged = trials.map((trial) => {
    const isOwn = (state: SlotState) => trial.changes.has(state);
    const suspects = suspectsOf(trial.blame, REACH.ended, changes);
    const harms = isMending(trial.attempt)
      ? raised.filter((each) =>
          suspectsOf(blames.get(each.id) ?? trial.blame, REACH.raised, changes).some(isOwn),
        )
      : [];
    const extension = harms.length ? extensionFor(bench, trial, harms, blames) : undefined;
    const nearness = suspects.some(isOwn) ? suspects.findIndex(isOwn) : REACH.ended;
    return { ...trial, suspects, nearness, harms, extension };
  });

  const kept = new Set<SlotState>();
  const settled = new Set<string>();
  for (const trial of judged.sort((one, other) => one.nearness - other.nearness)) {
    const { inquiry, attempt, blame } = trial;
    const { problem } = inquiry;
    const own = [...trial.changes.keys()];
    const isGone = !present.has(problem.id) && !own.some((state) => refused.has(state));
    const isOthers = (state: SlotState) => kept.has(state) && !trial.changes.has(state);
    const isEndedByOthers =
      trial.suspects.some(isOthers) ||
      (blame.gates[0]?.some(isOthers) && blame.gates[0].every((state) => !state.chosen));
    if (isGone && trial.harms.length) {
      inquiry.backfired(attempt, trial.extension);
      for (const [state, next] of attempt.changes) if (next) state.vain.add(keyOf(next.type));
    } else if (isGone && isEndedByOthers && !own.every((state) => kept.has(state))) {
      settled.add(problem.id); // it comes back by itself if this attempt was needed too
    } else if (inquiry.learn(attempt, isGone, isHurried)) {
      decisions.make(trial.changes, attempt.changes, problem, blame);
      settled.add(problem.id);
      for (const state of own) kept.add(state);
    }
  }

  // What was tried in vain, or only as a probe, may have raised some errors and hidden others.
  const isUndone = (state: SlotState) => changes.has(state) && !kept.has(state);
  const wasSweeping =
    trials.some(({ attempt }) => attempt.isSweeping) && [...changes.keys()].some(isUndone);
  const isTouched = (problem: Problem) =>
    wasSweeping || reaches(blames.get(problem.id), REACH.ended, isUndone);
  const tried = new Set(trials.map(({ inquiry }) => inquiry.problem.id));
  const mayBeEnded = (problem: Problem) =>
    settled.has(problem.id) ||
    reaches(blames.get(problem.id), REACH.ended, (state) => kept.has(state));
  const hidden = before.filter(
    (each) => !present.has(each.id) && !mayBeEnded(each) && (tried.has(each.id) || isTouched(each)),
  );
  const left = after.flatMap((each) => (isTouched(each) ? (earlier.get(each.id) ?? []) : each));
  return [...left, ...hidden];
}

/** A wider type may need wider ones wherever it is passed on. */
function extensionFor(
  { remedies }: Workbench,
  { changes }: Trial,
  harms: readonly Problem[],
  blames: ReadonlyMap<string, Blame>,
): Changes | undefined {
  const extension = new Map<SlotState, Candidate | undefined>();
  for (const harm of harms) {
    const blame = blames.get(harm.id);
    const mendings = blame ? remedies.mendings(harm, { ...blame, sources: [] }, extension) : [];
    const mending = mendings.find((each) =>
      [...each.changes.keys()].every((state) => !changes.has(state)),
    );
    if (!mending) return undefined;
    for (const [state, next] of mending.changes) extension.set(state, next);
  }
  return extension.size <= MOST_EXTENSIONS ? extension : undefined;
}
