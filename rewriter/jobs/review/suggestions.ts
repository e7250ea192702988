/** The entries of `parameter-types` that would settle most slots. */

import { isGenericName } from "../../infer/rules/names.ts";
import { showType } from "../../types/show.ts";
import type { Term } from "../../types/term.ts";
import { somePart, withoutNone } from "../../types/transform.ts";
import type { ReviewedSlot } from "./slots.ts";

export interface ParameterTypeSuggestion {
  readonly name: string;
  /** With every class under its full name, as the setting takes it. */
  readonly type: string;
  /** Parameters of this name that are bare or only a guess. */
  readonly slots: number;
}

const MOST_SUGGESTIONS = 5;
const FEWEST_SLOTS = 3;

/** Each name gets the type that most of its parameters have, or would be guessed to have. */
export function suggestParameterTypes(slots: readonly ReviewedSlot[]): ParameterTypeSuggestion[] {
  const byName = new Map<string, { open: number; types: Map<string, number> }>();
  for (const { slot, review, candidate } of slots) {
    if (slot.kind !== "parameter" || slot.parameter.kind.endsWith("star")) continue;
    const entry = byName.get(slot.parameter.name) ?? { open: 0, types: new Map() };
    byName.set(slot.parameter.name, entry);
    if (candidate ? candidate.grade === "guess" : OPEN.includes(review.reason?.name ?? ""))
      entry.open++;
    const type = candidate && withoutNone(candidate.type);
    if (!type || type.kind === "any" || somePart(type, isLocal)) continue;
    const text = showType(type, true);
    entry.types.set(text, (entry.types.get(text) ?? 0) + 1);
  }
  return [...byName]
    .flatMap(([name, { open, types }]) => {
      const total = [...types.values()].reduce((sum, count) => sum + count, 0);
      const [type] = [...types].find(([, count]) => count * 2 > total) ?? [];
      return type && open >= FEWEST_SLOTS && !isGenericName(name)
        ? [{ name, type, slots: open }]
        : [];
    })
    .sort((one, other) => other.slots - one.slots)
    .slice(0, MOST_SUGGESTIONS);
}

const OPEN = ["never-ran", "no-evidence", "too-varied"];

function isLocal({ kind }: Term): boolean {
  return kind === "variable" || kind === "self" || kind === "record";
}
