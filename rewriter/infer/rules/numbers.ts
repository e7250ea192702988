/** A whole number that meets floats is a `float`, unless the body needs an integer. */

import type { Use } from "../../flow/uses.ts";
import { admits } from "../../types/subtyping.ts";
import { FLOAT, INT, membersOf, sameType, type Term, union } from "../../types/term.ts";
import { withoutNone } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { isContinuousQuantity } from "./names.ts";
import { deepUses, ownUses, supports } from "./requirements.ts";

export function withFloats(
  { classes }: Context,
  { name, uses }: ParameterEvidence,
  found: Term,
): Term | undefined {
  const members = membersOf(found);
  if (!members.some((member) => sameType(member, INT))) return undefined;
  const own = ownUses(uses);
  const meetsFloat = own.some((use) =>
    use.kind === "operand"
      ? isBesideFloat(use) && !use.stored && sameType(use.other, FLOAT)
      : use.kind === "passed" &&
        use.basis !== "inferred" &&
        (sameType(withoutNone(use.to), FLOAT) ||
          (!!use.callee?.startsWith("math:") && admits(classes, use.to, FLOAT))),
  );
  if (!meetsFloat && !isContinuousQuantity(name)) return undefined;
  const deep = deepUses(uses);
  if (deep.some(needsInteger) || !supports(classes, FLOAT, own)) return undefined;
  return union(members.map((member) => (sameType(member, INT) ? FLOAT : member)));
}

export function needsInteger(use: Use): boolean {
  if (use.kind !== "operand") return false;
  const isRepeating =
    use.operator === "*" && !sameType(use.other, INT) && !sameType(use.other, FLOAT);
  return isRepeating || /^(key|\[\]|<<|>>|[&|^%]|\/\/)$/.test(use.operator);
}

/** A quantity that multiplies a price is still a count, so for a product the float must be written out. */
function isBesideFloat({ operator, isConstant }: Use & { kind: "operand" }): boolean {
  return /^([-+<>]|<=|>=)$/.test(operator) || (!!isConstant && /^[*/]$/.test(operator));
}
