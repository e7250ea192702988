/** Annotations that may end an error without leaving a slot bare. */

import type { Candidate } from "../infer/plan.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { keyOf, type Term } from "../types/term.ts";
import { type Blame, isLooselyTyped, mentions } from "./blame.ts";
import { misfits, widenings, withinContainer } from "./diagnostics/widen.ts";
import type { Problem } from "./problems.ts";
import { type Changes, isOpenTo, type Selection, type SlotState } from "./selection.ts";

export interface Remedy {
  readonly kind: "candidate" | "widening" | "any-variable" | "withholding";
  readonly changes: Changes;
}

export const WIDENING_RULE = "checker-widening";
/** How many of an error's sources may get another candidate. */
const NEAREST = 2;

export function keyOfRemedy({ changes }: Remedy): string {
  return [...changes].map(([{ index }, next]) => `${index}=${next ? keyOf(next.type) : ""}`).join();
}

export function isRetyping({ kind }: Remedy): boolean {
  return kind === "candidate" || kind === "widening";
}

export function withholding(states: readonly SlotState[]): Remedy {
  return { kind: "withholding", changes: new Map(states.map((state) => [state, undefined])) };
}

function change(kind: Remedy["kind"], state: SlotState, next: Candidate | undefined): Remedy[] {
  return next ? [{ kind, changes: new Map([[state, next]]) }] : [];
}

function isLive({ chosen, isSpare }: SlotState): boolean {
  return isSpare ? chosen?.type.kind !== "any" : chosen !== undefined;
}

export class Remedies {
  readonly #selection: Selection;
  readonly #symbols: Symbols;

  constructor(selection: Selection, symbols: Symbols) {
    this.#selection = selection;
    this.#symbols = symbols;
  }

  /** Best first. A widening builds on one that is `pending` for the same slot. */
  retypings(problem: Problem, blame: Blame, pending: Changes): Remedy[] {
    const { hint, within } = problem;
    if (hint.kind === "missing-return" || (hint.kind === "untypable" && !within.length)) return [];
    const sinks = blame.sinks.filter(isLive);
    const nextCandidate = blame.sources
      .filter((source) => isLive(source) && (source.chosen || isLooselyTyped(source)))
      .slice(0, blame.offenders.length ? NEAREST : 1)
      .flatMap((source) => change("candidate", source, this.#nextCandidate(source, blame)));
    const wideEnough = sinks.map((sink) => this.#wideEnough(sink, blame));
    return [
      ...wideEnough.flatMap((options) => options.slice(0, 1)),
      ...nextCandidate,
      ...sinks.flatMap((sink) => this.#wider(sink, problem, blame, pending)),
      ...wideEnough.flatMap((options) => options.slice(1, 2)),
    ];
  }

  /** `Any` on a variable keeps the signatures around it. On a new object it would only look absurd. */
  anyVariables(states: readonly SlotState[]): Remedy[] {
    return states
      .filter((state) => state.isSpare && !this.#isConstructed(state))
      .flatMap((state) => {
        const any = this.#selection.untried(state).find(({ type }) => type.kind === "any");
        return change("any-variable", state, any);
      });
  }

  #isConstructed({ plan, proposal: { slot } }: SlotState): boolean {
    const value = slot.kind === "variable" ? slot.statement.value : undefined;
    const callee =
      value?.kind === "call" && this.#symbols.names.ofExpr(plan.module, slot.scopes, value.callee);
    return !!callee && callee.site?.binding.kind === "class";
  }

  #informative(state: SlotState): Candidate[] {
    return this.#selection.untried(state).filter(({ type }) => type.kind !== "any");
  }

  /** The candidates of a sink that have room for the value, as a whole or as an item. */
  #wideEnough(sink: SlotState, { given, wanted, offenders }: Blame): Remedy[] {
    const { classes } = this.#symbols;
    const held = sink.chosen?.type;
    const isHolder = wanted && (!held || misfits(classes, wanted, held).length > 0);
    const hasRoom = (type: Term) =>
      !given ||
      this.#symbols.admits(type, given) ||
      (isHolder &&
        (mentions(type, [{ kind: "any" }]) || offenders.every((each) => mentions(type, [each]))));
    return this.#informative(sink)
      .filter(({ type }) => hasRoom(type))
      .flatMap((next) => change("candidate", sink, next));
  }

  /** The next candidate of a source that is free of what the checker objects to. */
  #nextCandidate(source: SlotState, { offenders, wanted }: Blame): Candidate | undefined {
    const { chosen } = source;
    const options = this.#informative(source);
    if (!chosen || !offenders.length) return options[0];
    if (!mentions(chosen.type, offenders)) return undefined;
    const suits = (type: Term) =>
      !mentions(type, offenders) || (wanted !== undefined && this.#symbols.admits(wanted, type));
    return options.find(({ type }) => suits(type));
  }

  #wider(sink: SlotState, { hint }: Problem, { given, wanted }: Blame, pending: Changes): Remedy[] {
    const earlier = pending.get(sink);
    const base = earlier?.rule === WIDENING_RULE ? earlier : sink.chosen;
    const current = base?.type ?? this.#informative(sink)[0]?.type;
    if (!given || !current) return [];
    const { classes } = this.#symbols;
    const isParameter = sink.proposal.slot.kind === "parameter";
    const inside = wanted && withinContainer(classes, current, wanted, given);
    const isWhole = hint.kind !== "value" && hint.kind !== "yield";
    let types = inside ? [inside] : isWhole ? widenings(classes, current, given, isParameter) : [];
    // A widening that another error has asked for may have room for this value too.
    if (base && base === earlier && this.#symbols.admits(current, given)) types = [current];
    return types
      .filter((type) => isOpenTo(sink, type))
      .slice(0, 2)
      .flatMap((type) => change("widening", sink, { type, rule: WIDENING_RULE, grade: "likely" }));
  }
}
