/** The reasons for which a parameter's type is only a guess. */

import type { Use } from "../../flow/uses.ts";
import { admits } from "../../types/subtyping.ts";
import {
  INT,
  instance,
  membersOf,
  NEVER,
  STR,
  sameType,
  type Term,
  type TypeName,
  union,
} from "../../types/term.ts";
import { isUnknown, somePart, withoutNone } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { widerBases } from "./base-classes.ts";
import { untakenBranch } from "./branches.ts";
import { isBuiltinData, isScalar } from "./generic.ts";
import { mentionsClass } from "./names.ts";
import type { ParameterValues } from "./parameter-values.ts";
import {
  isClassTest,
  isInformative,
  isOnlyHandedOn,
  namedMembers,
  ownUses,
  supports,
  supportsDeeply,
} from "./requirements.ts";

export interface GradedType {
  readonly context: Context;
  readonly evidence: ParameterEvidence;
  readonly values: ParameterValues;
  /** With those of the functions that it is passed on to. */
  readonly uses: readonly Use[];
  readonly rule: string;
  /** Without `None`. */
  readonly type: Term;
  readonly isOptional: boolean;
}

type Doubt = readonly [reason: string, applies: (found: GradedType) => boolean];

/** Little stands behind the type. */
const WEAK_EVIDENCE: readonly Doubt[] = [
  [
    "only the parameter's name suggests it",
    (found) => found.rule === "namesakes" && !isNameConfirmed(found),
  ],
  [
    "only the names of the members that are used suggest it",
    (found) =>
      found.rule === "members" &&
      !isUsualClass(found) &&
      !isNamedFor(found.evidence.name, found.type) &&
      !found.evidence.doubles.length,
  ],
  [
    "only test doubles were passed",
    ({ rule, type }) => rule === "test-double" && type.kind !== "callable",
  ],
  [
    "it was passed only to calls that raised",
    ({ values, rule, uses }) =>
      values.hasLittleEvidence && rule === "observed" && uses.some(({ kind }) => kind === "raises"),
  ],
  ["the body uses a member that this class does not declare", lacksUsedMember],
];

/** The code is likely to take more than the type admits. */
const TOO_NARROW: readonly Doubt[] = [
  [
    "the body has a branch for values that were never seen",
    ({ values }) => values.hasUnknownBranch,
  ],
  [
    "the function that it goes to has a branch for values that were never seen",
    hasCalleeUnknownBranch,
  ],
  [
    "the docstring names a kind of value that was not understood",
    (found) =>
      originOf(found) !== "project" &&
      membersOf(found.evidence.documented ?? NEVER).some(isUnknown),
  ],
  ["the body takes anything that converts to a number", isOnlyConverted],
  ["it lists the classes that were met, and the body does not tell them apart", isArbitraryUnion],
  [
    "it lists the classes that tests passed, and the body does not tell them apart",
    (found) =>
      unexplainedMembers(found).length > 1 && isFromTests(found) && found.rule !== "custom",
  ],
  ["a test passed a value that lacks the members which the body uses", hasPlaceholder],
  ["the body needs no more than a base class has", isNeedlessSubclass],
  [
    "only tests chose what it holds",
    (found) => isFromTests(found) && hasTestContents(found.type, found.evidence),
  ],
];

export function doubtOf(found: GradedType): string | undefined {
  return [...WEAK_EVIDENCE, ...TOO_NARROW].find(([, applies]) => applies(found))?.[0];
}

function originOf({ context, type }: GradedType): string | undefined {
  return type.kind === "instance" ? context.classes.origin(type.name) : undefined;
}

function isFromTests({ evidence }: GradedType): boolean {
  return evidence.isPublic && evidence.supply() === "outside";
}

function isNamedFor(name: string, type: Term): boolean {
  return type.kind === "instance" && mentionsClass(name, type.name);
}

/** A class from outside the standard library, which other parameters of this name were seen with. */
function isUsualClass(found: GradedType): boolean {
  const [usual] = found.evidence.namesakes();
  const isOwn = (originOf(found) ?? "stdlib") !== "stdlib";
  return (
    isOwn && !!usual && usual.count > 1 && admits(found.context.classes, found.type, usual.type)
  );
}

