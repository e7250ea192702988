/** Every branch of a class test is there for some value, whether a test took it or not. */

import type { Use } from "../../flow/uses.ts";
import type { Hierarchy } from "../../types/hierarchy.ts";
import { admits, nominal } from "../../types/subtyping.ts";
import {
  ANY,
  instance,
  isInstanceOf,
  membersOf,
  type Term,
  UNKNOWN,
  union,
} from "../../types/term.ts";
import { alternatives, withoutNone } from "../../types/transform.ts";
import type { Context } from "../evidence.ts";
import { isBuiltinData, isScalar } from "./generic.ts";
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
 * What the last `else` is for, where no known value gets that far: nothing if it raises,
 * `Any` if it does not look at the value, and unknown if its uses do not tell.
 */
export function untakenBranch(
  { classes }: Context,
  uses: readonly Use[],
  known: readonly Term[],
): Term | undefined {
  const own = uses.filter(({ stored }) => !stored);
  const tests = own.filter(isClassTest).filter(({ isRefused, member }) => member || !isRefused);
  const values = known.flatMap(membersOf).filter(isInformative);
  if (tests.some(({ member }) => member && lacks(classes, values, member))) return UNKNOWN;
  const tested = union(tests.filter(({ member }) => !member).map(({ against }) => against));
  if (tested.kind === "never" || alternatives(tested).some(({ kind }) => kind === "any"))
    return undefined;
  if (values.some((each) => !admits(classes, tested, each, { covariant: true }))) return undefined;
  const rest = own
    .filter((use) => use.otherwise && looksInto(use))
    .map((use) => ({ ...use, guarded: false }));
  if (!rest.length) return own.some(({ kind }) => kind === "raises") ? undefined : ANY;
  if (rest.some(({ kind }) => kind === "called")) return { kind: "callable", result: UNKNOWN };
  const stated = rest.flatMap((use) => {
    if (use.kind === "operand")
      return isScalar(use.other) && use.operator !== "%" ? [use.other] : [];
    return use.kind === "passed" && use.basis !== "standard" ? [withoutNone(use.to)] : [];
  });
  const isWalked = rest.some(
    (use) =>
      (use.kind === "member" && use.name === "__iter__") ||
      (use.kind === "passed" && isInstanceOf(use.to, "typing:Iterable")),
  );
  const walked = isWalked
    ? ["typing:Iterable", "typing:Sequence"].map((name) => instance(name, UNKNOWN))
    : [];
  const isNew = (type: Term) => !admits(classes, tested, type, { covariant: true });
  return (
    [...stated, ...walked].find((type) => isNew(type) && supports(classes, type, rest)) ?? UNKNOWN
  );
}

/** `hasattr(x, "read")` is there for other values than the strings and numbers that were seen. */
function lacks(classes: Hierarchy, values: readonly Term[], member: string): boolean {
  const isWithout = (value: Term) =>
    isBuiltinData(value) && !classes.hasMember(nominal(value)?.name ?? "", member);
  return values.length > 0 && values.every(isWithout);
}

/** More than an error message does with a value. */
function looksInto(use: Use): boolean {
  if (use.kind === "member") return !/^__(class|name)__$/.test(use.name);
  if (use.kind === "passed") return isInformative(use.to);
  return use.kind === "called" || (use.kind === "operand" && !/^(is|[=!]=)/.test(use.operator));
}

/** A predicate such as `is_text(value)`: what fails its tests is not looked at again, and not refused. */
export function acceptsAnything(uses: readonly Use[]): boolean {
  return (
    uses.some(isClassTest) &&
    uses.every((use) => !use.stored && (use.kind === "tested" || (use.guarded && !use.otherwise)))
  );
}
