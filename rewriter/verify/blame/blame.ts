/** Names the slots that may have caused an error: where the value goes, and where it comes from. */

import { firstCandidate } from "../../infer/lazy-candidates.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Expr, FunctionDef } from "../../python/source/syntax.ts";
import { exprsOf } from "../../python/source/walk.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { nominal, upperBound } from "../../types/subtyping.ts";
import { sameType, type Term, type TypeName } from "../../types/term.ts";
import { alternatives, partsOf, somePart, withoutAliases } from "../../types/transform.ts";
import { classFinders } from "../diagnostics/class-finder.ts";
import { type ClassFinder, readType } from "../diagnostics/type-text.ts";
import { misfits } from "../diagnostics/widen.ts";
import type { Problem } from "../problems.ts";
import { type Changes, heldBy, NO_CHANGES, type Selection, type SlotState } from "../selection.ts";
import { Definitions, namesakesOf } from "./definitions.ts";
import { type Destination, Destinations } from "./destinations.ts";
import { functionsAround, type Place, placeOf } from "./place.ts";
import { Referents } from "./referents.ts";
import { Trace } from "./trace.ts";

export interface Blame {
  /** Slots whose type has no room for the value. */
  readonly sinks: readonly SlotState[];
  /** Slots from which the value has its type, likeliest first. */
  readonly sources: readonly SlotState[];
  /**
   * Signatures that matter only as a whole, nearest first: mypy passes over a function while it
   * has no annotation at all.
   */
  readonly gates: readonly (readonly SlotState[])[];
  readonly given: Term | undefined;
  readonly wanted: Term | undefined;
  /** The alternatives of the value's type that the checker objects to. */
  readonly offenders: readonly Term[];
}

/** How much further off a slot counts if its type does not name what the checker objects to. */
const UNMENTIONED = 3;
/** And how much if the checker would infer the same without the annotation. */
const FUTILE = 6;
/** How far behind a container its declaration may lie. */
const HOLDER_REACH = 2.5;

function headOf(term: Term): string {
  if (term.kind === "variable") return headOf(upperBound(term));
  return term.kind === "callable" ? term.kind : (nominal(term)?.name ?? term.kind);
}

export function mentions(type: Term, offenders: readonly Term[]): boolean {
  const heads = offenders.map(headOf);
  return somePart(withoutAliases(type), (part) => heads.includes(headOf(part)));
}

function classesNamedIn(term: Term): TypeName[] {
  const own = term.kind === "instance" ? [term.name] : [];
  return [...own, ...partsOf(term).flatMap(classesNamedIn)];
}

/** A variable whose first value leaves a checker to guess its type: `None`, `[]`, `{"a": 1}`. */
export function isLooselyTyped({ isSpare, chosen, proposal: { slot } }: SlotState): boolean {
  const value = slot.kind === "variable" ? slot.statement.value : undefined;
  if (!isSpare || chosen || !value) return false;
  if (value.kind === "constant") return value.type === "None";
  if (value.kind === "call")
    return value.callee.kind === "name" && /^(dict|list|set)$/.test(value.callee.id);
  return ["list", "dict", "set", "tuple", "comprehension", "binary"].includes(value.kind);
}

/** Whether the source itself gives the slot `None`, as a default or in a `return`. */
function showsNone({ proposal: { slot } }: SlotState): boolean {
  const isNone = (expr: Expr) => expr.kind === "constant" && expr.type === "None";
  if (slot.kind === "parameter") return !!slot.parameter.default && isNone(slot.parameter.default);
  const body = slot.kind === "return" ? statementsIn(slot.function.body) : [];
  return body.some((each) => each.kind === "return" && (!each.value || isNone(each.value)));
}

export class Blamer {
  readonly #selection: Selection;
  readonly #symbols: Symbols;
  readonly #referents: Referents;
  readonly #destinations: Destinations;
  readonly #definitions: Definitions;
  readonly #finderFor: (module: SourceModule) => ClassFinder;
  readonly #infersResults: boolean;

