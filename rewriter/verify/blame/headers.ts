/** Errors that concern whole definitions: an override and its base, or two functions of one name. */

import { isProperty } from "../../flow/descriptors.ts";
import type { FunctionInfo } from "../../flow/graph.ts";
import { functionsAround, type Place } from "../../python/source/place.ts";
import type { ClassDef, FunctionDef } from "../../python/source/syntax.ts";
import { functionsOf } from "../../python/source/walk.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import { shortName } from "../../types/term.ts";
import type { Problem } from "../problems.ts";
import type { SlotState } from "../selection.ts";
import { type SlotGraph, type Trace, UNMENTIONED } from "./slot-graph.ts";

/** The definitions of one name in one scope, as in the branches of an `if`. */
function namesakesOf({ module, scopes }: Place, def: FunctionDef): FunctionDef[] {
  return statementsIn((scopes.at(-1) ?? module).body).filter(
    (other): other is FunctionDef => other.kind === "function" && other.name === def.name,
  );
}

/** A base's parameter flows into the override's, and the override's result into the base's. */
export function ofFunction(
  slots: SlotGraph,
  { module, scopes }: Place,
  def: FunctionDef,
  { hint }: Problem,
  trace: Trace,
): SlotState | undefined {
  const tracer = slots.tracer;
  if (hint.kind === "result" || hint.kind === "missing-return") return slots.selection.at(def);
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
      return parameter && slots.selection.at(parameter);
    };
    trace.add(parent && pick(parent), 0);
    return pick(own);
  }
  const isResult = hint.kind === "override-result" || (owner && isProperty(def));
  if (isResult) trace.result(own, 0);
  else trace.referents({ functions: [own], variables: [] }, 0);
  for (const each of inherited) trace.referents(each, isResult ? UNMENTIONED : 0);
  return isResult && parent ? slots.selection.at(parent.def) : undefined;
}

/** Two bases disagree about the member that the message names. */
export function ofClass(
  slots: SlotGraph,
  { module }: Place,
  def: ClassDef,
  { complaint }: Problem,
  trace: Trace,
): undefined {
  const member = /"(\w+)"[^"]*(?:in base class|in incompatible way)/.exec(complaint.message)?.[1];
  for (const base of slots.tracer.graph.symbols.classes.lineage(`${module.name}:${def.qualname}`))
    trace.referents(slots.tracer.member(base, member ?? ""), 0);
}
export function signaturesAround(
  slots: SlotGraph,
  place: Place,
  { hint, complaint }: Problem,
  trace: Trace,
): SlotState[][] {
  const signatures = (defs: readonly FunctionDef[]) =>
    defs.flatMap((def) => slots.selection.signature(def));
  const header = place.statement?.kind === "function" ? [place.statement] : [];
  const rivals =
    hint.kind === "redefinition" || complaint.code === "no-redef"
      ? header.flatMap((def) => namesakesOf(place, def))
      : [];
  const around = new Set([...header, ...functionsAround(place), ...trace.setters]);
  // A function that is imported or assigned in the place of another must agree with it.
  const isBinding =
    place.statement?.kind === "import-from" ||
    (place.statement?.kind === "assign" && !place.scopes.length);
  if (isBinding && place.statement && /"(def |Callable)/.test(complaint.message)) {
    const words: string[] =
      place.module.text.slice(place.statement.start, place.statement.end).match(/\w+/g) ?? [];
    const named = [...slots.tracer.graph.functions()].filter(
      ({ def, scopes }) => !scopes.length && words.includes(def.name),
    );
    const meant = named.filter(({ def }) => complaint.message.includes(def.name));
    rivals.push(...(meant.length ? meant : named).map(({ def }) => def));
  }
  // A result that is withheld is inferred again, and may be a function from inside.
  const inner = slots.infersResults ? functionsOf({ body: rivals }).map(({ def }) => def) : rivals;
  return [
    ...(rivals.length ? [signatures(inner)] : []),
    ...(slots.infersResults ? [] : [...around].map((def) => signatures([def]))),
  ];
}
