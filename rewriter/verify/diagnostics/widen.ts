/** Widenings that a checker's message makes certain. Each admits all that the old type did. */

import type { Hierarchy } from "../../types/hierarchy.ts";
import { join } from "../../types/join.ts";
import { admits } from "../../types/subtyping.ts";
import {
  distinct,
  instance,
  isInstanceOf,
  membersOf,
  sameType,
  type Term,
  type TypeName,
  union,
} from "../../types/term.ts";
import { alternatives, isUnknown, mapParts, partsOf, somePart } from "../../types/transform.ts";

const LONGEST_UNION = 4;
/** In names. Past this, no annotation reads better than the widening. */
const LARGEST = 9;
const READ_ONLY: Readonly<Record<TypeName, TypeName>> = {
  "builtins:list": "typing:Sequence",
  "builtins:dict": "typing:Mapping",
  "builtins:set": "typing:AbstractSet",
};

/** The alternatives of `given` that `wanted` has no room for. */
export function misfits(classes: Hierarchy, wanted: Term, given: Term): Term[] {
  return alternatives(given).filter((member) => !admits(classes, wanted, member));
}

function sizeOf(type: Term): number {
  return partsOf(type).reduce((sum, part) => sum + sizeOf(part), type.kind === "union" ? 0 : 1);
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
      sizeOf(type) <= Math.max(LARGEST, sizeOf(current) + 1) &&
      membersOf(type).filter(({ kind }) => kind !== "none").length <= LONGEST_UNION &&
      (!isParameter || extra.every((member) => admits(classes, type, member))) &&
      admits(classes, type, union([current, ...extra]), { covariant: true }),
  );
}

/** `holder` with room for `given` where it has `wanted` inside; nothing if it has no such part. */
export function withinContainer(
  classes: Hierarchy,
  holder: Term,
  wanted: Term,
  given: Term,
): Term | undefined {
  const [wider] = widenings(classes, wanted, given, false);
  if (!wider || sameType(holder, wanted)) return undefined;
  const visit = (term: Term): Term => {
    if (term.kind === "union" || term.kind === "alias") return mapParts(term, visit);
    // Of `dict[str, str]` it is the values that are meant, far more often than the keys.
    const last = partsOf(term).findLastIndex((part) => sameType(part, wanted));
    let index = 0;
    return mapParts(term, (part) => (index++ === last ? wider : last < 0 ? visit(part) : part));
  };
  const type = visit(holder);
  return sameType(type, holder) ? undefined : type;
}
