import {
  ANY,
  BYTES,
  membersOf,
  STR,
  sameType,
  type TypeVariable,
  union,
} from "../../../types/term.ts";
import { hasVariables, withoutNone } from "../../../types/transform.ts";
import type { Context } from "../../evidence.ts";
import { isOpaque, ownUses } from "../requirements.ts";
import type { RelatedParameter, Relation, SignatureEvidence } from "./relation.ts";
import { ELEMENT, outerKey, variesTogether, WHOLE } from "./type-positions.ts";

const ANY_STR: TypeVariable = {
  kind: "variable",
  form: "TypeVar",
  name: "AnyStr",
  definedAs: "typing:AnyStr",
  constraints: [STR, BYTES],
};

export function constrainedRelation(
  context: Context,
  evidence: SignatureEvidence,
  { name, type, uses }: RelatedParameter,
): Relation | undefined {
  const { classes, moduleNames } = context;
  const constraints = membersOf(withoutNone(type));
  if (
    constraints.length < 2 ||
    constraints.some(({ kind }) => kind !== "instance") ||
    isOpaque(uses)
  )
    return undefined;
  const isText = sameType(union(constraints), union([STR, BYTES]));
  const isToldApart = ownUses(uses).some(
    (use) => use.kind === "tested" && use.against.kind !== "none",
  );
  if (isToldApart && !isText) return undefined;

  const kindsOf = (parameter: string) =>
    evidence.examples.map((example) => outerKey(example.argument(parameter) ?? ANY));
  const kinds = kindsOf(name);
  const partners = evidence.parameters.filter(
    (other) =>
      sameType(other.type, type) &&
      (other.name === name ||
        (new Set(kinds).size > 1 && kindsOf(other.name).join() === kinds.join())),
  );
  const to = [WHOLE, ELEMENT].find((position) =>
    variesTogether(classes, evidence.examples, name, WHOLE, position),
  );
  if (!to && partners.length < 2) return undefined;

  const own = moduleNames.typeVariables.find(
    (each) => each.constraints && sameType(union(each.constraints), union(constraints)),
  );
  const variable: TypeVariable =
    own ?? (isText ? ANY_STR : { kind: "variable", form: "TypeVar", name: "ValueT", constraints });
  return {
    parameters: new Map(partners.map((other) => [other.name, WHOLE.put(classes, type, variable)])),
    relate: (result) =>
      to?.get(classes, result) && !hasVariables(result)
        ? to.put(classes, result, variable)
        : result,
  };
}
