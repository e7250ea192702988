import type { Candidate } from "../../infer/plan.ts";
import { keyOf } from "../../types/term.ts";
import { culpritsAmong, type Search } from "../bisection.ts";
import type { Blame } from "../blame/blame.ts";
import { mentions } from "../blame/mentions.ts";
import type { RepairContext } from "../context.ts";
import type { Problem } from "../problems.ts";
import {
  type Changes,
  isWithheldResult,
  isWritten,
  NO_CHANGES,
  type SlotState,
} from "../selection.ts";
import {
  type Attempt,
  attemptsAt,
  bySignature,
  isFrom,
  type RoundState,
  type Step,
  type Unit,
  withholding,
} from "./attempts.ts";

/** How many attempts one error gets at a step, where that is more than one. */
const MOST_TRIES: Partial<Record<Step, number>> = {
  retyping: 2,
  "any-variable": 2,
  "one-suspect": 2,
  signature: 4,
};
/** A claim that is larger than this is worth narrowing in later rounds too. */
export const SMALL_CLAIM = 6;
/** Changes this near an error may have ended it, or may bring it back. */
const REACH = 6;

function keyOfChanges(changes: Changes): string {
  return [...changes].map(([{ index }, next]) => `${index}=${next ? keyOf(next.type) : ""}`).join();
}

/**
 * The search for the cheapest way to end one error. It holds a claim on some slots. While the
 * error stays, the claim moves on to the next attempt; once it has gone, the claim is narrowed.
 */
export class ErrorSearch {
  /** As it was first reported. */
  readonly problem: Problem;
  /** What it asks of the slots at present. */
  claim: Changes = NO_CHANGES;
  /** Whether the claim is yet to be checked, and may well fail. */
  isOnTrial = false;
  /** The error came of a result that was withheld for another, and that the checker inferred again. */
  isSecondary = false;
  /** As the error was first reported. */
  blame: Blame | undefined;

  /** The slots whose change calls for another look at the error's place. */
  readonly watched = new Set<SlotState>();
  #attempt: Attempt | undefined;
  #message = "";
  /** The smallest claim under which the error was gone. */
  #cure: Changes | undefined;
  #bisection: Search<Unit> | undefined;
  #bisections = 0;
  #mayBisect = false;
  #wasReleased = false;
  #hasJoined = false;
  #lowestStep: Step = "retyping";
  readonly #tried = new Set<string>();
  readonly #tries = new Map<Step, number>();
  readonly #withheldBefore: SlotState[] = [];

  constructor(problem: Problem) {
    this.problem = problem;
  }

  get step(): Step | undefined {
    return this.#attempt?.step;
  }

