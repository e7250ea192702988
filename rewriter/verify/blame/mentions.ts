/** Whether a type names what a checker objects to, whatever their type arguments. */

import { nominal, upperBound } from "../../types/subtyping.ts";
import type { Term } from "../../types/term.ts";
import { somePart, withoutAliases } from "../../types/transform.ts";
import type { SlotState } from "../selection.ts";

export function headOf(term: Term): string {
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
