/** What to try against one error, cheapest first. The last attempt withholds everything. */

import { GRADES } from "../../infer/grades.ts";
import { cached } from "../../python/memoize.ts";
import { ownerOf } from "../../python/slots.ts";
import { type Blame, slotsAround } from "../blame/blame.ts";
import { mentionedBy } from "../blame/mentions.ts";
import type { RepairContext } from "../context.ts";
import type { Problem } from "../problems.ts";
import {
  type Changes,
  functionOf,
  isLooselyTyped,
  isWithheldResult,
  isWritten,
  type SlotState,
} from "../selection.ts";

/** Slots that are withheld together. */
export type Unit = readonly SlotState[];

/** In the order in which they are tried. From `suspects` on, there is no going back. */
export const STEPS = [
  "retyping",
  "any-variable",
  "one-suspect",
  "suspects",
  "signature",
  "body",
  "module",
  "project",
] as const;

export type Step = (typeof STEPS)[number];

export interface Attempt {
  readonly step: Step;
  readonly changes: Changes;
  /** The parts of a set, likeliest cause first. Some may turn out to be innocent. */
  readonly units?: readonly Unit[];
  /** It is another error's, and likely to end this one too. */
  readonly isJoined?: boolean;
}

/** What the other errors of a round mean for this one. */
export interface RoundState {
  /** What they have decided so far. */
  readonly pending: Changes;
  /** How many errors suspect each slot. */
  readonly votes: ReadonlyMap<SlotState, number>;
  /** The slots that are claimed for an error which withholding a result has raised. */
  readonly passedOn: ReadonlySet<SlotState>;
  /** Steps before this one take too long by now. */
  readonly firstStep: Step;
}

const MOST_SUSPECTS = 12;
/** `Any` on a variable hides errors, so it comes first only where more than this many suspect it. */
const WORTH_AN_ANY = 2;
/** And on a result, only where withholding that has left this many. */
const WORTH_AN_ANY_RESULT = 8;
/** Errors that no one slot causes, unless they lie in its own text. */
const WHOLE_SIGNATURE = /^(untypable|redefinition|override)$/;

export function isFrom(step: Step, first: Step): boolean {
  return STEPS.indexOf(step) >= STEPS.indexOf(first);
}

export function withholding(step: Step, units: readonly Unit[]): Attempt {
  return { step, units, changes: new Map(units.flat().map((state) => [state, undefined])) };
}

function weakness({ chosen }: SlotState): number {
  return chosen ? GRADES.indexOf(chosen.grade) : 0;
}

/** The value's two ends. The lower grade goes first, and then the one that more errors share. */
function twoEnds({ sinks, suspects, offenders }: Blame, { votes }: RoundState): SlotState[] {
  const [first, second] = [...sinks, ...suspects].filter((it) => it.chosen && !it.isSpare);
  if (!first || !second) return first ? [first] : [];
  const isInConflict =
    sinks.includes(first) && (!offenders.length || mentionedBy(second, offenders));
  const lead =
    weakness(second) - weakness(first) || (votes.get(second) ?? 0) - (votes.get(first) ?? 0) - 1;
  return isInConflict && lead > 0 ? [second, first] : [first, second];
}

/** Each function's slots as one unit, since they often cause an error together. */
export function bySignature(states: readonly SlotState[]): Unit[] {
  const units = new Map<object, SlotState[]>();
  for (const state of new Set(states))
    cached(units, functionOf(state) ?? state, () => []).push(state);
  return [...units.values()];
}

