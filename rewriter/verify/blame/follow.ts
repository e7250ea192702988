/** From an error's place, follows its value back to its sources and on to what takes it. */

import type { FlowNode } from "../../flow/node.ts";
import {
  argumentDestination,
  assignmentDestination,
  type Destination,
} from "../../flow/trace/destinations.ts";
import { functionsAround, type Place } from "../../python/source/place.ts";
import type { Expr } from "../../python/source/syntax.ts";
import { exprsOf } from "../../python/source/walk.ts";
import type { Term } from "../../types/term.ts";
import { alternatives } from "../../types/transform.ts";
import type { Problem } from "../problems.ts";
import { isLooselyTyped, type SlotState } from "../selection.ts";
import { ofClass, ofFunction } from "./headers.ts";
import { mentions } from "./mentions.ts";
import { type SlotGraph, type Trace, UNMENTIONED } from "./slot-graph.ts";

/** How far behind a container its declaration may lie. */
const HOLDER_REACH = 2.5;

/** Leaves the sources in `trace`, and gives the sinks. */
export function followError(
  slots: SlotGraph,
  place: Place,
  problem: Problem,
  trace: Trace,
  wanted: Term | undefined,
): (SlotState | undefined)[] {
  const { statement, exprs } = place;
  const { hint } = problem;
  if (statement?.kind === "function" && !exprs.length)
    return [ofFunction(slots, place, statement, problem, trace)];
  if (statement?.kind === "class" && !exprs.length)
    return [ofClass(slots, place, statement, problem, trace)];
  followValue(slots, place, problem, trace);

  const [def] = functionsAround(place);
  const result = def && slots.selection.at(def);
  if (["result", "yield", "missing-return"].includes(hint.kind)) return [result];
  const takesWanted = (state: SlotState) => {
    const type = state.chosen?.type;
    const members = wanted ? alternatives(wanted).filter(({ kind }) => kind !== "any") : [];
    if (!type) return isLooselyTyped(state);
    return members.length > 0 && members.every((member) => mentions(type, [member]));
  };
  const isWanted = (type: Term) => !!wanted && slots.tracer.graph.symbols.admits(wanted, type);
  const body = slots.tracer.bodyAt(place);
  // The message may name the class of the method, and the parameter.
  const mayBeMeant = (node: FlowNode, isGuess: boolean) => {
    const { fn, parameter } = slots.tracer.graph.ownerOf(node) ?? {};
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
      .flatMap((node) => slots.slotOf(node, body) ?? []);
  const sinksAt = ({ nodes, guesses, holders }: Destination) => {
    const [declared, guessed] = [slotsOf(nodes, false), slotsOf(guesses, true)];
    const behind = slots.trace(HOLDER_REACH + 1);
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
  if (hint.kind === "argument") return sinksAt(argumentDestination(slots.tracer, place));
  const targets = sinksAt(assignmentDestination(slots.tracer, place));
  if (hint.kind === "assignment" || hint.kind === "untyped-variable") return targets;

  // An item of a display, or a key, is held against the type of what takes the whole.
  const isResult =
    statement?.kind === "return" || exprs.some(({ kind }) => kind.startsWith("yield"));
  const parameters = sinksAt(argumentDestination(slots.tracer, place));
  const takers = [...parameters, ...targets, ...(isResult && result ? [result] : [])];
  if (hint.wanted !== undefined) return takers.filter(takesWanted).slice(0, 1);
  for (const state of takers) trace.add(state, UNMENTIONED);
  return [];
}
function followValue(
  slots: SlotGraph,
  place: Place,
  { hint, complaint }: Problem,
  trace: Trace,
): void {
  const { statement, exprs } = place;
  const [expr, ...outer] = exprs;
  const body = slots.tracer.bodyAt(place);
  const all: readonly Expr[] = statement ? exprsOf(statement) : [];
  const scope = place.scopes.at(-1);
  const [target] = statement?.kind === "assign" && scope?.kind === "class" ? statement.targets : [];
  // A class's variable is held against what its bases make of the same name.
  if (target?.kind === "name") {
    const [, ...bases] = slots.tracer.graph.symbols.classes.lineage(
      `${place.module.name}:${scope?.qualname}`,
    );
    for (const base of bases) trace.referents(slots.tracer.member(base, target.id), 0);
  }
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
  if (isStore || hint.kind === "assignment") for (const each of all) trace.follow(body, each, 0.5);
  for (const each of outer.slice(0, 2)) trace.follow(body, each, UNMENTIONED);
}
