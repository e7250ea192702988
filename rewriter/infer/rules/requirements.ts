/** What the uses of a value ask of its type. */
import { KEPT, type Use } from "../../flow/uses.ts";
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

/** Callees beyond this many are not followed. */
const MOST_CALLEES = 16;

/** The value's own uses, with those of the project's functions in place of the calls that pass it on. */
export function deepUses(uses: readonly Use[]): Use[] {
  const visited = new Set<number>();
  const found: Use[] = [];
  const waiting = ownUses(uses);
  for (const use of waiting) {
    const onward = use.kind === "passed" ? use.onward : undefined;
    if (!onward) found.push(use);
    else if (visited.size >= MOST_CALLEES) found.push({ kind: "escapes" });
    else if (!visited.has(onward.id)) {
      visited.add(onward.id);
      for (const next of ownUses(onward.uses())) {
        // What the callee returns is lost to sight.
        const action = next.kind === "returned" && !next.stored ? KEPT : next;
        waiting.push(use.guarded ? { ...action, guarded: true, otherwise: use.otherwise } : action);
      }
    }
  }
  return found;
}

/** Whether every value of this type can be used in all these ways. Guarded uses ask nothing. */
export function supports(classes: Hierarchy, type: Term, uses: readonly Use[]): boolean {
  const members = alternatives(withoutNone(type));
  return uses.every(
    (use) =>
      use.guarded || use.onElement || members.every((member) => allows(classes, member, use)),
  );
}

/** The same for a base class, which a callee with an inferred type takes if its body can. */
export function supportsDeeply(classes: Hierarchy, type: Term, deep: readonly Use[]): boolean {
  return supports(
    classes,
    type,
    deep.filter((use) => use.kind !== "passed" || (use.basis !== "inferred" && !use.isElement)),
  );
}

/** The attributes and methods that are used by name, on every path. */
export function namedMembers(uses: readonly Use[]): string[] {
  const names = uses.flatMap((use) =>
    use.kind === "member" && !use.guarded && !use.name.startsWith("__") ? [use.name] : [],
  );
  return [...new Set(names)];
}

export function isClassTest(use: Use): use is Use & { kind: "tested" } {
  return use.kind === "tested" && use.against.kind !== "none";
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
    return (
      use.guarded || ["returned", "escapes", "condition", "tested", "raises"].includes(use.kind)
    );
  });
}

/** An iterator is used up by one pass, and is true even when it is empty. */
export function isWalkedOnce(uses: readonly Use[]): boolean {
  const passes = uses.filter((use) =>
    use.kind === "member"
      ? /^__(a?iter|contains)__$/.test(use.name)
      : use.kind === "passed" && !use.stored && isIterated(use),
  );
  const isRepeated = ({ inLoop, deferred, stored }: Use) => inLoop || deferred || stored;
  const unguarded = passes.filter(({ guarded, otherwise }) => !guarded || otherwise);
  return (
    unguarded.length < 2 &&
    !unguarded.some(isRepeated) &&
    !uses.some(({ kind, guarded, otherwise }) => kind === "condition" && (!guarded || otherwise))
  );
}

function isIterated({ to, onward }: Use & { kind: "passed" }): boolean {
  return !!onward || !alternatives(to).every((each) => isInstanceOf(each, "builtins:object"));
}

export function isUnpacking(use: Use): boolean {
  return use.kind === "member" && use.name === "__iter__" && !!use.key;
}

/** The function itself does not look into the value. */
export function isOnlyHandedOn(uses: readonly Use[]): boolean {
  return ownUses(uses).every(
    ({ kind, guarded }) =>
      guarded || kind === "passed" || kind === "tested" || kind === "condition",
  );
}
