/** Types that a checker takes a value for, and that no value of a slot is meant to have. */

import { isDescriptor } from "../../flow/descriptors.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import type { Term, TypeName } from "../../types/term.ts";
import { somePart } from "../../types/transform.ts";

const SENTINEL_NAME =
  /sentinel|unset|not_?(set|given|provided)|no_?(default|value)|missing|undefined|nothing|^_*empty(_?type)?$|marker/i;

function classOf(term: Term): TypeName | undefined {
  const meant = term.kind === "class" ? term.of : term;
  return meant.kind === "instance" ? meant.name : undefined;
}

/** A class that only marks the absence of a value: by its name, or as it has one instance and no use. */
export function isSentinelType({ classes }: Symbols, term: Term): boolean {
  const name = classOf(term);
  const info = name && classes.info(name);
  if (typeof info !== "object" || !info.def || info.module.origin === "stdlib")
    return name === "builtins:object";
  const isPlain = info.bases.every((base) => /^(builtins:object|enum:Enum)$/.test(base.name));
  if (!isPlain || classes.stores(info).size > 1) return false;
  const isMadeOnce = info.module.body.some(
    (statement) =>
      statement.kind === "assign" &&
      statement.value?.kind === "call" &&
      !statement.value.arguments.length &&
      dottedName(statement.value.callee) === info.def?.name,
  );
  const hasNoUse = classes
    .ownNames(info.name)
    .every((member) => /^__\w+__$/.test(member) && member !== "__call__");
  return SENTINEL_NAME.test(info.def.name) || (isMadeOnce && hasNoUse);
}

export function isBelief(symbols: Symbols, term: Term): boolean {
  return somePart(
    term,
    (part) => isDescriptor(symbols.classes, part) || isSentinelType(symbols, part),
  );
}