/** `earlier` are slots that were withheld for this error before, which was not enough. */
export function* attemptsAt(
  { selection, slots, remedies }: RepairContext,
  problem: Problem,
  blame: Blame,
  round: RoundState,
  earlier: readonly SlotState[],
): Generator<Attempt> {
  const { sinks, sources, suspects, enclosingSignatures } = blame;
  const written = [...sinks, ...sources].filter((it) => it.chosen && !it.isSpare);
  const signatures = enclosingSignatures.map((unit) => unit.filter((it) => it.preferred));
  const [own = []] = signatures;
  const isWhole = WHOLE_SIGNATURE.test(problem.hint.kind) && !problem.within.length;

  if (isWhole && own.length) yield withholding("signature", [own]);
  const costly = earlier.filter((it) => (round.votes.get(it) ?? 0) >= WORTH_AN_ANY_RESULT);
  // The error has moved from caller to caller twice, and would go on to the top.
  const chained = suspects.filter((it) => round.passedOn.has(it)).slice(0, 1);
  for (const state of slots.infersResults ? [...costly, ...chained].filter(isWithheldResult) : [])
    for (const changes of remedies.anyResult(state)) yield { step: "any-variable", changes };
  if (isFrom("one-suspect", round.firstStep)) {
    const anyOn = (states: readonly SlotState[]) =>
      remedies.anyVariables(states).map((changes): Attempt => ({ step: "any-variable", changes }));
    const [first, second] = twoEnds(blame, round);
    const isNearer = (state: SlotState) =>
      !first || sinks.includes(first) || sources.indexOf(state) < sources.indexOf(first);
    const isShared = (state: SlotState) => (round.votes.get(state) ?? 0) > WORTH_AN_ANY;
    const spares = suspects.filter(({ isSpare }) => isSpare).slice(0, 2);
    const retypings = remedies
      .retypings(problem, blame, round.pending)
      .map((changes): Attempt => ({ step: "retyping", changes }));
    const isOnVariable = ({ changes }: Attempt) =>
      [...changes.keys()].every(({ isSpare }) => isSpare);
    const single = (state: SlotState | undefined) =>
      state ? [withholding("one-suspect", [slots.withInherited(state, sinks)])] : [];
    const namesIt = (state: SlotState) =>
      remedies.holdsBelief(state) && (blame.hasBelief || !blame.offenders.length);
    yield* anyOn(suspects.filter(namesIt).slice(0, 1));
    yield* retypings.filter(isOnVariable).slice(0, 1);
    yield* anyOn(
      spares.filter(
        (it) =>
          isNearer(it) && isShared(it) && (isLooselyTyped(it) || mentionedBy(it, blame.offenders)),
      ),
    );
    yield* retypings;
    yield* anyOn([...sinks, ...spares.filter((it) => isNearer(it) && it.chosen)]);
    // Where the signature is all that one slot, withholding it is sure to work.
    if (own.length === 1 && own[0] === first) yield withholding("signature", [own]);
    yield* single(first);
    yield* anyOn(own.length === 1 ? spares.filter(isShared) : spares);
    if (own.length !== 1) yield* single(second);
  }
  const near = [...new Set([...written.slice(0, MOST_SUSPECTS), ...earlier])];
  if (!own.length || (own.length > 2 && suspects.some((it) => it.chosen && !it.isSpare)))
    yield withholding(
      "suspects",
      near.map((state) => [state]),
    );
  for (const unit of signatures.slice(0, 1)) yield withholding("signature", [unit]);

  // Slots that another error holds count too, as it may let go. Its remedies on variables do not.
  const isAtStake = (state: SlotState) =>
    state.isSpare
      ? isWritten(state) &&
        state.chosen?.type.kind !== "any" &&
        [...sinks, ...suspects].includes(state)
      : !!state.preferred;
  const taken = new Set(near);
  const units: Unit[] = near.map((state) => [state]);
  const widened = (step: Step, states: readonly SlotState[]) => {
    units.push(...bySignature(states.filter((state) => isAtStake(state) && !taken.has(state))));
    for (const unit of units) for (const state of unit) taken.add(state);
    return withholding(step, [...units]);
  };
  yield widened("body", [
    ...sinks,
    ...sources,
    ...signatures.flat(),
    ...slotsAround(slots, problem, "inferring"),
  ]);
  const distance = ({ proposal: { slot } }: SlotState) => {
    const { start, end } = ownerOf(slot);
    return Math.max(0, start - problem.start, problem.start - end);
  };
  const local = problem.module ? selection.in(problem.module) : [];
  const nearestFirst = local.toSorted((one, other) => distance(one) - distance(other));
  yield widened("module", [...slotsAround(slots, problem, "far"), ...nearestFirst]);
  yield widened("project", selection.all());
}
