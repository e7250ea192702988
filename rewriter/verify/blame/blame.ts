/** Names the slots that may have caused an error: where the value goes, and where it comes from. */
import { classFinders } from "../../hints/class-finder.ts";
import { type ClassFinder, readType } from "../../hints/type-text.ts";
import { misfits } from "../../hints/widen.ts";
import type { Hint } from "../../hints/wording.ts";
import { receiverOf } from "../../plan/slots.ts";
import type { SourceModule } from "../../source/module.ts";
import type { Argument, Expr, ExprOf, FunctionDef, Parameter } from "../../source/syntax.ts";
import { exprsOf } from "../../source/walk.ts";
import { decoratorNames } from "../../symbols/instance-attributes.ts";
import type { Symbols } from "../../symbols/symbols.ts";
import { nominal } from "../../types/subtyping.ts";
import { shortName, type Term, type TypeName } from "../../types/term.ts";
import { alternatives, partsOf, somePart, withoutAliases } from "../../types/transform.ts";
import type { Problem } from "../problems.ts";
import type { Selection, SlotState } from "../selection.ts";
import { functionsAround, type Place, placeOf, type Site } from "./place.ts";
import { type FunctionReferent, isProperty, type Referent, Referents } from "./referents.ts";
import { Trace } from "./trace.ts";

export interface Blame {
  /** Slots whose type has no room for the value. */
  readonly sinks: readonly SlotState[];
  /** Slots from which the value has its type, likeliest first. */
  readonly sources: readonly SlotState[];
  /** Functions that mypy passes over while they have no annotation, nearest first. */
  readonly gates: readonly FunctionDef[];
  readonly given: Term | undefined;
  readonly wanted: Term | undefined;
  /** The alternatives of the value's type that the checker objects to. */
  readonly offenders: readonly Term[];
}

/** How much further off a slot counts if its type does not name what the checker objects to. */
const UNMENTIONED = 3;

function headOf(term: Term): string {
  return term.kind === "callable" ? term.kind : (nominal(term)?.name ?? term.kind);
}

export function mentions(type: Term, offenders: readonly Term[]): boolean {
  const heads = offenders.map(headOf);
  return somePart(withoutAliases(type), (part) => heads.includes(headOf(part)));
}

function classesNamedIn(term: Term): TypeName[] {
  return [
    ...(term.kind === "instance" ? [term.name] : []),
    ...partsOf(term).flatMap(classesNamedIn),
  ];
}

export class Blamer {
  readonly #selection: Selection;
  readonly #symbols: Symbols;
  readonly #referents: Referents;
  readonly #finderFor: (module: SourceModule) => ClassFinder;
  readonly #infersResults: boolean;

