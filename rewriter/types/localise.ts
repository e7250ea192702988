import { instance, type Term, type TypeVariable, UNKNOWN, union } from "./term.ts";
import { mapParts, somePart } from "./transform.ts";

const isBound = ({ kind }: Term) => kind === "self" || kind === "variable";

/** A type from elsewhere, without the variables and `Self` that mean something only there. */
export function localised(term: Term, scope: readonly TypeVariable[]): Term {
  if (!somePart(term, isBound)) return term;
  if (term.kind === "self") return instance(term.owner);
  if (term.kind === "spec-part") return UNKNOWN;
  if (term.kind !== "variable") return mapParts(term, (part) => localised(part, scope));
  if (scope.some(({ name, definedAs }) => name === term.name && definedAs === term.definedAs))
    return term;
  return term.bound ?? (term.constraints ? union(term.constraints) : UNKNOWN);
}
