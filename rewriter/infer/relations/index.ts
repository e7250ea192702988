/** Type variables, where a signature's parts vary together or the source ties them to each other. */
import { hasVariables } from "../../types/transform.ts";
import type { Context } from "../evidence.ts";
import { followingRelation } from "./following.ts";
import { callbackRelation, decoratorRelation } from "./functions.ts";
import { lockstepRelation } from "./lockstep.ts";
import type { Relation, SignatureEvidence } from "./relation.ts";

const KINDS = [decoratorRelation, callbackRelation, followingRelation, lockstepRelation];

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
