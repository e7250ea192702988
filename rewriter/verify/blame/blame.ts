/** Names the slots that may have caused an error: where the value goes, and where it comes from. */

import { isProperty } from "../../flow/descriptors.ts";
import type { FlowGraph, FunctionInfo } from "../../flow/graph.ts";
import type { FlowNode } from "../../flow/node.ts";
import { RecordedCalls } from "../../flow/recorded/calls.ts";
import {
  argumentDestination,
  assignmentDestination,
  type Destination,
} from "../../flow/trace/destinations.ts";
import { type SlotIndex, Sources } from "../../flow/trace/sources.ts";
import type { TracedBody } from "../../flow/trace/traced-body.ts";
import { Tracer } from "../../flow/trace/tracer.ts";
import { firstCandidate } from "../../infer/lazy-candidates.ts";
import { isOpaque, ownUses, supports } from "../../infer/rules/requirements.ts";
import { cached } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { functionsAround, type Place, placeOf } from "../../python/source/place.ts";
import type { ClassDef, Expr, FunctionDef } from "../../python/source/syntax.ts";
import { exprsOf } from "../../python/source/walk.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import { nominal, upperBound } from "../../types/subtyping.ts";
import { ANY, sameType, shortName, type Term, type TypeName } from "../../types/term.ts";
import { alternatives, partsOf, somePart, withoutAliases } from "../../types/transform.ts";
import { classFinders } from "../diagnostics/class-finder.ts";
import { type ClassFinder, readType } from "../diagnostics/type-text.ts";
import { misfits } from "../diagnostics/widen.ts";
import type { Problem } from "../problems.ts";
import { isWritten, type Selection, type SlotState } from "../selection.ts";
import { isBelief } from "./beliefs.ts";

export interface Blame {
  /** Slots whose type has no room for the value. */
  readonly sinks: readonly SlotState[];
  /** Slots from which the value has its type, likeliest first. */
  readonly sources: readonly SlotState[];
  /** The first of them, which are near enough to be blamed one at a time. */
  readonly suspects: readonly SlotState[];
  /**
   * Signatures that matter only as a whole, nearest first: mypy passes over a function while it
   * has no annotation at all.
   */
  readonly enclosingSignatures: readonly (readonly SlotState[])[];
  readonly given: Term | undefined;
  readonly wanted: Term | undefined;
  /** The alternatives of the value's type that the checker objects to. */
  readonly offenders: readonly Term[];
  /** The flow graph or a slot agrees that the value may be of those, so they are no mere belief. */
  readonly isBorneOut: boolean;
  /** One of them is a descriptor or a sentinel. */
  readonly hasBelief: boolean;
}

/** How much further off a slot counts if its type does not name what the checker objects to. */
const UNMENTIONED = 3;
/** And how much if the checker would infer the same without the annotation. */
const FUTILE = 6;
/** How far a value is followed, by whether the checker sees through unannotated functions. */
const REACH = { declared: 6, inferring: 9, far: 16 };
/** How far off a slot may be that is blamed by itself. */
const SUSPECT_REACH = 5;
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

export function mentionedBy({ chosen }: SlotState, offenders: readonly Term[]): boolean {
  return chosen !== undefined && mentions(chosen.type, offenders);
}

