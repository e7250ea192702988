/** Grades a result's type by how much of it the source states, and the run confirms. */

import type { Hierarchy } from "../../types/hierarchy.ts";
import { join } from "../../types/join.ts";
import { admits } from "../../types/subtyping.ts";
import { BOOL, membersOf, sameType, type Term } from "../../types/term.ts";
import { hasVariables, isUnknown, partsOf, somePart, withoutNone } from "../../types/transform.ts";
import type { Context, Output, ResultEvidence } from "../evidence.ts";
import { type Grading, guess, likely, sure } from "../grades.ts";
import type { RuleResult } from "../plan.ts";
import { widerBases } from "./base-classes.ts";
import { isScalar } from "./generic.ts";
import { mentionsClass } from "./names.ts";
import { isInformative } from "./requirements.ts";

/** `guessedInputs` gives the types of the function's parameters that are only guesses. */
export function gradeResult(
  { classes }: Context,
  evidence: ResultEvidence,
  { rule, type }: RuleResult,
  guessedInputs: () => readonly Term[],
): Grading {
  const { exits, seen, documented, owner, functionName, form } = evidence;
  if (hasVariables(type)) return likely("a type variable ties it to the rest of the signature");
  if (rule === "data-model") return sure("Python's data model fixes it");
  if (rule === "generic") return likely("it hands back whatever it was given");
  if (type.kind === "never")
    return owner && !/^_(?!_)/.test(functionName)
      ? guess("it only raises, but a subclass may override it")
      : likely("every path raises");
  const outputs = form === "function" ? exits : evidence.yields.written;
  const hasRun = seen.length + evidence.yields.seen.length > 0;
  const isExplicit = outputs.every((each) => each.isExplicit && (!each.origins?.length || hasRun));
  const isPlain = type.kind === "none" || sameType(type, BOOL);
  if (!isPlain && !(isExplicit && outputs.every(({ origins }) => !origins?.length))) {
    const inputs = guessedInputs()
      .flatMap((input) => membersOf(withoutNone(input)))
      .flatMap((input) => [input, ...partsOf(input).filter(isInformative)]);
    const isCopied = (part: Term) => inputs.some((input) => sameType(input, part));
    if (
      hasRun
        ? somePart(type, isCopied) && !isScalar(type)
        : inputs.length > 0 && !isDocumentedAs(classes, documented, type)
    )
      return guess("it rests on a parameter whose type is a guess");
  }
  const isDerived =
    form === "function" &&
    sameType(
      join(
        classes,
        exits.map((each) => each.type),
      ),
      type,
    ) &&
    exits.every((each) => !somePart(each.type, isUnknown));
  const isAgreed = !documented || isDocumentedAs(classes, documented, type);
  const isOverridable = evidence.overriders.some(
    (other) => !isUnknown(other) && !admits(classes, type, other),
  );
  if (
    (isPlain || isScalar(type) || type.kind === "self") &&
    isDerived &&
    isAgreed &&
    !isOverridable &&
    !evidence.isPlaceholder
  ) {
    if (isExplicit) return sure("every way out states it");
    if (hasRun) return sure("the source and the run agree");
    if (isPlain) return sure("every way out states it");
  }
  const isLeftOut = (each: Output) =>
    !!each.origins?.length &&
    membersOf(each.type).some(
      (member) => isInformative(member) && !admits(classes, type, member, { covariant: true }),
    );
  if (form === "function" && exits.some(isLeftOut))
    return guess("the source allows for a result that was never seen");
  const seenClass = withoutNone(type);
  const isOneOfMany =
    seenClass.kind === "instance" &&
    classes.origin(seenClass.name) === "project" &&
    !mentionsClass(functionName, seenClass.name) &&
    !isDocumentedAs(classes, documented, type) &&
    widerBases(classes, seenClass.name).some((base) => classes.origin(base) === "project");
  if (isOneOfMany && exits.every((each) => !isInformative(each.type)))
    return guess(
      "the source does not tell which subclass it gives, and the run showed only this one",
    );
  if (hasRun)
    return likely(
      isDerived
        ? "the source and the run agree, but a wider type may be meant"
        : "it fits what ran",
    );
  const hidesUnknown = (output: Term) =>
    isUnknown(output) ||
    (somePart(output, isUnknown) && !somePart(type, ({ kind }) => kind === "any"));
  const isPartial = !evidence.isPlaceholder && outputs.some((each) => hidesUnknown(each.type));
  return isPartial && rule !== "docstring" && rule !== "override"
    ? guess("it never ran, and one way out has no known type")
    : likely("it fits the source");
}

function isDocumentedAs(classes: Hierarchy, documented: Term | undefined, type: Term): boolean {
  return (
    !!documented &&
    isInformative(documented) &&
    admits(classes, documented, type, { covariant: true })
  );
}
