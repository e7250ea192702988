import { join } from "../../../types/join.ts";
import { ANY } from "../../../types/term.ts";
import { hasVariables, withoutNone } from "../../../types/transform.ts";
import type { Context } from "../../evidence.ts";
import { elementUses, isOpaque } from "../requirements.ts";
import {
  chooseVariable,
  isFallback,
  type RelatedParameter,
  type Relation,
  type SignatureEvidence,
} from "./relation.ts";
import { CLASS, ELEMENT, variesTogether, WHOLE } from "./type-positions.ts";

export function resultOfArgumentRelation(
  context: Context,
  evidence: SignatureEvidence,
  { name, type, uses }: RelatedParameter,
): Relation | undefined {
  const { classes } = context;
  for (const from of [CLASS, WHOLE, ELEMENT]) {
    const varies = (to: typeof from) => variesTogether(classes, evidence.examples, name, from, to);
    const to = from.get(classes, type) && [WHOLE, ELEMENT].find(varies);
    if (!to) continue;
    const values = evidence.examples.flatMap(
      (example) => from.get(classes, example.argument(name) ?? ANY, true) ?? [],
    );
    const seen = withoutNone(join(classes, values));
    const isFree = isOpaque(from === ELEMENT ? elementUses(uses) : from === WHOLE ? uses : []);
    const bound = seen.kind === "instance" && (from === CLASS || !isFree) ? seen : undefined;
    if (!bound && !isFree) continue;
    // A subclass that survives a few string methods or a visitor is no promise.
    if (from === WHOLE && bound && evidence.returnsUnchanged !== name) continue;
    const isReturned = uses.some(({ kind, stored }) => kind === "returned" && !stored);
    if (from === WHOLE && to === WHOLE && !isReturned) continue;
    if (from !== CLASS && seen.kind !== "any" && seen.kind !== "union" && from !== to) continue;
    const variable = chooseVariable(context, evidence, bound, seen);
    const isPartner = (other: RelatedParameter) =>
      variesTogether(classes, evidence.examples, other.name, WHOLE, to) ||
      (to === WHOLE && !bound && isFallback(other.uses));
    const partners = evidence.parameters.filter(
      (other) => other.name !== name && !hasVariables(other.type) && isPartner(other),
    );
    return {
      parameters: new Map([
        [name, from.put(classes, type, variable)],
        ...partners.map((other) => [other.name, WHOLE.put(classes, other.type, variable)] as const),
      ]),
      relate: (result) =>
        hasVariables(result) || (to !== WHOLE && !to.get(classes, result))
          ? result
          : to.put(classes, result, variable),
    };
  }
  return undefined;
}