/** Empty for a type of too few classes to be told from others by them. */
function unionKeyOf(type: Term): string {
  const heads = alternatives(type)
    .filter(({ kind }) => kind !== "any" && kind !== "none")
    .map(headOf);
  return heads.length < 3 ? "" : heads.sort().join();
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

/** The definitions of one name in one scope, as in the branches of an `if`. */
function namesakesOf({ module, scopes }: Place, def: FunctionDef): FunctionDef[] {
  return statementsIn((scopes.at(-1) ?? module).body).filter(
    (other): other is FunctionDef => other.kind === "function" && other.name === def.name,
  );
}

type Trace = Sources<SlotState>;

export class Blamer {
  readonly #selection: Selection;
  readonly #slots: SlotIndex<SlotState>;
  readonly #graph: () => FlowGraph;
  #lookups:
    | {
        tracer: Tracer;
        finderFor: (module: SourceModule) => ClassFinder;
        byUnion: ReadonlyMap<string, SlotState[]>;
      }
    | undefined;

  /** `infersResults`: the checker reads unannotated functions too, and infers what they return. */
  constructor(selection: Selection, graph: () => FlowGraph, infersResults: boolean) {
    this.#selection = selection;
    this.#graph = graph;
    this.#slots = {
      at: (syntax, module) =>
        selection.at(syntax) ?? ("kind" in syntax ? selection.variable(module, syntax) : undefined),
      typeOf: ({ chosen }) => chosen?.type,
      infersResults,
    };
  }

  get #tracer(): Tracer {
    return this.#load().tracer;
  }

  #load() {
    if (this.#lookups) return this.#lookups;
    const graph = this.#graph();
    const proposed = this.#selection
      .all()
      .flatMap(({ chosen }) => (chosen ? classesNamedIn(chosen.type) : []));
    const finderFor = classFinders(graph.symbols, [...graph.classes, ...proposed]);
    const byUnion = new Map<string, SlotState[]>();
    for (const state of this.#selection.all()) {
      const key = state.preferred && unionKeyOf(state.preferred.type);
      if (key) cached(byUnion, key, () => []).push(state);
    }
    this.#lookups = { tracer: new Tracer(graph), finderFor, byUnion };
    return this.#lookups;
  }

  blame(problem: Problem): Blame {
    const { module, hint, within } = problem;
    const read = (text: string | undefined) =>
      module && text !== undefined ? readType(text, this.#load().finderFor(module)) : undefined;
    const [given, wanted] = [read(hint.given), read(hint.wanted)];
    const unfit = given && wanted ? misfits(this.#tracer.graph.symbols.classes, wanted, given) : [];
    const offenders = (unfit.length || !given ? unfit : alternatives(given)).filter(
      ({ kind }) => kind !== "any",
    );
    const typeOf = (state: SlotState) => (state.chosen ?? firstCandidate(state.proposal))?.type;

    const trace = this.#trace();
    const place = module && placeOf(module, problem);
    const isAboutOurText =
      (hint.kind === "value" || hint.kind === "untypable") && within.length > 0;
    const found = isAboutOurText
      ? within.map((proposal) => this.#selection.of(proposal))
      : ((place && this.#follow(place, problem, trace, wanted)) ?? []);
    for (const state of this.#writtenAs(problem)) trace.add(state, UNMENTIONED);
    const sinks = [...new Set(found.filter((state) => state !== undefined))];
    const rank = ([state, distance]: [SlotState, number]) => {
      const type = typeOf(state);
      const isUnmentioned = offenders.length > 0 && type && !mentions(type, offenders);
      const isFutile =
        this.#slots.infersResults &&
        offenders.some(({ kind }) => kind === "none") &&
        showsNone(state);
      return distance + (isUnmentioned ? UNMENTIONED : 0) + (isFutile ? FUTILE : 0);
    };
    const ranked = [...trace.distances]
      .filter(([state]) => !sinks.includes(state))
      .sort((one, other) => rank(one) - rank(other) || one[0].index - other[0].index);
    const sources = ranked.map(([state]) => state);
    const reach = this.#slots.infersResults ? SUSPECT_REACH + FUTILE : SUSPECT_REACH;
    const suspects = sources.slice(0, ranked.filter((each) => rank(each) <= reach).length);
    const enclosingSignatures = place ? this.#signaturesAround(place, problem, trace) : [];
    const value = place && this.#valueAt(place, problem);
    const { symbols } = this.#tracer.graph;
    const isBorneOut = offenders.every((offender) => {
      if (suspects.some((state) => mentionedBy(state, [offender]))) return true;
      const known = alternatives(value ?? ANY).filter(({ kind }) => kind !== "any");
      if (known.some((member) => symbols.admits(member, offender))) return true;
      // Where the graph cannot tell, a plain class is believed. Checkers make up type arguments.
      return !partsOf(offender).length && alternatives(value ?? ANY).length > known.length;
    });
    return {
      sinks,
      sources,
      suspects,
      enclosingSignatures,
      given,
      wanted,
      offenders,
      isBorneOut,
      hasBelief: offenders.some((each) => isBelief(symbols, each)),
    };
  }

  /** Whether the code can do with values of these types all that it does with the slot's. */
  copesWith({ plan: { module }, proposal: { slot } }: SlotState, types: readonly Term[]): boolean {
    if (slot.kind !== "parameter") return true;
    const { graph } = this.#tracer;
    const node = graph.function(module, slot.scopes, slot.function).parameters.get(slot.parameter);
    // What it is passed to can be widened in turn.
    const uses = ownUses(node?.outgoing ?? []).filter(
      (use) => use.kind !== "passed" || use.basis !== "inferred",
    );
    const isTested = uses.some(
      ({ kind }) => kind === "tested" || kind === "condition" || kind === "replaced",
    );
    return types.every((type) =>
      type.kind === "none"
        ? isTested || isOpaque(uses)
        : supports(graph.symbols.classes, type, uses),
    );
  }

  /** Whether the run showed a value of each of the type's alternatives in this slot. */
  wasSeenAs({ plan: { module }, proposal: { slot } }: SlotState, type: Term): boolean {
    if (slot.kind === "variable") return false;
    const { graph } = this.#tracer;
    const calls = new RecordedCalls(
      graph.function(module, slot.scopes, slot.function),
      graph.values,
    );
    const seen = calls
      .seen(slot.kind === "parameter" ? slot.parameter.name : undefined)
      .map(headOf);
    return alternatives(type).every((member) => seen.includes(headOf(member)));
  }

  /** The slots that reach any expression of the error's function, or that its message names. */
  aroundIt(problem: Problem, reach: keyof typeof REACH): SlotState[] {
    if (!problem.module) return [];
    const place = placeOf(problem.module, problem);
    const header = place.statement?.kind === "function" ? [place.statement] : [];
    const scopes = [...place.scopes, ...header];
    const body = this.#tracer.bodyAt({ ...place, scopes });
    const trace = this.#trace(REACH[reach]);
    for (const [, word = ""] of problem.complaint.message.matchAll(/(?:"|def )(\w+)["(]/g))
      trace.referents(this.#tracer.named(word), 0);
    const statement = body.fn?.def ?? place.statement;
    for (const expr of body.values.keys())
      if (statement && statement.start <= expr.start && expr.end <= statement.end)
        trace.follow(body, expr, 1);
    const own = scopes.flatMap((scope) =>
      scope.kind === "function" ? this.#selection.signature(scope) : [],
    );
    return [
      ...new Set([
        ...own,
        ...[...trace.distances].sort((one, other) => one[1] - other[1]).map(([state]) => state),
      ]),
    ];
  }

  /** A long union that the message quotes in full has most likely come from a slot of just that type. */
  #writtenAs({ module, complaint }: Problem): SlotState[] {
    const unions =
      complaint.message.split("\n", 1)[0]?.match(/(?<=")[^"]* \| [^"]* \| [^"]*(?=")/g) ?? [];
    if (!module || !unions.length) return [];
    const { finderFor, byUnion } = this.#load();
    return unions
      .flatMap((text) => byUnion.get(unionKeyOf(readType(text, finderFor(module)))) ?? [])
      .filter(isWritten)
      .slice(0, 2);
  }

  /** The type that the flow graph has for the value that does not fit. */
  #valueAt(place: Place, { hint }: Problem): Term | undefined {
    const { statement, exprs } = place;
    const isWhole =
      (statement?.kind === "assign" && hint.kind === "assignment") ||
      (statement?.kind === "return" && hint.kind === "result");
    const expr = isWhole ? statement.value : hint.kind === "argument" ? exprs[0] : undefined;
    return expr && this.#tracer.bodyAt(place).values.get(expr)?.type;
  }

  /**
   * The slot, and any that must go with it for its type to be gone: pyright gives a parameter
   * without an annotation the type that it has in the base class.
   */
  withInherited(state: SlotState, sinks: readonly SlotState[]): SlotState[] {
    const { slot } = state.proposal;
    if (!this.#slots.infersResults || slot.kind !== "parameter" || sinks.includes(state))
      return [state];
    const fn = this.#tracer.graph.function(state.plan.module, slot.scopes, slot.function);
    const inherited = this.#tracer.inherited(fn, slot.parameter);
    const base = inherited && this.#slotOf(inherited);
    const isAlike = base?.chosen && state.chosen && sameType(base.chosen.type, state.chosen.type);
    return isAlike ? [state, base] : [state];
  }

  #trace(reach = this.#slots.infersResults ? REACH.inferring : REACH.declared): Trace {
    return new Sources(this.#tracer, this.#slots, reach);
  }

  /** A variable's slot is its first assignment. `body` is where to look for that of a local. */
  #slotOf(node: FlowNode, body?: TracedBody): SlotState | undefined {
    const owner = this.#tracer.graph.ownerOf(node);
    if (owner) return this.#selection.at(owner.parameter ?? owner.fn.def);
    const edges = [
      ...(body?.edges ?? []).filter(({ to }) => to === node),
      ...this.#tracer.storesTo(node),
    ];
    return edges.flatMap(
      (edge) => this.#selection.variable(edge.body.body.module, edge.span) ?? [],
    )[0];
  }

  /** A base's parameter flows into the override's, and the override's result into the base's. */
  #ofFunction(
    { module, scopes }: Place,
    def: FunctionDef,
    { hint }: Problem,
    trace: Trace,
  ): SlotState | undefined {
    const tracer = this.#tracer;
    if (hint.kind === "result" || hint.kind === "missing-return") return this.#selection.at(def);
    const own = tracer.graph.function(module, scopes, def);
    const owner = hint.kind.startsWith("override") && own.owner;
    const bases = owner ? tracer.graph.symbols.classes.lineage(owner.name).slice(1) : [];
    const named = bases.filter((name) => shortName(name) === hint.owner?.split(".").at(-1));
    const inherited = (named.length ? named : bases).map((name) => tracer.member(name, def.name));
    const isSetter = ({ decorators }: FunctionInfo) => decorators.includes("setter");
    const parent = inherited
      .flatMap(({ functions }) => functions)
      .find((fn) => isSetter(fn) === isSetter(own));
    if (hint.kind === "override-parameter") {
      const pick = (fn: FunctionInfo) => {
        const parameter = [...fn.parameters.keys()].find(
          ({ name }, index) => hint.parameter === name || hint.parameter === index + 1,
        );
        return parameter && this.#selection.at(parameter);
      };
      trace.add(parent && pick(parent), 0);
      return pick(own);
    }
    const isResult = hint.kind === "override-result" || (owner && isProperty(def));
    if (isResult) trace.result(own, 0);
    else trace.referents({ functions: [own], variables: [] }, 0);
    for (const each of inherited) trace.referents(each, isResult ? UNMENTIONED : 0);
    return isResult && parent ? this.#selection.at(parent.def) : undefined;
  }

  /** Two bases disagree about the member that the message names. */
  #ofClass({ module }: Place, def: ClassDef, { complaint }: Problem, trace: Trace): undefined {
    const member = /"(\w+)"[^"]*(?:in base class|in incompatible way)/.exec(complaint.message)?.[1];
    for (const base of this.#tracer.graph.symbols.classes.lineage(`${module.name}:${def.qualname}`))
      trace.referents(this.#tracer.member(base, member ?? ""), 0);
  }

  #signaturesAround(place: Place, { hint, complaint }: Problem, trace: Trace): SlotState[][] {
    const signatures = (defs: readonly FunctionDef[]) =>
      defs.flatMap((def) => this.#selection.signature(def));
    const header = place.statement?.kind === "function" ? [place.statement] : [];
    const rivals =
      hint.kind === "redefinition" ? header.flatMap((def) => namesakesOf(place, def)) : [];
    const around = new Set([...header, ...functionsAround(place), ...trace.setters]);
    // A function that is imported or assigned in the place of another must agree with it.
    const isBinding =
      place.statement?.kind === "import-from" ||
      (place.statement?.kind === "assign" && !place.scopes.length);
    if (isBinding && place.statement && /"(def |Callable)/.test(complaint.message)) {
      const words: string[] =
        place.module.text.slice(place.statement.start, place.statement.end).match(/\w+/g) ?? [];
      const named = [...this.#tracer.graph.functions()].filter(
        ({ def, scopes }) => !scopes.length && words.includes(def.name),
      );
      const meant = named.filter(({ def }) => complaint.message.includes(def.name));
      rivals.push(...(meant.length ? meant : named).map(({ def }) => def));
    }
    return [
      ...(rivals.length ? [signatures(rivals)] : []),
      ...(this.#slots.infersResults ? [] : [...around].map((def) => signatures([def]))),
    ];
  }

  /** Leaves the sources in `trace`, and gives the sinks. */
  #follow(
    place: Place,
    problem: Problem,
    trace: Trace,
    wanted: Term | undefined,
  ): (SlotState | undefined)[] {
    const { statement, exprs } = place;
    const { hint } = problem;
    if (statement?.kind === "function" && !exprs.length)
      return [this.#ofFunction(place, statement, problem, trace)];
    if (statement?.kind === "class" && !exprs.length)
      return [this.#ofClass(place, statement, problem, trace)];
    this.#followValue(place, problem, trace);

    const [def] = functionsAround(place);
    const result = def && this.#selection.at(def);
    if (["result", "yield", "missing-return"].includes(hint.kind)) return [result];
    const takesWanted = (state: SlotState) => {
      const type = state.chosen?.type;
      const members = wanted ? alternatives(wanted).filter(({ kind }) => kind !== "any") : [];
      if (!type) return isLooselyTyped(state);
      return members.length > 0 && members.every((member) => mentions(type, [member]));
    };
    const isWanted = (type: Term) => !!wanted && this.#tracer.graph.symbols.admits(wanted, type);
    const body = this.#tracer.bodyAt(place);
    // The message may name the class of the method, and the parameter.
    const mayBeMeant = (node: FlowNode, isGuess: boolean) => {
      const { fn, parameter } = this.#tracer.graph.ownerOf(node) ?? {};
      if (!fn || hint.kind !== "argument") return true;
      const isNamed =
        typeof hint.parameter !== "string" ||
        parameter?.name === hint.parameter ||
        parameter?.kind === "double-star";
      return (
        isNamed && (!isGuess || hint.owner === undefined || fn.scopes.at(-1)?.name === hint.owner)
      );
    };
    const slotsOf = (nodes: readonly FlowNode[], isGuess: boolean) =>
      nodes
        .filter((node) => mayBeMeant(node, isGuess))
        .flatMap((node) => this.#slotOf(node, body) ?? []);
    const sinksAt = ({ nodes, guesses, holders }: Destination) => {
      const [declared, guessed] = [slotsOf(nodes, false), slotsOf(guesses, true)];
      const behind = this.#trace(HOLDER_REACH + 1);
      for (const holder of holders) {
        behind.follow(body, holder);
        trace.follow(body, holder, UNMENTIONED);
      }
      const near = [...behind.distances].filter(([, distance]) => distance <= HOLDER_REACH);
      const isExact = ({ chosen }: SlotState) => !chosen || isWanted(chosen.type);
      const likely = [
        ...guessed.filter(isExact),
        ...near.sort((a, b) => a[1] - b[1]).map(([state]) => state),
      ];
      return declared.length ? [...declared] : likely.filter(takesWanted).slice(0, 2);
    };
    if (hint.kind === "argument") return sinksAt(argumentDestination(this.#tracer, place));
    const targets = sinksAt(assignmentDestination(this.#tracer, place));
    if (hint.kind === "assignment" || hint.kind === "untyped-variable") return targets;

    // An item of a display, or a key, is held against the type of what takes the whole.
    const isResult =
      statement?.kind === "return" || exprs.some(({ kind }) => kind.startsWith("yield"));
    const parameters = sinksAt(argumentDestination(this.#tracer, place));
    const takers = [...parameters, ...targets, ...(isResult && result ? [result] : [])];
    if (hint.wanted !== undefined) return takers.filter(takesWanted).slice(0, 1);
    for (const state of takers) trace.add(state, UNMENTIONED);
    return [];
  }

  #followValue(place: Place, { hint, complaint }: Problem, trace: Trace): void {
    const { statement, exprs } = place;
    const [expr, ...outer] = exprs;
    const body = this.#tracer.bodyAt(place);
    const all: readonly Expr[] = statement ? exprsOf(statement) : [];
    // An attribute that a value lacks says nothing of where the value comes from.
    const isLacking =
      expr?.kind === "attribute" &&
      hint.kind === "value" &&
      complaint.message.includes(`"${expr.name}"`);
    const owner = isLacking ? body.values.get(expr.value) : undefined;
    // No annotation gives a function an attribute.
    if (owner?.definition?.site?.binding.kind === "function") return;
    for (const each of isLacking ? [expr.value] : expr ? [expr] : all) trace.follow(body, each);
    if (isLacking) return;
    if (expr?.kind === "call") for (const { value } of expr.arguments) trace.follow(body, value, 1);
    const isStore =
      statement?.kind === "assign" && statement.targets.some((each) => exprs.includes(each));
    if (isStore || hint.kind === "assignment")
      for (const each of all) trace.follow(body, each, 0.5);
    for (const each of outer.slice(0, 2)) trace.follow(body, each, UNMENTIONED);
  }
}
