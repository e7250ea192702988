/** Widenings that a checker's message makes certain. Each admits all that the old type did. */
import { join } from "../infer/join.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { admits } from "../types/subtyping.ts";
import {
  distinct,
  instance,
  isInstanceOf,
  membersOf,
  sameType,
  type Term,
  type TypeName,
  union,
} from "../types/term.ts";
import { alternatives, isUnknown, somePart } from "../types/transform.ts";

const LONGEST_UNION = 4;
const READ_ONLY: Readonly<Record<TypeName, TypeName>> = {
  "builtins:list": "typing:Sequence",
  "builtins:dict": "typing:Mapping",
  "builtins:set": "typing:AbstractSet",
};

/** The alternatives of `given` that `wanted` has no room for. */
export function misfits(classes: Hierarchy, wanted: Term, given: Term): Term[] {
  return alternatives(given).filter((member) => !admits(classes, wanted, member));
}

function readOnly(type: Term): Term {
  const abstract = (member: Term) => {
    const name = member.kind === "instance" && READ_ONLY[member.name];
    return name ? instance(name, ...member.args) : member;
  };
  return union(membersOf(type).map(abstract));
}

/**
 * Types that admit both `current` and `given`, best first. A parameter may give up an invariant
 * container for its read-only kind.
 */
export function widenings(
  classes: Hierarchy,
  current: Term,
  given: Term,
  isParameter: boolean,
): Term[] {
  const extra = misfits(classes, current, given);
  const saysNothing = (term: Term) => isInstanceOf(term, "builtins:object") || isUnknown(term);
  if (!extra.length || extra.some((member) => somePart(member, saysNothing))) return [];
  const kept = membersOf(current).filter((member) => !admits(classes, union(extra), member));
  const side = union([...kept, ...extra]);
  const merged = join(classes, [current, ...extra], { allowsBase: () => false });
  const isNoneAlone = extra.every(({ kind }) => kind === "none");
  const options = isNoneAlone ? [side] : [merged, ...(isParameter ? [readOnly(merged)] : []), side];
  return distinct(options).filter(
    (type) =>
      type.kind !== "any" &&
      !sameType(type, current) &&
      membersOf(type).filter(({ kind }) => kind !== "none").length <= LONGEST_UNION &&
      (!isParameter || extra.every((member) => admits(classes, type, member))) &&
      admits(classes, type, union([current, ...extra]), { covariant: true }),
  );
}
