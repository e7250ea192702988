/** The entries of `parameter-types` that would settle most slots. */

import { findType } from "../../infer/configured-types.ts";
import { isGenericName } from "../../infer/rules/names.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { showType } from "../../types/show.ts";
import type { Term } from "../../types/term.ts";
import { somePart, withoutNone } from "../../types/transform.ts";
import type { Workspace } from "../workspace.ts";
import type { ModuleReview } from "./modules.ts";
import type { ReviewedSlot } from "./slots.ts";

export interface ParameterTypeSuggestion {
  readonly name: string;
  /** With every class under its full name, as the setting takes it. */
  readonly type: string;
  /** Parameters of this name that are bare or only a guess, and that the entry would settle. */
  readonly slots: number;
}

interface Namesake extends ReviewedSlot {
  readonly module: SourceModule;
  /** Its own type, as the setting would state it. */
  readonly text: string | undefined;
}

const MOST_SUGGESTIONS = 5;
const FEWEST_SLOTS = 3;
const WITHOUT_EVIDENCE = ["never-ran", "no-evidence"];

/** It means something only inside one function or class. */
function isLocal(symbols: Symbols, term: Term): boolean {
  if (term.kind !== "instance") return ["variable", "self", "record"].includes(term.kind);
  const scopes = symbols.names.byTypeName(term.name)?.site?.scopes ?? [];
  return scopes.some(({ kind }) => kind === "function");
}

function textOf(symbols: Symbols, { candidate }: ReviewedSlot): string | undefined {
  const type = candidate && withoutNone(candidate.type);
  if (!type || type.kind === "any" || type.kind === "never") return undefined;
  if (somePart(type, (part) => isLocal(symbols, part))) return undefined;
  return showType(type, true);
}

/** Less those that the setting covers already. */
function parametersByName(reviews: readonly ModuleReview[], workspace: Workspace) {
  const byName = new Map<string, Namesake[]>();
  for (const { module, slots } of reviews) {
    const { parameterTypes } = workspace.settingsFor(module);
    for (const reviewed of slots) {
      const { slot } = reviewed;
      if (slot.kind !== "parameter" || slot.parameter.kind.endsWith("star")) continue;
      const { name } = slot.parameter;
      if (isGenericName(name) || Object.hasOwn(parameterTypes, name)) continue;
      const namesakes = byName.get(name) ?? [];
      namesakes.push({ ...reviewed, module, text: textOf(workspace.symbols, reviewed) });
      byName.set(name, namesakes);
    }
  }
  return byName;
}

function majorityOf(namesakes: readonly Namesake[]): string | undefined {
  const texts = namesakes.flatMap(({ text }) => text ?? []);
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].find(([, count]) => count * 2 > texts.length)?.[0];
}

/** An entry yields to recorded values, so it settles no slot that was seen with another type. */
function wouldSettle(type: string, { candidate, review, text }: Namesake): boolean {
  if (!candidate) return WITHOUT_EVIDENCE.includes(review.reason?.name ?? "");
  const hasRun = review.status !== "neverRun" && review.basis !== "source";
  return candidate.grade === "guess" && (text === type || !hasRun);
}

/** Each name gets the type that most of its parameters have, or would be guessed to have. */
export function suggestParameterTypes(
  reviews: readonly ModuleReview[],
  workspace: Workspace,
): ParameterTypeSuggestion[] {
  return [...parametersByName(reviews, workspace)]
    .flatMap(([name, namesakes]) => {
      const type = majorityOf(namesakes);
      const open = type ? namesakes.filter((namesake) => wouldSettle(type, namesake)) : [];
      const [first] = open;
      if (!type || !first || open.length < FEWEST_SLOTS) return [];
      // An entry that cannot be read back would stop every later command.
      return findType(workspace.symbols, first.module, type)
        ? { name, type, slots: open.length }
        : [];
    })
    .sort((one, other) => other.slots - one.slots)
    .slice(0, MOST_SUGGESTIONS);
}
