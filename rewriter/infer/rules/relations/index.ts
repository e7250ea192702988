/** Type variables, where a signature's parts vary together or the source ties them to each other. */

import { hasVariables } from "../../../types/transform.ts";
import type { Context } from "../../evidence.ts";
import { constrainedRelation } from "./constrained.ts";
import { callbackRelation, decoratorRelation } from "./functions.ts";
import { passThroughRelation } from "./pass-through.ts";
import type { Relation, SignatureEvidence } from "./relation.ts";
import { resultOfArgumentRelation } from "./result-of-argument.ts";

const KINDS = [
  decoratorRelation,
  callbackRelation,
  passThroughRelation,
  resultOfArgumentRelation,
  constrainedRelation,
];

/** The first relation that any parameter has. */
export function findRelation(context: Context, evidence: SignatureEvidence): Relation | undefined {
  for (const parameter of evidence.parameters) {
    if (hasVariables(parameter.type)) continue;
    for (const find of KINDS) {
      const relation = find(context, evidence, parameter);
      if (relation) return relation;
    }
  }
  return undefined;
}
