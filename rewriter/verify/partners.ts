/** Slots that share a function's type variable stand or fall together. */
import type { Candidate } from "../infer/plan.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { keyOf } from "../types/term.ts";
import { variablesIn } from "../types/transform.ts";
import { type Changes, heldBy, type Selection, type SlotState } from "./selection.ts";

function variableKeys(candidate: Candidate | undefined): string[] {
  return candidate ? variablesIn(candidate.type).map(keyOf) : [];
}

function outermostFunction({ proposal: { slot } }: SlotState) {
  const own = slot.kind === "variable" ? undefined : slot.function;
  return slot.scopes.find(({ kind }) => kind === "function") ?? own;
}

/** `changes`, and what must follow where they take a type variable out of a signature. */
export function withPartners(selection: Selection, symbols: Symbols, changes: Changes): Changes {
  const all = new Map(changes);
  for (const [state, next] of all) {
    const { module } = state.plan;
    const { slot } = state.proposal;
    const gone = variableKeys(state.chosen).filter((key) => !variableKeys(next).includes(key));
    if (!gone.length || slot.kind === "variable") continue;
    const ofClasses = slot.scopes.flatMap(
      ({ qualname }) => symbols.classes.info(`${module.name}:${qualname}`)?.typeParameters ?? [],
    );
    const lost = gone.filter((key) => !ofClasses.map(keyOf).includes(key));
    const usesLost = (candidate: Candidate | undefined) =>
      variableKeys(candidate).some((key) => lost.includes(key));
    for (const other of selection.in(module)) {
      if (outermostFunction(other) !== outermostFunction(state)) continue;
      if (!usesLost(heldBy(other, all))) continue;
      all.set(
        other,
        selection.untried(other).find((candidate) => !usesLost(candidate)),
      );
    }
  }
  return all;
}
