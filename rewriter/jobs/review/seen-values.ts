/** The evidence for a slot, as a person reads it: each type once, with where it was seen. */

import type { Call, Observations, Value, Witness } from "../../../collector/observations.ts";
import type { Recordings } from "../../flow/recorded/recordings.ts";
import type { Slot } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { showType } from "../../types/show.ts";
import type { Term } from "../../types/term.ts";

export interface SeenValue extends Witness {
  readonly type: string;
  /** `refused`: passed only to calls that raised. */
  readonly how: "passed" | "refused" | "returned" | "yielded" | "sent" | "held";
}

export interface Evidence {
  readonly module: SourceModule;
  readonly recordings: Recordings;
  readonly observations: Observations;
  termOf(value: Value): Term | undefined;
}

type Seen = readonly [
  values: readonly Value[] | undefined,
  how: SeenValue["how"],
  witness: Witness,
];

export function seenIn(call: Call, slot: Slot): Seen[] {
  const { outcome, witness } = call;
  if (slot.kind === "parameter") {
    const how = outcome.kind === "raised" ? "refused" : "passed";
    return [[call.arguments[slot.parameter.name], how, witness]];
  }
  return [
    [call.yields, "yielded", witness],
    [call.sends, "sent", witness],
    [outcome.kind === "returned" ? [outcome.value] : [], "returned", witness],
  ];
}

function heldBy(slot: Slot & { kind: "variable" }, { module, recordings, observations }: Evidence) {
  const [target] = slot.statement.targets;
  const scope = slot.scopes.at(-1);
  if (target?.kind === "attribute") {
    const owner = slot.scopes.findLast(({ kind }) => kind === "class");
    return observations.class(`${module.name}:${owner?.qualname}`)?.attributes[target.name];
  }
  if (target?.kind !== "name") return undefined;
  if (scope?.kind === "function") return recordings.locals(scope)[target.id];
  return observations.variablesIn(module.path)[
    scope ? `${scope.qualname}.${target.id}` : target.id
  ];
}

/** Values that count for nothing are named too, so that their absence from the result is plain. */
function describe(value: Value, { termOf }: Evidence): string {
  const term = termOf(value);
  // An empty container holds `Never`, which few readers would know.
  if (term) return showType(term).replace(/\[Never(, Never)*\]/g, "[empty]");
  if (value.kind === "double") return "a mock";
  return "class" in value ? `${value.class.replace(/^.*:/, "")} (no evidence)` : "not looked at";
}

export function seenValuesOf(slot: Slot, evidence: Evidence): SeenValue[] {
  const seen: Seen[] =
    slot.kind === "variable"
      ? [[heldBy(slot, evidence), "held", {}]]
      : evidence.recordings.calls(slot.function).flatMap((call) => seenIn(call, slot));
  const seenValues = new Map<string, SeenValue>();
  for (const [values = [], how, witness] of seen) {
    for (const type of values.map((value) => describe(value, evidence))) {
      const earlier = seenValues.get(`${how} ${type}`);
      const isBetter = !earlier || (!earlier.test && witness.test);
      if (isBetter) seenValues.set(`${how} ${type}`, { type, how, ...witness });
    }
  }
  return [...seenValues.values()].filter(
    ({ type, how }) => how !== "refused" || !seenValues.has(`passed ${type}`),
  );
}