  /** All the slots of its present attempt. */
  get field(): SlotState[] {
    return [...(this.#attempt?.changes.keys() ?? [])];
  }

  /** It has ended its error with a set of suspects, and is giving some back. */
  get isNarrowing(): boolean {
    return !!this.#bisection && isFrom(this.step ?? "retyping", "suspects");
  }

  /** How many slots a narrower claim might save. */
  get surplus(): number {
    const isOpen = this.#bisection || this.#mayBisect;
    return isOpen ? Math.max(0, (this.#cure ?? this.claim).size - 1) : 0;
  }

  /** The error is there. Gives false where no claim that is known to end it is left to return to. */
  fallBack(narrows: boolean): boolean {
    if (this.#bisection && this.isOnTrial) {
      if (narrows) this.#bisect(false);
      else this.settle();
      return true;
    }
    if (this.#cure && this.claim !== this.#cure) {
      this.settle();
      return true;
    }
    // Another error's claim hid it during the bisection.
    const whole = this.#attempt?.changes;
    this.#cure = undefined;
    if (!whole || this.claim.size >= whole.size || !this.#bisections) return false;
    this.#try(whole);
    this.#mayBisect = this.#bisections === 1 && whole.size > SMALL_CLAIM;
    return true;
  }

  /** The attempt that comes next. Nothing where even the original text has the error. */
  next(context: RepairContext, problem: Problem, blame: Blame, round: RoundState) {
    const earlier = this.#withheldBefore;
    const isNew = ({ step, changes }: Attempt) => {
      if (!changes.size || (this.#tries.get(step) ?? 0) >= (MOST_TRIES[step] ?? 1)) return false;
      // A signature is all but sure to work, so it is taken again if another claim let go of it.
      if (step === "signature")
        return !isFrom(this.#lowestStep, "body") && [...changes.keys()].some(isWritten);
      return (
        isFrom(step, this.#lowestStep) &&
        isFrom(step, round.firstStep) &&
        !this.#tried.has(keyOfChanges(changes))
      );
    };
    for (const attempt of attemptsAt(context, problem, blame, round, earlier))
      if (isNew(attempt)) return attempt;
    const everything = withholding("project", bySignature(context.selection.all()));
    return this.claim.size < everything.changes.size ? everything : undefined;
  }

  /** `keepsResults`: a withheld result is inferred again, so what feeds it must go as well. */
  take(attempt: Attempt, problem: Problem, blame: Blame, keepsResults: boolean): void {
    const { step } = attempt;
    const { message } = problem.complaint;
    // An attempt that changed the wording did a part of the work.
    const helped = ([state, next]: [SlotState, Candidate | undefined]) =>
      next
        ? step === "retyping" && message !== this.#message
        : message !== this.#message || (keepsResults && state.proposal.slot.kind === "return");
    // Without its sink's type, a value has nothing left to be held against.
    const isSure = blame.sinks.some(
      (sink) => attempt.changes.has(sink) && !attempt.changes.get(sink),
    );
    const kept = isFrom(step, "suspects") || isSure ? [] : [...this.claim].filter(helped);
    const changes = new Map([...kept, ...attempt.changes]);
    const units = attempt.units && [...attempt.units, ...kept.map(([state]) => [state])];
    this.#attempt = { step, changes, units };
    this.#message = message;
    this.#tried.add(keyOfChanges(attempt.changes));
    // Joining in another error's attempt is free, once.
    if (attempt.isJoined && !this.#hasJoined) this.#hasJoined = true;
    else this.#tries.set(step, (this.#tries.get(step) ?? 0) + 1);
    if (isFrom(step, "suspects") && step !== "signature") this.#lowestStep = step;
    if (!isFrom(step, "module"))
      for (const [state, next] of changes) if (!next) this.#withheldBefore.push(state);
    this.#bisections = 0;
    this.#mayBisect = (units?.length ?? 0) > 1;
    if (!this.blame) this.isSecondary = keepsResults && blame.suspects.some(isWithheldResult);
    this.blame ??= blame;
    for (const state of [...blame.sinks, ...blame.sources.slice(0, REACH)]) this.watched.add(state);
    for (const state of blame.enclosingSignatures[0] ?? []) this.watched.add(state);
    this.#try(changes);
  }

  /** The error has gone. With `narrows`, it goes on to find which part of its claim did that. */
  confirm(narrows: boolean): void {
    const wasOnTrial = this.isOnTrial;
    this.isOnTrial = false;
    if (wasOnTrial) this.#cure = this.claim;
    if (!narrows) this.#bisection = undefined;
    else if (this.#bisection) this.#bisect(true);
    else if (wasOnTrial && this.#mayBisect && this.claim.size) {
      this.#bisections++;
      this.#mayBisect = false;
      this.#bisection = culpritsAmong(this.#attempt?.units ?? []);
      this.#bisect(true);
    }
  }

  /**
   * Gives up its claim, once, if another claim has removed the value's other end or the signature
   * around it. `isGone` tells of a slot whether another claim has taken its type away.
   */
  release(isGone: (state: SlotState) => boolean, takesRisks: boolean): boolean {
    const { blame, claim } = this;
    if (!blame || this.isOnTrial || this.#wasReleased || !claim.size) return false;
    const isOthers = (state: SlotState) =>
      !claim.has(state) && !this.#withheldBefore.includes(state) && isGone(state);
    const [signature = []] = blame.enclosingSignatures;
    const source = blame.suspects.find(
      (state) =>
        state.preferred &&
        (!blame.offenders.length || mentions(state.preferred.type, blame.offenders)),
    );
    const isOnSignatures = [...claim.keys()].some(({ isSpare }) => !isSpare);
    const isUnread =
      signature.some(isOthers) && signature.every((state) => !state.preferred || isGone(state));
    const hasLostAnEnd =
      isOnSignatures &&
      this.step !== "signature" &&
      [...blame.sinks, ...(source ? [source] : [])].some(isOthers);
    if (!isUnread && !(takesRisks && hasLostAnEnd)) return false;
    this.#wasReleased = true;
    this.#try(NO_CHANGES);
    // mypy does not read a body without a signature, so the outcome is known.
    this.isOnTrial = !isUnread;
    return true;
  }

  /** Drops its failed claim, and lets others go first. */
  wait(): void {
    this.claim = NO_CHANGES;
    this.isOnTrial = false;
    this.#attempt = undefined;
  }

  /** Returns to the smallest claim that is known to end the error. */
  settle(): void {
    this.#bisection = undefined;
    this.claim = this.#cure ?? this.claim;
    this.isOnTrial = false;
  }

  #try(changes: Changes): void {
    this.claim = changes;
    this.isOnTrial = true;
  }

  #bisect(isGone: boolean): void {
    const { done, value = [] } = this.#bisection?.next(isGone) ?? {};
    const changes = new Map(value.flat().map((state) => [state, undefined]));
    if (!done) {
      this.#try(changes);
      return;
    }
    this.#cure = changes;
    this.settle();
  }
}