  /** `infersResults`: the checker reads unannotated functions too, and infers what they return. */
  constructor(selection: Selection, symbols: Symbols, infersResults: boolean) {
    this.#selection = selection;
    this.#symbols = symbols;
    this.#infersResults = infersResults;
    this.#referents = new Referents(symbols, selection);
    this.#destinations = new Destinations(selection, this.#referents);
    this.#definitions = new Definitions(selection, symbols, this.#referents);
    const candidates = selection.all().flatMap(({ chosen }) => chosen ?? []);
    this.#finderFor = classFinders(symbols, [
      ...this.#referents.classes.map(({ name }) => name),
      ...candidates.flatMap(({ type }) => classesNamedIn(type)),
    ]);
  }

  /** `changes` are those under which the error was reported. */
  blame(problem: Problem, changes: Changes = NO_CHANGES): Blame {
    const { module, hint, within } = problem;
    const read = (text: string | undefined) =>
      module && text !== undefined ? readType(text, this.#finderFor(module)) : undefined;
    const [given, wanted] = [read(hint.given), read(hint.wanted)];
    const unfit = given && wanted ? misfits(this.#symbols.classes, wanted, given) : [];
    const offenders = (unfit.length || !given ? unfit : alternatives(given)).filter(
      ({ kind }) => kind !== "any",
    );
    const typeOf = (state: SlotState) =>
      (heldBy(state, changes) ?? firstCandidate(state.proposal))?.type;

    const trace = this.#trace();
    const place = module && placeOf(module, problem);
    const isAboutOurText =
      (hint.kind === "value" || hint.kind === "untypable") && within.length > 0;
    const found = isAboutOurText
      ? within.map((proposal) => this.#selection.of(proposal))
      : ((place && this.#follow(place, problem, trace, wanted, changes)) ?? []);
    const sinks = [...new Set(found.filter((state) => state !== undefined))];
    const rank = ([state, distance]: [SlotState, number]) => {
      const type = typeOf(state);
      const isUnmentioned = offenders.length > 0 && type && !mentions(type, offenders);
      const isFutile =
        this.#infersResults && offenders.some(({ kind }) => kind === "none") && showsNone(state);
      return distance + (isUnmentioned ? UNMENTIONED : 0) + (isFutile ? FUTILE : 0);
    };
    const sources = [...trace.distances]
      .filter(([state]) => !sinks.includes(state))
      .sort((one, other) => rank(one) - rank(other) || one[0].index - other[0].index)
      .map(([state]) => state);
    const gates = place ? this.#gatesAt(place, problem, trace) : [];
    return { sinks, sources, gates, given, wanted, offenders };
  }

  /**
   * The slot, and any that must go with it for its type to be gone: pyright gives a parameter
   * without an annotation the type that it has in the base class.
   */
  withInherited(state: SlotState): SlotState[] {
    const { slot } = state.proposal;
    if (!this.#infersResults || slot.kind !== "parameter") return [state];
    const site = { module: state.plan.module, scopes: slot.scopes };
    const inherited = this.#referents.inherited(site, slot.function, slot.parameter);
    const base = inherited && this.#selection.at(inherited);
    const isAlike = base?.chosen && state.chosen && sameType(base.chosen.type, state.chosen.type);
    return isAlike ? [state, base] : [state];
  }

  #trace(): Trace {
    return new Trace(this.#selection, this.#referents, this.#infersResults);
  }

  #gatesAt(place: Place, { hint }: Problem, trace: Trace): SlotState[][] {
    const signatures = (defs: readonly FunctionDef[]) =>
      defs.flatMap((def) => this.#selection.signature(def));
    const header = place.statement?.kind === "function" ? [place.statement] : [];
    const rivals =
      hint.kind === "redefinition" ? header.flatMap((def) => namesakesOf(place, def)) : [];
    const around = new Set([...header, ...functionsAround(place), ...trace.setters]);
    return [
      ...(rivals.length ? [signatures(rivals)] : []),
      ...(this.#infersResults ? [] : [...around].map((def) => signatures([def]))),
    ];
  }

  /** Leaves the sources in `trace`, and gives the sinks. */
  #follow(
    place: Place,
    problem: Problem,
    trace: Trace,
    wanted: Term | undefined,
    changes: Changes,
  ): (SlotState | undefined)[] {
    const { statement, exprs } = place;
    const { hint } = problem;
    if (statement?.kind === "function" && !exprs.length)
      return [this.#definitions.ofFunction(place, statement, problem, trace)];
    if (statement?.kind === "class" && !exprs.length)
      return [this.#definitions.ofClass(place, statement, problem, trace)];
    this.#followValue(place, problem, trace);

    const [def] = functionsAround(place);
    const result = def && this.#selection.at(def);
    if (["result", "yield", "missing-return"].includes(hint.kind)) return [result];
    const takesWanted = (state: SlotState) => {
      const type = heldBy(state, changes)?.type;
      const members = wanted ? alternatives(wanted).filter(({ kind }) => kind !== "any") : [];
      if (!type) return isLooselyTyped(state);
      return members.length > 0 && members.every((member) => mentions(type, [member]));
    };
    const isWanted = (type: Term) => !!wanted && this.#symbols.admits(wanted, type);
    const sinksAt = ({ declared, guessed, holders }: Destination) => {
      const behind = this.#trace();
      for (const holder of holders) {
        behind.follow(place, holder);
        trace.follow(place, holder, UNMENTIONED);
      }
      const near = [...behind.distances].filter(([, distance]) => distance <= HOLDER_REACH);
      const isExact = ({ chosen }: SlotState) => !chosen || isWanted(chosen.type);
      const likely = [
        ...guessed.filter(isExact),
        ...near.sort((a, b) => a[1] - b[1]).map(([state]) => state),
      ];
      return declared.length ? [...declared] : likely.filter(takesWanted).slice(0, 2);
    };
    if (hint.kind === "argument") return sinksAt(this.#destinations.ofArgument(place, hint));
    const targets = sinksAt(this.#destinations.ofAssignment(place));
    if (hint.kind === "assignment" || hint.kind === "untyped-variable") return targets;

    // An item of a display, or a key, is held against the type of what takes the whole.
    const isResult =
      statement?.kind === "return" || exprs.some(({ kind }) => kind.startsWith("yield"));
    const parameters = sinksAt(this.#destinations.ofArgument(place, hint));
    const takers = [...parameters, ...targets, ...(isResult && result ? [result] : [])];
    if (hint.wanted !== undefined) return takers.filter(takesWanted).slice(0, 1);
    for (const state of takers) trace.add(state, UNMENTIONED);
    return [];
  }

  #followValue(place: Place, { hint, complaint }: Problem, trace: Trace): void {
    const { statement, exprs } = place;
    const [expr, ...outer] = exprs;
    const all: readonly Expr[] = statement ? exprsOf(statement) : [];
    // An attribute that a value lacks says nothing of where the value comes from.
    const isLacking =
      expr?.kind === "attribute" &&
      hint.kind === "value" &&
      complaint.message.includes(`"${expr.name}"`);
    for (const each of isLacking ? [expr.value] : expr ? [expr] : all) trace.follow(place, each);
    if (isLacking) return;
    if (expr?.kind === "call")
      for (const { value } of expr.arguments) trace.follow(place, value, 1);
    const isStore =
      statement?.kind === "assign" && statement.targets.some((each) => exprs.includes(each));
    if (isStore || hint.kind === "assignment")
      for (const each of all) trace.follow(place, each, 0.5);
    for (const each of outer.slice(0, 2)) trace.follow(place, each, UNMENTIONED);
  }
}
