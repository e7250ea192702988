/** What can be told of a parameter whose values were never seen, `None` aside. */

import { admits } from "../../types/subtyping.ts";
import { BYTES, FLOAT, INT, STR, sameType, type Term, UNKNOWN } from "../../types/term.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import type { RuleResult } from "../plan.ts";
import { asCalled } from "./callbacks.ts";
import { ownUses, supports } from "./requirements.ts";

const TEXT_METHODS = new Set(
  `capitalize casefold encode endswith format isdigit isidentifier isspace lower lstrip partition
  rpartition rsplit rstrip splitlines startswith strip title upper`.split(/\s+/),
);

/** Names that one project gives to values of any type. */
const GENERIC_NAME = /^_*([a-lo-rt-z]|val|value|obj|item|data|arg|other|default|result|thing)?$/;

export function* guessFromUses(
  { classes }: Context,
  evidence: ParameterEvidence,
  inFailures: Term,
): Generator<RuleResult> {
  const uses = ownUses(evidence.uses).filter(({ guarded }) => !guarded);
  const fits = (type: Term) =>
    supports(classes, type, uses) && admits(classes, type, inFailures, { covariant: true });
  const total = evidence.namesakes().reduce((sum, { count }) => sum + count, 0);
  const usual = evidence.namesakes().find(({ type }) => fits(type));
  if (usual && usual.count * 2 > total && !evidence.isVariadic && !GENERIC_NAME.test(evidence.name))
    yield { type: usual.type, rule: "namesakes" };
  if (uses.some(({ kind }) => kind === "called")) {
    yield { type: asCalled(classes, { kind: "callable", result: UNKNOWN }, uses), rule: "usage" };
  }
  const operands = uses.flatMap((use) =>
    use.kind === "operand" && !["key", "*", "%"].includes(use.operator) ? [use.other] : [],
  );
  const scalar = [FLOAT, INT, BYTES, STR].find((type) =>
    operands.some((other) => sameType(other, type)),
  );
  const isText = uses.some((use) => use.kind === "member" && TEXT_METHODS.has(use.name));
  const implied = scalar ?? (isText ? STR : undefined);
  if (implied && fits(implied) && !evidence.isVariadic) yield { type: implied, rule: "usage" };
}
