/** Names the slots that may have caused an error: where the value goes, and where it comes from. */

import { firstCandidate } from "../../infer/lazy-candidates.ts";
import { type Place, placeOf } from "../../python/source/place.ts";
import type { Expr } from "../../python/source/syntax.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import { ANY, type Term } from "../../types/term.ts";
import { alternatives, partsOf } from "../../types/transform.ts";
import { misfits } from "../diagnostics/widen.ts";
import type { Problem } from "../problems.ts";
import type { SlotState } from "../selection.ts";
import { isBelief } from "./beliefs.ts";
import { followError } from "./follow.ts";
import { signaturesAround } from "./headers.ts";
import { mentionedBy, mentions } from "./mentions.ts";
import { REACH, type SlotGraph, UNMENTIONED } from "./slot-graph.ts";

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

/** How much further off a slot counts if the checker would infer the same without the annotation. */
const FUTILE = 6;
/** How far off a slot may be that is blamed by itself. */
const SUSPECT_REACH = 5;
/** Whether the source itself gives the slot `None`, as a default or in a `return`. */
function showsNone({ proposal: { slot } }: SlotState): boolean {
  const isNone = (expr: Expr) => expr.kind === "constant" && expr.type === "None";
  if (slot.kind === "parameter") return !!slot.parameter.default && isNone(slot.parameter.default);
  const body = slot.kind === "return" ? statementsIn(slot.function.body) : [];
  return body.some((each) => each.kind === "return" && (!each.value || isNone(each.value)));
}

export function blameFor(slots: SlotGraph, problem: Problem): Blame {
  const { module, hint, within } = problem;
  const read = (text: string | undefined) =>
    module && text !== undefined ? slots.readType(module, text) : undefined;
  const [given, wanted] = [read(hint.given), read(hint.wanted)];
  const unfit = given && wanted ? misfits(slots.tracer.graph.symbols.classes, wanted, given) : [];
  const offenders = (unfit.length || !given ? unfit : alternatives(given)).filter(
    ({ kind }) => kind !== "any",
  );
  const typeOf = (state: SlotState) => (state.chosen ?? firstCandidate(state.proposal))?.type;

  const trace = slots.trace();
  const place = module && placeOf(module, problem);
  const isAboutOurText = (hint.kind === "value" || hint.kind === "untypable") && within.length > 0;
  const found = isAboutOurText
    ? within.map((proposal) => slots.selection.of(proposal))
    : ((place && followError(slots, place, problem, trace, wanted)) ?? []);
  for (const state of slots.writtenAs(problem)) trace.add(state, UNMENTIONED);
  const sinks = [...new Set(found.filter((state) => state !== undefined))];
  const rank = ([state, distance]: [SlotState, number]) => {
    const type = typeOf(state);
    const isUnmentioned = offenders.length > 0 && type && !mentions(type, offenders);
    const isFutile =
      slots.infersResults && offenders.some(({ kind }) => kind === "none") && showsNone(state);
    return distance + (isUnmentioned ? UNMENTIONED : 0) + (isFutile ? FUTILE : 0);
  };
  const ranked = [...trace.distances]
    .filter(([state]) => !sinks.includes(state))
    .sort((one, other) => rank(one) - rank(other) || one[0].index - other[0].index);
  const sources = ranked.map(([state]) => state);
  const reach = slots.infersResults ? SUSPECT_REACH + FUTILE : SUSPECT_REACH;
  const suspects = sources.slice(0, ranked.filter((each) => rank(each) <= reach).length);
  const enclosingSignatures = place ? signaturesAround(slots, place, problem, trace) : [];
  const value = place && valueAt(slots, place, problem);
  const { symbols } = slots.tracer.graph;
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

/** The type that the flow graph has for the value that does not fit. */
function valueAt(slots: SlotGraph, place: Place, { hint }: Problem): Term | undefined {
  const { statement, exprs } = place;
  const isWhole =
    (statement?.kind === "assign" && hint.kind === "assignment") ||
    (statement?.kind === "return" && hint.kind === "result");
  const expr = isWhole ? statement.value : hint.kind === "argument" ? exprs[0] : undefined;
  return expr && slots.tracer.bodyAt(place).values.get(expr)?.type;
}

/** The slots that reach any expression of the error's function, or that its message names. */
export function slotsAround(
  slots: SlotGraph,
  problem: Problem,
  reach: keyof typeof REACH,
): SlotState[] {
  if (!problem.module) return [];
  const place = placeOf(problem.module, problem);
  const header = place.statement?.kind === "function" ? [place.statement] : [];
  const scopes = [...place.scopes, ...header];
  const body = slots.tracer.bodyAt({ ...place, scopes });
  const trace = slots.trace(REACH[reach]);
  for (const [, word = ""] of problem.complaint.message.matchAll(/(?:"|def )(\w+)["(]/g))
    trace.referents(slots.tracer.named(word), 0);
  const statement = body.fn?.def ?? place.statement;
  for (const expr of body.values.keys())
    if (statement && statement.start <= expr.start && expr.end <= statement.end)
      trace.follow(body, expr, 1);
  const own = scopes.flatMap((scope) =>
    scope.kind === "function" ? slots.selection.signature(scope) : [],
  );
  return [
    ...new Set([
      ...own,
      ...[...trace.distances].sort((one, other) => one[1] - other[1]).map(([state]) => state),
    ]),
  ];
}
