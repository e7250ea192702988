/** Where to look for an error's cause once its suspects have proved innocent. */

import { decoratorNames } from "../python/symbols/instance-attributes.ts";
import type { Problem } from "./problems.ts";
import { functionOf, type Selection, type SlotState } from "./selection.ts";

/** Slots that are withheld together. */
export type Unit = readonly SlotState[];

const MOST_NAMED = 16;
/** How many characters count as near an error outside any function. */
const REACH = 400;

export interface NearbySlots {
  /** Functions that the error or the code around it names, and their decorators. */
  readonly named: readonly Unit[];
  /** The rest of the error's module, nearest first. */
  readonly local: readonly Unit[];
  readonly remote: readonly Unit[];
}

/** A function's slots make one unit: they often cause an error together, and the search is shorter. */
export function slotsNear(
  selection: Selection,
  { module, start, complaint }: Problem,
  skipped: readonly SlotState[],
): NearbySlots {
  const groups = new Map<object, SlotState[]>();
  for (const state of selection.all()) {
    if (!state.chosen || skipped.includes(state)) continue;
    const key = functionOf(state) ?? state;
    groups.set(key, [...(groups.get(key) ?? []), state]);
  }
  const units: Unit[] = [...groups.values()];
  const isLocal = ([state]: Unit) => state?.plan.module === module;
  const distance = ([state]: Unit) => {
    const slot = state?.proposal.slot;
    const span = slot?.kind === "variable" ? slot.statement : slot?.function;
    return span ? Math.max(0, span.start - start, start - span.end) : 0;
  };
  const local = units.filter(isLocal).sort((one, other) => distance(one) - distance(other));
  const remote = units.filter((unit) => !isLocal(unit));

  const around = module
    ? selection
        .in(module)
        .map(functionOf)
        .find((def) => def && def.start <= start && start < def.end)
    : undefined;
  const from = around?.start ?? Math.max(0, start - REACH);
  const code = module?.text.slice(from, around?.end ?? start + REACH) ?? "";
  const quoted = complaint.message.match(/(?<=")\w+(?=")/g) ?? [];
  const words = [...new Set([...quoted, ...wordsByDistance(code, start - from)])];
  const withName = (name: string) => [...local, ...remote].filter((unit) => nameOf(unit) === name);
  const callees = words.flatMap(withName).slice(0, MOST_NAMED);
  const decorators = selection.all().flatMap((state) => {
    const def = functionOf(state);
    return def && words.includes(def.name) ? decoratorNames(def) : [];
  });
  const own = local.filter((unit) => distance(unit) === 0);
  const named = [
    ...new Set([...own, ...[...new Set(decorators)].flatMap(withName), ...callees]),
  ].slice(0, MOST_NAMED);
  const isLeft = (unit: Unit) => !named.includes(unit);
  return { named, local: local.filter(isLeft), remote: remote.filter(isLeft) };
}

function wordsByDistance(text: string, offset: number): string[] {
  const distance = ({ index }: RegExpExecArray) => Math.abs(index - offset);
  const found = [...text.matchAll(/\w+/g)].sort((one, other) => distance(one) - distance(other));
  return found.map(([word]) => word);
}

/** What a caller writes to reach the unit's function: for `__init__`, its class. */
function nameOf([state]: Unit): string | undefined {
  const def = state && functionOf(state);
  if (def?.name !== "__init__") return def?.name;
  return state?.proposal.slot.scopes.findLast(({ kind }) => kind === "class")?.name;
}
