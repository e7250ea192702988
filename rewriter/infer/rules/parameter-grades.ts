/**
 * Grades a parameter's type: a guess if there is a reason to doubt it, sure if the code itself
 * bears it out, and else likely. `bench/recover/recover.py --by-reason` measures each reason.
 */

import type { Use } from "../../flow/uses.ts";
import type { Hierarchy } from "../../types/hierarchy.ts";
import { admits } from "../../types/subtyping.ts";
import {
  BOOL,
  FLOAT,
  INT,
  instance,
  membersOf,
  NEVER,
  OBJECT,
  STR,
  sameType,
  type Term,
} from "../../types/term.ts";
import {
  allowsNone,
  alternatives,
  hasVariables,
  isUnknown,
  somePart,
  withoutNone,
} from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { type Grading, guess, likely, sure } from "../grades.ts";
import type { RuleResult } from "../plan.ts";
import { widerBases } from "./base-classes.ts";
import { untakenBranch } from "./branches.ts";
import { HASHABLE, isBuiltinData, isScalar } from "./generic.ts";
import { mentionsClass } from "./names.ts";
import { needsInteger } from "./numbers.ts";
import { type ParameterValues, parameterValues } from "./parameter-values.ts";
import {
  deepUses,
  isClassTest,
  isInformative,
  isOnlyHandedOn,
  isOpaque,
  namedMembers,
  ownUses,
  supports,
  supportsDeeply,
} from "./requirements.ts";

