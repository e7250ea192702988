/** Every branch of a class test is there for some value, whether a test took it or not. */

import type { Use } from "../../flow/uses.ts";
import { admits } from "../../types/subtyping.ts";
import { instance, isInstanceOf, membersOf, type Term, UNKNOWN, union } from "../../types/term.ts";
import { alternatives, withoutNone } from "../../types/transform.ts";
import type { Context } from "../evidence.ts";
import { isClassTest, isInformative, supports } from "./requirements.ts";

/** The classes that the body asks about, other than to refuse them. */
export function testedClasses(
  { classes }: Context,
  uses: readonly Use[],
  known: readonly Term[],
): Term[] {
  const tested = uses.flatMap((use) =>
    isClassTest(use) && !use.stored && !use.isRefused ? alternatives(use.against) : [],
  );
  const isNew = (type: Term) =>
    !known.some(
      (each) =>
        each.kind !== "none" &&
        admits(classes, each, type) &&
        !isInstanceOf(each, "builtins:object"),
    );
  return tested.filter(
    (type) => type.kind !== "any" && isNew(type) && supports(classes, type, uses),
  );
}

/**
 * What the last `else` is for, where no known value gets that far: nothing if it raises, and
 * unknown if its uses do not tell.
 */
export function untakenBranch(
  { classes }: Context,
  uses: readonly Use[],
  known: readonly Term[],
): Term | undefined {
  const own = uses.filter(({ stored }) => !stored);
  const tested = union(
    own.flatMap((use) => (isClassTest(use) && !use.isRefused ? [use.against] : [])),
  );
  if (tested.kind === "never" || alternatives(tested).some(({ kind }) => kind === "any"))
    return undefined;
  const isTaken = known
    .flatMap(membersOf)
    .some((each) => isInformative(each) && !admits(classes, tested, each, { covariant: true }));
  if (isTaken || own.some(({ kind }) => kind === "raises")) return undefined;
  const rest = own
    .filter(({ otherwise, kind }) => otherwise && kind !== "tested")
    .map((use) => ({ ...use, guarded: false }));
  if (rest.some(({ kind }) => kind === "called")) return { kind: "callable", result: UNKNOWN };
  const target = rest.find(
    (use) => use.kind === "passed" && use.basis !== "standard" && isInformative(use.to),
  );
  const walked = instance("typing:Iterable", UNKNOWN);
  const isWalked = rest.some(
    (use) =>
      (use.kind === "member" && use.name === "__iter__") ||
      (use.kind === "passed" && isInstanceOf(use.to, walked.name)),
  );
  const options = [
    target?.kind === "passed" && withoutNone(target.to),
    isWalked && walked,
    isWalked && instance("typing:Sequence", UNKNOWN),
  ];
  return options.find((type): type is Term => !!type && supports(classes, type, rest)) ?? UNKNOWN;
}

/** A predicate such as `is_text(value)`: what fails its tests is not looked at again, and not refused. */
export function acceptsAnything(uses: readonly Use[]): boolean {
  return (
    uses.some(isClassTest) &&
    uses.every((use) => !use.stored && (use.kind === "tested" || (use.guarded && !use.otherwise)))
  );
}
