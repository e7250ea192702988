/**
 * Grades a parameter's type: a guess if there is a reason to doubt it, sure if the code itself
 * bears it out, and else likely. `bench/recover/recover.py --by-reason` measures each reason.
 */

import type { Use } from "../../flow/uses.ts";
import { admits } from "../../types/subtyping.ts";
import { BOOL, FLOAT, NEVER, OBJECT, STR, sameType, type Term } from "../../types/term.ts";
import { allowsNone, alternatives, hasVariables, withoutNone } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { type Grading, guess, likely, sure } from "../grades.ts";
import type { RuleResult } from "../plan.ts";
import { widerBases } from "./base-classes.ts";
import { HASHABLE, isScalar } from "./generic.ts";
import { mentionsClass } from "./names.ts";
import { needsInteger } from "./numbers.ts";
import { doubtOf, type GradedType } from "./parameter-doubts.ts";
import { parameterValues } from "./parameter-values.ts";
import { deepUses, isClassTest, isInformative, isOpaque, namedMembers } from "./requirements.ts";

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
  const found: GradedType = {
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
  const doubt = doubtOf(found);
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

/** Two kinds of evidence agree, and none disagrees. */
function proofOf({
  context,
  evidence,
  uses,
  type,
  rule,
  isOptional,
}: GradedType): string | undefined {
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
