/** Annotations that may end an error without leaving a slot bare. */

import { type Grade, isAtLeast, lowerOf } from "../../infer/grades.ts";
import type { Candidate } from "../../infer/plan.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { ANY, instance, type Term } from "../../types/term.ts";
import { isBelief } from "../blame/beliefs.ts";
import type { Blame } from "../blame/blame.ts";
import { mentionedBy, mentions } from "../blame/mentions.ts";
import type { SlotGraph } from "../blame/slot-graph.ts";
import { misfits, widenings, withinContainer } from "../diagnostics/widen.ts";
import type { Problem } from "../problems.ts";
import {
  type Changes,
  isLooselyTyped,
  isOpenTo,
  type Selection,
  type SlotState,
} from "../selection.ts";

export const WIDENING_RULE = "checker-widening";
/** How many of an error's sources may get another candidate. */
const NEAREST = 2;
const EMPTY_CONTAINER = /^builtins:(dict|list|set|tuple|frozenset)$/;

function change(state: SlotState, next: Candidate | undefined): Changes[] {
  return next ? [new Map([[state, next]])] : [];
}

/** The language or a base class fixes its type, so any other would only raise a new error. */
function isDictated({ chosen }: SlotState): boolean {
  return chosen?.rule === "data-model" || chosen?.rule === "override";
}

function isLive({ chosen, isSpare }: SlotState): boolean {
  return isSpare ? chosen?.type.kind !== "any" : chosen !== undefined;
}

export class Remedies {
  readonly #selection: Selection;
  readonly #symbols: Symbols;
  readonly #slots: SlotGraph;
  readonly #confidenceFor: (module: SourceModule) => Grade;

  constructor(
    selection: Selection,
    symbols: Symbols,
    slots: SlotGraph,
    confidenceFor: (module: SourceModule) => Grade,
  ) {
    this.#slots = slots;
    this.#confidenceFor = confidenceFor;
    this.#selection = selection;
    this.#symbols = symbols;
  }

