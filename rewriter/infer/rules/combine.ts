/** Reconciles what the source says of a value with what was recorded of it. */

import type { Incoming } from "../../flow/uses.ts";
import type { Hierarchy } from "../../types/hierarchy.ts";
import { join } from "../../types/join.ts";
import { admits } from "../../types/subtyping.ts";
import {
  ANY,
  GENERIC,
  isInstanceOf,
  membersOf,
  sameType,
  type Term,
  UNKNOWN,
} from "../../types/term.ts";
import {
  isGeneric,
  isUnknown,
  somePart,
  withoutAliases,
  withoutNone,
} from "../../types/transform.ts";
import type { Flow } from "../evidence.ts";
import { isInformative } from "./requirements.ts";
import { fillTypeArguments } from "./type-arguments.ts";

/** What the source says, completed by what was seen. Unknown if a gap is left that matters. */
export function combine(classes: Hierarchy, flow: Flow, trust: "all" | "confirmed" = "all"): Term {
  const { seen } = flow;
  if (flow.written.some(({ type, isExplicit }) => isExplicit && sameType(type, ANY))) return ANY;
  if (flow.written.some(({ type }) => membersOf(type).some(isGeneric))) return GENERIC;
  // With one guess among the ways out, a value that no other explains shows that this one ran.
  const stated = flow.written.filter(({ isExplicit }) => isExplicit);
  const hasRun =
    stated.length === flow.written.length - 1 &&
    seen.some(
      (value) =>
        isInformative(value) &&
        !stated.some(({ type }) => admits(classes, type, value, { covariant: true })),
    );
  const members = flow.written.flatMap((given) =>
    trust === "all" ? membersOf(given.type) : confirmed(classes, given, seen, hasRun),
  );
  // What a generic container held in the run says nothing of an empty one beside it.
  const isGenericCode = members.some((type) =>
    somePart(type, (part) => isGeneric(part) || (part.kind === "variable" && !part.definedAs)),
  );
  const known = members
    .filter(({ kind }) => kind !== "any")
    .map((type) => (isGenericCode ? type : fillTypeArguments(classes, type, seen)));
  const isCovered = (value: Term) =>
    known.some((type) => admits(classes, type, value, { covariant: true }));
  const unexplained = seen
    .flatMap(membersOf)
    .filter((value) => !isCovered(value))
    .map((value) =>
      isInstanceOf(value, "typing:Iterator")
        ? fillTypeArguments(
            classes,
            value,
            flow.written.map(({ type }) => type),
          )
        : value,
    );
  const areStated = !unexplained.length && flow.written.every(({ isExplicit }) => isExplicit);
  const merged = join(classes, [...known, ...unexplained], { keepsPairs: areStated });
  if (known.length === members.length) return merged;
  const isDeclaredAny = members.every((type) => sameType(type, ANY));
  if (isInformative(merged) && !(isDeclaredAny && withoutNone(merged).kind === "union"))
    return merged;
  return members.some((type) => sameType(type, ANY))
    ? ANY
    : merged.kind === "any"
      ? merged
      : UNKNOWN;
}

/** Of a type that was only worked out, the members that the run bears out, if it bears out any. */
function confirmed(
  classes: Hierarchy,
  { type, isExplicit }: Incoming,
  seen: readonly Term[],
  hasRun: boolean,
): readonly Term[] {
  const members = membersOf(type);
  if (isExplicit || !seen.some(isInformative)) return members;
  const observed = members.filter(
    (member) =>
      member.kind === "any" ||
      (isInformative(member) &&
        !hasMorePreciseAlias(member, seen) &&
        seen.some(
          (value) => !isUnknown(value) && admits(classes, member, value, { covariant: true }),
        )),
  );
  if (!observed.length && !hasRun) return members;
  return [
    ...(observed.length ? observed : [UNKNOWN]),
    ...members.filter(({ kind }) => kind === "none"),
  ];
}

/** A plugin's name for what was seen, such as `NDArray[float64]`, says more than the stubs' `NDArray`. */
function hasMorePreciseAlias(member: Term, seen: readonly Term[]): boolean {
  const isOpen = somePart(withoutAliases(member), ({ kind }) => kind === "any");
  return isOpen && seen.some((value) => value.kind === "alias" && value.args.length > 0);
}