  /** `infersResults`: the checker reads unannotated functions too, and infers what they return. */
  constructor(selection: Selection, symbols: Symbols, infersResults: boolean) {
    this.#selection = selection;
    this.#symbols = symbols;
    this.#infersResults = infersResults;
    this.#referents = new Referents(symbols, selection);
    const candidates = selection.all().flatMap(({ proposal }) => proposal.candidates);
    this.#finderFor = classFinders(symbols, [
      ...this.#referents.classes.map(({ name }) => name),
      ...candidates.flatMap(({ type }) => classesNamedIn(type)),
    ]);
  }

  blame(problem: Problem): Blame {
    const { module, hint } = problem;
    const read = (text: string | undefined) =>
      module && text !== undefined ? readType(text, this.#finderFor(module)) : undefined;
    const [given, wanted] = [read(hint.given), read(hint.wanted)];
    const unfit = given && wanted ? misfits(this.#symbols.classes, wanted, given) : [];
    const offenders = (unfit.length || !given ? unfit : alternatives(given)).filter(
      ({ kind }) => kind !== "any",
    );
    const trace = new Trace(this.#selection, this.#referents, this.#infersResults);
    const place = module && placeOf(module, problem);
    const isAboutOurText = hint.kind === "value" && problem.within.length > 0;
    const found = isAboutOurText
      ? problem.within.map((proposal) => this.#selection.of(proposal))
      : ((place && this.#follow(place, problem, trace)) ?? []);
    const sinks = [...new Set(found.filter((state) => state !== undefined))];

    const rank = ([state, distance]: [SlotState, number]) => {
      const type = (state.chosen ?? state.proposal.candidates[0])?.type;
      return distance + (offenders.length && type && !mentions(type, offenders) ? UNMENTIONED : 0);
    };
    const sources = [...trace.distances]
      .filter(([state]) => !sinks.includes(state))
      .sort((one, other) => rank(one) - rank(other) || one[0].index - other[0].index)
      .map(([state]) => state);
    const header = place?.statement?.kind === "function" ? [place.statement] : [];
    const around = [...header, ...(place ? functionsAround(place) : []), ...trace.setters];
    const gates = this.#infersResults ? [] : [...new Set(around)];
    return { sinks, sources, gates, given, wanted, offenders };
  }

  /** Leaves the sources in `trace`, and gives the sinks. */
  #follow(place: Place, problem: Problem, trace: Trace): (SlotState | undefined)[] {
    const { statement, exprs } = place;
    const { hint } = problem;
    const selection = this.#selection;
    if (statement?.kind === "function" && !exprs.length) {
      if (hint.kind.startsWith("override")) return this.#override(place, statement, hint, trace);
      if (hint.kind === "result" || hint.kind === "missing-return")
        return [selection.at(statement)];
      trace.referent({ kind: "function", site: place, def: statement }, 0);
      return [];
    }
    if (statement?.kind === "class" && !exprs.length) {
      // Two bases disagree about the member that the message names.
      const name = /"(\w+)"[^"]*(?:in base class|in incompatible way)/.exec(
        problem.complaint.message,
      );
      const owner = `${place.module.name}:${statement.qualname}`;
      for (const base of this.#symbols.classes.lineage(owner))
        for (const each of this.#referents.member(base, name?.[1] ?? "")) trace.referent(each, 0);
    }
    const [expr] = exprs;
    for (const each of expr ? [expr] : statement ? exprsOf(statement) : [])
      trace.follow(place, each);
    for (const outer of exprs.slice(1, 3)) trace.follow(place, outer, UNMENTIONED);
    if (expr?.kind === "call")
      for (const { value } of expr.arguments) trace.follow(place, value, 1);

    const [def] = functionsAround(place);
    const result = def && selection.at(def);
    if (statement?.kind === "return" || exprs.some(({ kind }) => kind.startsWith("yield")))
      trace.add(result, UNMENTIONED);
    if (["result", "yield", "missing-return"].includes(hint.kind)) return [result];
    if (hint.kind === "argument") return this.#parametersFor(place, hint, trace);
    if (hint.kind === "assignment" || hint.kind === "untyped-variable")
      return this.#targetsOf(place, trace);
    // An item of a display, or a key, is held against the type of what takes it.
    for (const state of [
      ...this.#parametersFor(place, hint, trace),
      ...this.#targetsOf(place, trace),
    ])
      trace.add(state, UNMENTIONED);
    return [];
  }

  #parametersFor(place: Place, hint: Hint, trace: Trace): (SlotState | undefined)[] {
    for (const [index, inner] of place.exprs.entries()) {
      const outer = place.exprs[index + 1];
      if (outer?.kind === "subscript" && outer.index === inner) trace.follow(place, outer.value, 1);
      const argument =
        outer?.kind === "call" && outer.arguments.find(({ value }) => value === inner);
      if (!argument) continue;
      const called = this.#referents.calledBy(place, outer);
      if (!called.some(({ isGuess }) => !isGuess)) trace.follow(place, outer.callee, 0.5);
      if (outer.callee.kind === "attribute") trace.follow(place, outer.callee.value, 1);
      const slots = called.flatMap((each) => {
        const parameter = this.#parameterOf(place, each, outer, argument, hint);
        const state = parameter && this.#selection.at(parameter);
        return state ? [{ state, isGuess: each.isGuess }] : [];
      });
      const find = this.#finderFor(place.module);
      const wanted = hint.wanted === undefined ? [] : alternatives(readType(hint.wanted, find));
      const fits = ({ chosen }: SlotState) =>
        !wanted.length || (chosen && wanted.every((member) => mentions(chosen.type, [member])));
      return slots
        .filter(({ state, isGuess }) => !isGuess || fits(state))
        .map(({ state }) => state);
    }
    return place.statement?.kind === "assign" ? this.#itemSetters(place, hint, trace) : [];
  }

  /** `table[key] = value` is a call of `__setitem__`. */
  #itemSetters(place: Place, hint: Hint, trace: Trace): (SlotState | undefined)[] {
    const { statement, exprs } = place;
    const target = exprs.at(-1);
    if (statement?.kind !== "assign" || target?.kind !== "subscript") return [];
    if (statement.value) trace.follow(place, statement.value);
    return this.#referents.membersOf(place, target.value, "__setitem__").flatMap((method) => {
      const isCertain = method.kind === "function" && !method.isGuess;
      const parameter =
        isCertain && method.def.parameters.find(({ name }) => name === hint.parameter);
      return parameter ? [this.#selection.at(parameter)] : [];
    });
  }

  #parameterOf(
    site: Site,
    { def, site: home }: FunctionReferent,
    { callee, arguments: all }: ExprOf<"call">,
    argument: Argument,
    hint: Hint,
  ): Parameter | undefined {
    const name = argument.name ?? hint.parameter;
    const named = def.parameters.find((parameter) => parameter.name === name);
    if (named) return named;
    if (argument.name || argument.star === "**")
      return def.parameters.find(({ kind }) => kind === "double-star");
    const isThroughClass =
      callee.kind === "attribute" &&
      callee.name === def.name &&
      !decoratorNames(def).includes("classmethod") &&
      this.#referents.of(site, callee.value).some(({ kind }) => kind === "class");
    const skipped = receiverOf(def, home.scopes) && !isThroughClass ? 1 : 0;
    const positional = def.parameters.filter(
      ({ kind }) => kind === "plain" || kind === "positional-only",
    );
    return (
      positional[all.indexOf(argument) + skipped] ??
      def.parameters.find(({ kind }) => kind === "star")
    );
  }

  /** The declarations of what an assignment, a loop or a default sets. */
  #targetsOf(place: Place, trace: Trace): (SlotState | undefined)[] {
    const { statement, exprs } = place;
    if (statement?.kind === "function") {
      const parameter = statement.parameters.find((each) => each.default === exprs.at(-1));
      return [parameter && this.#selection.at(parameter)];
    }
    const isSingle = statement?.kind === "augmented" || statement?.kind === "for";
    const targets =
      statement?.kind === "assign" ? statement.targets : isSingle ? [statement.target] : [];
    if (statement && targets.length)
      for (const each of exprsOf(statement)) trace.follow(place, each, 0.5);
    const flat = (target: Expr): Expr[] =>
      target.kind === "tuple" ? target.items.flatMap(flat) : [target];
    const all = targets.flatMap(flat);
    const pointedAt = all.filter((target) => exprs.includes(target));
    return (pointedAt.length ? pointedAt : all).flatMap((target) => {
      const owner = place.scopes.at(-1)?.kind === "class" && this.#referents.ownerAt(place);
      const referents =
        owner && target.kind === "name"
          ? this.#referents.member(owner, target.id)
          : this.#referents.of(place, target);
      // A base class's declaration binds its subclasses.
      const declarations = referents
        .filter(({ isGuess }) => !isGuess)
        .flatMap((each) => this.#declaration(each) ?? []);
      return declarations.slice(-1);
    });
  }

  #declaration(referent: Referent): SlotState | undefined {
    if (referent.kind === "parameter") return this.#selection.at(referent.parameter);
    if (referent.kind === "function") {
      const value = decoratorNames(referent.def).includes("setter") && referent.def.parameters[1];
      return value ? this.#selection.at(value) : undefined;
    }
    const statement = referent.kind === "store" ? referent.store.statement : undefined;
    if (statement?.kind !== "assign") return undefined;
    return this.#selection.variable(referent.site.module, statement);
  }

  /** A base's parameter flows into the override's, and the override's result into the base's. */
  #override(place: Place, def: FunctionDef, hint: Hint, trace: Trace): (SlotState | undefined)[] {
    const selection = this.#selection;
    const owner = this.#referents.ownerAt(place);
    const bases = owner ? this.#symbols.classes.lineage(owner).slice(1) : [];
    const named = bases.filter((name) => shortName(name) === hint.base?.split(".").at(-1));
    const inherited = (named.length ? named : bases).flatMap((name) =>
      this.#referents.member(name, def.name),
    );
    const parent = inherited.find((each) => each.kind === "function");
    const own = { kind: "function", site: place, def } as const;
    if (hint.kind === "override-parameter") {
      const pick = (method: FunctionReferent) => {
        const { parameters } = method.def;
        const skipped = receiverOf(method.def, method.site.scopes) ? 0 : 1;
        const parameter =
          typeof hint.parameter === "number"
            ? parameters[hint.parameter - skipped]
            : parameters.find(({ name }) => name === hint.parameter);
        return parameter && selection.at(parameter);
      };
      trace.add(parent && pick(parent), 0);
      return [pick(own)];
    }
    if (hint.kind === "override-result" || isProperty(def)) {
      trace.result(own, 0);
      for (const each of inherited) trace.referent(each, UNMENTIONED);
      return [parent && selection.at(parent.def)];
    }
    for (const each of [own, ...inherited]) trace.referent(each, 0);
    return [];
  }
}