  /** Best first. A widening builds on one that is `pending` for the same slot. */
  retypings(problem: Problem, blame: Blame, pending: Changes): Changes[] {
    const { hint, within } = problem;
    if (hint.kind === "missing-return" || (hint.kind === "untypable" && !within.length)) return [];
    const sinks = blame.sinks.filter((sink) => isLive(sink) && !isDictated(sink));
    const nextCandidate = blame.suspects
      .filter((source) => isLive(source) && (source.chosen || isLooselyTyped(source)))
      .slice(0, blame.offenders.length ? NEAREST : 1)
      .flatMap((source) => change(source, this.#nextCandidate(source, blame)));
    const wideEnough = sinks.map((sink) => this.#wideEnough(sink, blame));
    return [
      ...wideEnough.flatMap((options) => options.slice(0, 1)),
      ...nextCandidate,
      ...sinks.flatMap((sink) => this.#wider(sink, problem, blame, pending)),
      ...wideEnough.flatMap((options) => options.slice(1, 2)),
    ];
  }

  /** `Any` on a variable keeps the signatures around it. On a new object it would look absurd, unless that is a descriptor or a sentinel. */
  anyVariables(states: readonly SlotState[]): Changes[] {
    return states
      .filter((state) => state.isSpare && (!this.#constructed(state) || this.holdsBelief(state)))
      .flatMap((state) => {
        const any = this.#selection.untried(state).find(({ type }) => type.kind === "any");
        return change(state, any);
      });
  }

  /** `Any` on a result keeps the checker from inferring the type that was withheld. */
  anyResult(state: SlotState): Changes[] {
    const { preferred, plan, proposal } = state;
    const grade = lowerOf(preferred?.grade ?? "likely", "likely");
    if (proposal.slot.kind !== "return" || !isAtLeast(grade, this.#confidenceFor(plan.module)))
      return [];
    const gradeReason = "the type that the checker infers without it would cost many other slots";
    return change(state, { type: ANY, rule: WIDENING_RULE, grade, gradeReason });
  }

  /** A variable that starts as a descriptor or a sentinel, and so has that type for a checker. */
  holdsBelief(state: SlotState): boolean {
    const made = this.#constructed(state);
    return made !== undefined && isBelief(this.#symbols, made);
  }

  #constructed({ plan, proposal: { slot } }: SlotState): Term | undefined {
    const value = slot.kind === "variable" ? slot.statement.value : undefined;
    const callee =
      value?.kind === "call"
        ? this.#symbols.names.ofExpr(plan.module, slot.scopes, value.callee)
        : undefined;
    // `tuple()` is as much a placeholder as `()`.
    const isMade = callee?.site?.binding.kind === "class" && !EMPTY_CONTAINER.test(callee.name);
    return isMade ? instance(callee.name) : undefined;
  }

  #informative(state: SlotState): Candidate[] {
    return this.#selection
      .untried(state)
      .filter(({ type }) => type.kind !== "any" && !this.#addsBelief(state, type));
  }

  #addsBelief({ preferred }: SlotState, type: Term): boolean {
    return isBelief(this.#symbols, type) && !(preferred && isBelief(this.#symbols, preferred.type));
  }

  /** The candidates of a sink that have room for the value, as a whole or as an item. */
  #wideEnough(sink: SlotState, { given, wanted, offenders }: Blame): Changes[] {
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
      .flatMap((next) => change(sink, next));
  }

  /** The next candidate of a source that is free of what the checker objects to. */
  #nextCandidate(source: SlotState, { offenders, wanted }: Blame): Candidate | undefined {
    const { chosen } = source;
    const options = this.#informative(source);
    if (isDictated(source)) return undefined;
    if (!offenders.length) return options[0];
    if (chosen && !mentions(chosen.type, offenders)) return undefined;
    const suits = (type: Term) =>
      !mentions(type, offenders) || (wanted !== undefined && this.#symbols.admits(wanted, type));
    return options.find(({ type }) => suits(type));
  }

  #wider(
    sink: SlotState,
    { hint }: Problem,
    { given, wanted, offenders, suspects, isBorneOut }: Blame,
    pending: Changes,
  ): Changes[] {
    const earlier = pending.get(sink);
    const base = earlier?.rule === WIDENING_RULE ? earlier : sink.chosen;
    const current = base?.type ?? this.#informative(sink)[0]?.type;
    if (!given || !current || !isBorneOut || !this.#slots.copesWith(sink, offenders)) return [];
    const grade = lowerOf(base?.grade ?? "likely", "likely");
    const source = suspects.find((each) => mentionedBy(each, offenders))?.chosen;
    // A guess does not get to widen what is better known.
    if (!isAtLeast(source?.grade ?? grade, grade)) return [];
    if (!sink.isSpare && !isAtLeast(grade, this.#confidenceFor(sink.plan.module))) return [];
    const gradeReason =
      grade === base?.grade
        ? base.gradeReason
        : "it was widened for a value that the checker finds there";
    const { classes } = this.#symbols;
    const isParameter = sink.proposal.slot.kind === "parameter";
    const inside = wanted && withinContainer(classes, current, wanted, given);
    // A union of unrelated types says less than `Any` on a variable, and one that keeps growing is noise.
    const onlyTakesNone = sink.isSpare || sink.chosen?.rule === WIDENING_RULE;
    const isWhole =
      hint.kind !== "value" &&
      hint.kind !== "yield" &&
      (!onlyTakesNone || offenders.every(({ kind }) => kind === "none"));
    let types = inside ? [inside] : isWhole ? widenings(classes, current, given, isParameter) : [];
    // A widening that another error has asked for may have room for this value too.
    if (base && base === earlier && this.#symbols.admits(current, given)) types = [current];
    return types
      .filter((type) => isOpenTo(sink, type) && !this.#addsBelief(sink, type))
      .slice(0, 2)
      .flatMap((type) => change(sink, { type, rule: WIDENING_RULE, grade, gradeReason }));
  }
}