function isNameConfirmed(found: GradedType): boolean {
  const { namesakes, doubles, documented } = found.evidence;
  const [usual, another] = namesakes();
  const count = usual?.count ?? 0;
  if (isScalar(found.type)) return count > 3 && !another;
  return (
    isUsualClass(found) &&
    (count > 4 || doubles.length > 0 || !!documented || namedMembers(found.uses).length > 0)
  );
}

/** As where a private class of the standard library gives way to its public base. */
function lacksUsedMember(found: GradedType): boolean {
  const { context, evidence, type } = found;
  return (
    type.kind === "instance" &&
    originOf(found) === "stdlib" &&
    namedMembers(ownUses(evidence.uses)).some((name) => !context.classes.hasMember(type.name, name))
  );
}

function hasCalleeUnknownBranch({ context, evidence, uses, type }: GradedType): boolean {
  if (type.kind === "union" || !evidence.isPublic || evidence.documented) return false;
  return isOnlyHandedOn(evidence.uses) && isUnknown(untakenBranch(context, uses, [type]) ?? NEVER);
}

function isOnlyConverted({ evidence, type }: GradedType): boolean {
  if (sameType(type, STR) || evidence.documented || evidence.default) return false;
  const own = ownUses(evidence.uses).filter(({ guarded, kind }) => !guarded && kind !== "escapes");
  const converts = (use: Use) =>
    use.kind === "passed" && /^builtins:(int|float)$/.test(use.callee ?? "");
  return own.length > 0 && own.every(converts) && evidence.supply() === "outside";
}

/** The alternatives that neither a class test nor the docstring asks for. */
function unexplainedMembers({ context, evidence, uses, type }: GradedType): Term[] {
  const stated = [
    ...uses.filter(isClassTest).map(({ against }) => against),
    evidence.documented ?? NEVER,
  ].filter(isInformative);
  return membersOf(type).filter(
    (member) =>
      member.kind !== "literal" &&
      !stated.some((each) => admits(context.classes, each, member, { covariant: true })),
  );
}

/** Three classes or more, two siblings, or a number and a string. */
function isArbitraryUnion(found: GradedType): boolean {
  const members = unexplainedMembers(found);
  if (members.length !== 2) return members.length > 2;
  const [one = [], other = []] = members.map((term) =>
    term.kind === "instance" ? widerBases(found.context.classes, term.name) : [],
  );
  return one.some((base) => other.includes(base)) || sameType(union(members), union([INT, STR]));
}

function hasPlaceholder(found: GradedType): boolean {
  const needed = found.uses.filter((use) => use.kind === "member" && !use.name.startsWith("__"));
  const isPlaceholder = (member: Term) =>
    isBuiltinData(member) && !supports(found.context.classes, member, needed);
  return (
    unexplainedMembers(found).some(isPlaceholder) && !membersOf(found.type).every(isPlaceholder)
  );
}

function isNeedlessSubclass(found: GradedType): boolean {
  const {
    context: { classes },
    evidence,
    uses,
    type,
  } = found;
  if (type.kind !== "instance" || !evidence.isPublic || !unexplainedMembers(found).length)
    return false;
  if ([evidence.name, evidence.functionName].some((name) => isNamedFor(name, type))) return false;
  const hasEnough = (base: TypeName) => supportsDeeply(classes, instance(base), uses);
  return (
    widerBases(classes, type.name).some(hasEnough) &&
    (evidence.supply() !== "stated" || originOf(found) !== "project")
  );
}

/** A container of mixed built-in values, or of numbers where the docstring names something else. */
function hasTestContents(type: Term, { documented }: ParameterEvidence): boolean {
  const isMixed = (part: Term) => withoutNone(part).kind === "union" && isBuiltinData(part);
  const isOpen = !!documented && somePart(documented, isUnknown);
  return membersOf(type).some(
    (member) =>
      member.kind === "instance" &&
      member.args.some((arg) => somePart(arg, isMixed) || (isOpen && sameType(arg, INT))),
  );
}
