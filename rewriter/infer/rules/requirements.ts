/** What the uses of a value ask of its type. */
import type { Use } from "../../flow/uses.ts";
import type { Hierarchy } from "../../types/hierarchy.ts";
import { admits, nominal } from "../../types/subtyping.ts";
import { isInstanceOf, type Term } from "../../types/term.ts";
import { alternatives, withoutNone } from "../../types/transform.ts";

export function ownUses(uses: readonly Use[]): Use[] {
  return uses.filter((use) => !use.onElement);
}

export function elementUses(uses: readonly Use[]): Use[] {
  return uses.filter((use) => use.onElement).map((use) => ({ ...use, onElement: false }));
}

/** Whether it says more than "anything goes". */
export function isInformative(type: Term): boolean {
  const members = alternatives(withoutNone(type));
  return (
    members.length > 0 &&
    members.every((member) => member.kind !== "any" && !isInstanceOf(member, "builtins:object"))
  );
}

/** Whether every value of this type can be used in all these ways. Guarded uses ask nothing. */
export function supports(classes: Hierarchy, type: Term, uses: readonly Use[]): boolean {
  const members = alternatives(withoutNone(type));
  return uses.every(
    (use) =>
      use.guarded || use.onElement || members.every((member) => allows(classes, member, use)),
  );
}

function allows(classes: Hierarchy, member: Term, use: Use): boolean {
  const name = nominal(member.kind === "class" ? member.of : member)?.name;
  switch (use.kind) {
    case "member":
      return name === undefined || member.kind === "class" || classes.hasMember(name, use.name);
    case "passed":
      return !isInformative(use.to) || admits(classes, use.to, member, { covariant: true });
    case "called":
      return name === undefined || member.kind === "class" || classes.hasMember(name, "__call__");
    case "operand":
      return !(use.operator === "+" && name?.startsWith("typing:"));
    default:
      return true;
  }
}

/** The code neither looks into the value nor hands it to anything that cares what it is. */
export function isOpaque(uses: readonly Use[]): boolean {
  return uses.every((use) => {
    if (use.kind === "passed") return !isInformative(use.to);
    if (use.kind === "operand")
      return ["==", "!=", "is", "is not"].includes(use.operator) && !isInformative(use.other);
    return use.guarded || ["returned", "escapes", "condition", "tested"].includes(use.kind);
  });
}