interface Case {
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

const STATED: ReadonlyMap<string, Grading> = new Map([
  ["data-model", sure("Python's data model fixes it")],
  ["override", sure("the method that it overrides declares it")],
  ["configured", sure("the settings state it")],
  ["forwarded", likely("the arguments are only passed on")],
  ["param-spec", likely("the arguments are only passed on")],
]);

export function gradeParameter(
  context: Context,
  evidence: ParameterEvidence,
  { rule, type: whole }: RuleResult,
): Grading {
  const stated = STATED.get(rule);
  if (stated) return stated;
  // A type variable's places stand or fall together, so they all have one grade.
  if (hasVariables(whole)) return likely("a type variable ties it to the rest of the signature");
  const type = withoutNone(whole);
  const found: Case = {
    context,
    evidence,
    values: parameterValues(context, evidence),
    uses: deepUses(evidence.uses),
    rule,
    type,
    isOptional: allowsNone(whole),
  };
  if (evidence.isConverted()) return guess("a decorator may convert what callers pass");
  if (sameType(type, OBJECT) && rule !== "anything" && !isOpaque(found.uses))
    return guess("it takes a marker object, which hides its other types");
  if (type.kind === "any" || sameType(type, OBJECT) || sameType(type, HASHABLE))
    return likely("the body asks nothing more of it");
  const doubt = doubtOfEvidence(found) ?? doubtOfBreadth(found);
  if (doubt) return guess(doubt);
  const proof = proofOf(found);
  if (proof) return sure(proof);
  if (rule === "members" || rule === "namesakes")
    return likely("its name and its uses both point to this type");
  return likely(
    evidence.seen.some(isInformative)
      ? "it fits what ran and what the body does"
      : "it fits the source",
  );
}

/** Little stands behind the type. */
function doubtOfEvidence({
  context,
  evidence,
  values,
  uses,
  rule,
  type,
}: Case): string | undefined {
  const { classes } = context;
  const isOwnClass = type.kind === "instance" && classes.origin(type.name) !== "stdlib";
  const [usual] = evidence.namesakes();
  const isUsual = isOwnClass && !!usual && usual.count > 1 && admits(classes, type, usual.type);
  const isNamed = isOwnClass && mentionsClass(evidence.name, type.name);
  const isUnanimous =
    isScalar(type) && !!usual && usual.count > 3 && evidence.namesakes().length === 1;
  const isConfirmed =
    isUsual &&
    (usual.count > 4 ||
      evidence.doubles.length > 0 ||
      !!evidence.documented ||
      namedMembers(uses).length > 0);
  if (rule === "namesakes" && !isUnanimous && !isConfirmed)
    return "only the parameter's name suggests it";
  if (rule === "members" && !(isUsual || isNamed || evidence.doubles.length))
    return "only the names of the members that are used suggest it";
  if (rule === "test-double" && type.kind !== "callable") return "only test doubles were passed";
  const isRefused =
    values.hasLittleEvidence && rule === "observed" && uses.some(({ kind }) => kind === "raises");
  if (isRefused) return "it was passed only to calls that raised";
  const missing =
    type.kind === "instance" &&
    classes.origin(type.name) === "stdlib" &&
    namedMembers(ownUses(evidence.uses)).find((name) => !classes.hasMember(type.name, name));
  return missing ? "the body uses a member that this class does not declare" : undefined;
}

/** The code is likely to take more than the type admits. */
function doubtOfBreadth({ context, evidence, values, uses, type, rule }: Case): string | undefined {
  const { classes } = context;
  const isOwnClass = type.kind === "instance" && classes.origin(type.name) === "project";
  const members = membersOf(type);
  if (values.hasUnknownBranch) return "the body has a branch for values that were never seen";
  const isHandedOn =
    members.length === 1 &&
    evidence.isPublic &&
    !evidence.documented &&
    isOnlyHandedOn(evidence.uses);
  if (isHandedOn && isUnknown(untakenBranch(context, uses, [type]) ?? NEVER))
    return "the function that it goes to has a branch for values that were never seen";
  if (!isOwnClass && membersOf(evidence.documented ?? NEVER).some(isUnknown))
    return "the docstring names a kind of value that was not understood";
  const own = ownUses(evidence.uses).filter(({ guarded, kind }) => !guarded && kind !== "escapes");
  const isOnlyConverted =
    own.length > 0 &&
    own.every((use) => use.kind === "passed" && /^builtins:(int|float)$/.test(use.callee ?? ""));
  if (
    isOnlyConverted &&
    evidence.supply() === "outside" &&
    !sameType(type, STR) &&
    !evidence.documented &&
    !evidence.default
  )
    return "the body takes anything that converts to a number";
  const isExplained = (member: Term) => {
    const tested = uses.flatMap((use) => (isClassTest(use) ? [use.against] : []));
    return [...tested, evidence.documented ?? NEVER].some(
      (each) => isInformative(each) && admits(classes, each, member, { covariant: true }),
    );
  };
  const unexplained = members.filter((member) => member.kind !== "literal" && !isExplained(member));
  if (unexplained.length > 2 || (unexplained.length > 1 && areSiblings(classes, unexplained)))
    return "it lists the classes that were met, and the body does not tell them apart";
  if (
    unexplained.length > 1 &&
    evidence.isPublic &&
    evidence.supply() === "outside" &&
    rule !== "custom"
  )
    return "it lists the classes that tests passed, and the body does not tell them apart";
  const isNumberOrText =
    unexplained.length === 2 &&
    [INT, STR].every((each) => unexplained.some((member) => sameType(member, each)));
  if (isNumberOrText)
    return "numbers and strings were passed, and the body does not tell them apart";
  const needed = uses.filter((use) => use.kind === "member" && !use.name.startsWith("__"));
  const isPlaceholder = (member: Term) =>
    isBuiltinData(member) && !supports(classes, member, needed);
  if (unexplained.some(isPlaceholder) && !members.every(isPlaceholder))
    return "a test passed a value that lacks the members which the body uses";
  const isSubclass =
    type.kind === "instance" &&
    !mentionsClass(evidence.name, type.name) &&
    !mentionsClass(evidence.functionName, type.name) &&
    !isExplained(type) &&
    widerBases(classes, type.name).some((base) => supportsDeeply(classes, instance(base), uses));
  if (isSubclass && evidence.isPublic && (evidence.supply() !== "stated" || !isOwnClass))
    return "the body needs no more than a base class has";
  if (evidence.isPublic && evidence.supply() === "outside" && hasTestContents(type, evidence))
    return "only tests chose what it holds";
  return undefined;
}

function areSiblings(classes: Hierarchy, [first, ...others]: readonly Term[]): boolean {
  const basesOf = (term: Term | undefined) =>
    term?.kind === "instance" ? widerBases(classes, term.name) : [];
  return basesOf(first).some((base) => others.every((other) => basesOf(other).includes(base)));
}

/** A container of several kinds of things, or of containers, as a test writes it out. */
function hasTestContents(type: Term, { documented }: ParameterEvidence): boolean {
  const isMixed = (part: Term) => withoutNone(part).kind === "union" && isBuiltinData(part);
  const isOpen = !!documented && somePart(documented, isUnknown);
  return membersOf(type).some(
    (member) =>
      member.kind === "instance" &&
      member.args.some((arg) => somePart(arg, isMixed) || (isOpen && sameType(arg, INT))),
  );
}

/** Two kinds of evidence agree, and none disagrees. */
function proofOf({ context, evidence, uses, type, rule, isOptional }: Case): string | undefined {
  const { classes } = context;
  const { documented } = evidence;
  const hasRun = evidence.seen.some(isInformative);
  const isAgreed = !documented || sameType(withoutNone(documented), type);
  const isDirect = ["observed", "default", "docstring", "callers", "destination"].includes(rule);
  if (
    !isAgreed ||
    !isDirect ||
    uses.some(isClassTest) ||
    evidence.isWrapper ||
    evidence.doubles.length
  )
    return undefined;
  if (!isScalar(type)) {
    const isTopClass =
      type.kind === "instance" &&
      !type.args.length &&
      classes.origin(type.name) === "project" &&
      !widerBases(classes, type.name).length;
    const isMeant =
      isTopClass &&
      (namedMembers(uses).length > 0 ||
        mentionsClass(evidence.name, type.name) ||
        evidence.supply() !== "outside");
    return isMeant && hasRun && !isOptional
      ? "only this class of the project was passed, and it has no base"
      : undefined;
  }
  const hasDefault = sameType(evidence.default ?? NEVER, type);
  if (isOptional && !allowsNone(evidence.default ?? NEVER)) return undefined;
  if (documented && (hasRun || hasDefault)) return "the docstring and the code agree";
  // Others of its name take more, or the function that it goes to does.
  const isWider = (other: Term) => !sameType(other, type) && admits(classes, other, type);
  const takesMore = (use: Use) =>
    use.kind === "passed" &&
    use.basis !== "inferred" &&
    alternatives(withoutNone(use.to)).length > 1;
  if (evidence.namesakes().some((other) => isWider(other.type)) || uses.some(takesMore))
    return undefined;
  if (sameType(type, FLOAT) || (isOptional && !sameType(type, STR))) return undefined;
  if (hasDefault && (hasRun || sameType(type, BOOL)))
    return "its default is of this type, and nothing else was passed";
  if (!hasRun) return undefined;
  if (evidence.supply() !== "outside") return "the project's own calls pass nothing else";
  const isNeeded = uses.some(
    (use) =>
      use.kind === "member" ||
      (use.kind === "passed" && use.basis !== "inferred" && isInformative(use.to)) ||
      needsInteger(use),
  );
  return isNeeded ? "it was seen, and the body needs it" : undefined;
}
