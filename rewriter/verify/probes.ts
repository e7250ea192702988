/** Where to look for an error's cause once its suspects have proved innocent. */

import type { Problem } from "./problems.ts";
import { functionOf, type Selection, type SlotState } from "./selection.ts";

/** Slots that are withheld together. */
export type Unit = readonly SlotState[];

export interface NearbySlots {
  /** The error's own function, and those that its value comes through. */
  readonly named: readonly Unit[];
  /** The rest of the error's module, nearest first. */
  readonly local: readonly Unit[];
  readonly remote: readonly Unit[];
}

/** A function's slots make one unit: they often cause an error together, and the search is shorter. */
export function slotsNear(
  selection: Selection,
  { module, start }: Problem,
  skipped: readonly SlotState[],
  sources: readonly SlotState[],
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

  const traced = sources.flatMap((state) => units.filter((unit) => unit.includes(state)));
  const named = [...new Set([...local.filter((unit) => distance(unit) === 0), ...traced])];
  const isLeft = (unit: Unit) => !named.includes(unit);
  return { named, local: local.filter(isLeft), remote: remote.filter(isLeft) };
}
