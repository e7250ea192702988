/** A generic value, or an item of a generic container, that the function gives back. */

import { ANY, union } from "../../../types/term.ts";
import {
  allowsNone,
  depthOf,
  hasVariables,
  isGeneric,
  somePart,
  withoutNone,
} from "../../../types/transform.ts";
import type { Context } from "../../evidence.ts";
import { elementUses, ownUses } from "../requirements.ts";
import { withOpenContents } from "../type-arguments.ts";
import {
  chooseVariable,
  isFallback,
  type RelatedParameter,
  type Relation,
  type SignatureEvidence,
} from "./relation.ts";
import { ELEMENT, WHOLE } from "./type-positions.ts";

export function passThroughRelation(
  context: Context,
  evidence: SignatureEvidence,
  parameter: RelatedParameter,
): Relation | undefined {
  const { classes } = context;
  const { name, type, uses } = parameter;
  const position = isGeneric(withoutNone(type))
    ? WHOLE
    : isGeneric(ELEMENT.get(classes, type) ?? ANY)
      ? ELEMENT
      : undefined;
  // A default is of one type, so it fits no type variable.
  if (!position || (position === WHOLE && parameter.hasDefault && !allowsNone(type)))
    return undefined;
  const own = position === WHOLE ? ownUses(uses) : elementUses(uses);
  const isGivenBack =
    own.some(({ kind }) => kind === "returned") ||
    (own.some(({ kind }) => kind === "escapes") && evidence.buildsResult);
  if (own.some(({ stored, deferred }) => stored || deferred) || !isGivenBack) return undefined;
  // Which of two generic values comes back is known only where one is a mere fallback for the other.
  const others = evidence.parameters.filter(
    (other) => other.name !== name && (isFallback(other.uses) || somePart(other.type, isGeneric)),
  );
  if (!others.every((other) => isFallback(other.uses)) || evidence.returnsState) return undefined;
  const variable = chooseVariable(context, evidence, undefined, ANY);

  const put = position.put(classes, type, variable);
  return {
    parameters: new Map([
      [name, put],
      ...others.map((other) => [other.name, WHOLE.put(classes, other.type, variable)] as const),
    ]),
    relate(result) {
      if (hasVariables(result)) return result;
      const isReturned = own.some(({ kind }) => kind === "returned") && !evidence.isGenerator;
      if (isReturned) return union([variable, ...evidence.exits]);
      const items = ELEMENT.get(classes, result);
      return items && depthOf(items) === 1
        ? ELEMENT.put(classes, result, variable)
        : withOpenContents(result);
    },
  };
}
