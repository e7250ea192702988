/** Candidates for a parameter. They lean wide, and each admits all that was seen. */
import type { Candidate } from "../plan/plan.ts";
import { admits } from "../types/subtyping.ts";
import {
  ANY,
  instance,
  isInstanceOf,
  membersOf,
  NONE,
  OBJECT,
  sameType,
  type Term,
  type TypeName,
} from "../types/term.ts";
import { allowsNone, alternatives, isUnknown, optional, withoutNone } from "../types/transform.ts";
import { asCalled } from "./callbacks.ts";
import { abstractContainers } from "./containers.ts";
import { servesAnyValue } from "./conventions.ts";
import { asCustomary } from "./customs.ts";
import { destinationOf, familyOf } from "./destinations.ts";
import type { Context, ParameterEvidence, Use } from "./evidence.ts";
import { exactParameters } from "./exact.ts";
import { fillGaps } from "./gaps.ts";
import { join } from "./join.ts";
import { isInformative, isOpaque, ownUses, supports } from "./needs.ts";
import { aliasAdmitting } from "./project-names.ts";
import { guessFromUses } from "./unseen.ts";
import { withOpenContents } from "./variables.ts";

export function* parameterCandidates(
  context: Context,
  evidence: ParameterEvidence,
): Generator<Candidate> {
  const { classes } = context;
  const given = [...realValues(evidence), ...(evidence.default ? [evidence.default] : [])];
  const takesNone = given.some(allowsNone);
  for (const candidate of rankedCandidates(context, evidence)) {
    if (isUnknown(candidate.type)) continue;
    const type =
      takesNone && !admits(classes, candidate.type, NONE)
        ? optional(candidate.type)
        : candidate.type;
    if (given.every((each) => admits(classes, type, each, { covariant: true })))
      yield { type, rule: candidate.rule };
  }
}

/** A plain `object()` that is not the default is a test's stand-in for a value. */
function realValues({ seen }: ParameterEvidence): Term[] {
  return seen.filter((type) => !isUnknown(type) && !isInstanceOf(type, "builtins:object"));
}

const GENERIC_NAMES = /^_*(args?|kwargs|kwds?|kw|a|k)$/;

function* rankedCandidates(context: Context, evidence: ParameterEvidence): Generator<Candidate> {
  const uses = ownUses(evidence.uses);
  if (evidence.conventional) yield { type: evidence.conventional, rule: "data-model" };
  for (const type of evidence.inherited)
    yield { type, rule: evidence.isVariadic && type.kind === "any" ? "forwarded" : "override" };
  const isForwarded = evidence.isVariadic && uses.some(({ kind }) => kind === "forwarded");
  for (const use of isForwarded ? uses : [])
    if (use.kind === "forwarded" && use.as) yield { type: use.as, rule: "param-spec" };
  if (
    !isForwarded ||
    !(
      GENERIC_NAMES.test(evidence.name) ||
      uses.some((use) => use.kind === "forwarded" && use.byName)
    )
  )
    yield* fromValues(context, evidence, uses);
  if (evidence.isVariadic) yield { type: ANY, rule: "forwarded" };
}

function* fromValues(
  context: Context,
  evidence: ParameterEvidence,
  uses: readonly Use[],
): Generator<Candidate> {
  const { classes } = context;
  const seen = realValues(evidence);
  const memberUses = uses.filter(({ kind }) => kind === "member");
  const allowsBase = (name: TypeName) => supports(classes, instance(name), memberUses);
  const merge = (terms: readonly Term[]) =>
    asCalled(classes, join(classes, terms, { allowsBase }), uses);
  const own = [
    ...seen,
    ...(evidence.default && evidence.default.kind !== "any" ? [evidence.default] : []),
  ];
  const fed = trustedCallers(context, evidence, own, uses);
  const known = [...own, ...fed, ...replacements(context, uses, own)];
  const isOptional =
    known.some(allowsNone) ||
    uses.some((use) => use.kind === "tested" && use.against.kind === "none" && !use.stored);
  let found = withoutNone(merge([...known, ...testedClasses(context, uses, known)]));
  const isLookedInto = uses.some(
    (use) =>
      use.kind === "member" ||
      use.kind === "tested" ||
      (use.kind === "passed" && use.basis === "declared" && isInformative(use.to)),
  );
  if (
    found.kind === "union" &&
    servesAnyValue(evidence.methodName ?? "") &&
    !isLookedInto &&
    !isIndex(found)
  )
    found = ANY;
  const hasEvidence = found.kind !== "never" && !isUnknown(found);
  if (!hasEvidence && !isOptional)
    found = withoutNone(
      merge(
        evidence
          .seenInFailures()
          .filter((type) => isInformative(type) && supports(classes, type, uses)),
      ),
    );
  const finish = (type: Term, rule: string): Candidate => ({
    type:
      isOptional && type.kind !== "any" && !isInstanceOf(type, "builtins:object")
        ? optional(type)
        : type,
    rule,
  });

  for (const { type, rule } of exactParameters(context, evidence, found)) yield finish(type, rule);
  const [variable, ...more] = context.classVariables;
  const isVaried =
    found.kind === "union" ||
    (found.kind === "any" && evidence.seen.some(({ kind }) => kind !== "none"));
  if (variable && !more.length && isVaried && !evidence.isVariadic && isKeptUnread(uses))
    yield finish(variable, "type-variable");
  const destination = destinationOf(context, uses, found);
  if (destination) yield finish(fillGaps(classes, destination, [found]), "destination");
  if (
    evidence.property &&
    isInformative(evidence.property) &&
    admits(classes, evidence.property, found)
  )
    yield finish(evidence.property, "property");
  if (!hasEvidence)
    for (const { type, rule } of guessFromUses(context, evidence, found)) yield finish(type, rule);
  if (found.kind === "any" && !isUnknown(found)) {
    const alias = aliasAdmitting(context, seen);
    if (alias) yield finish(alias, "project-alias");
    else if (evidence.default?.kind === "none") yield { type: optional(ANY), rule: "anything" };
  }
  if (found.kind === "never" || found.kind === "any") {
    if (isVaried && !evidence.isVariadic && isOnlyLookedAt(uses))
      yield { type: OBJECT, rule: "anything" };
    if (found.kind === "any") yield { type: found, rule: "observed" };
    return;
  }

  // Keywords of several types each have their own, which no one annotation can say.
  if (evidence.isKeywords && found.kind === "union") return;
  const rule = seen.length ? "observed" : fed.length ? "callers" : "default";
  const family = familyOf(context, evidence, found);
  const customary = asCustomary(context, evidence, family ?? found);
  const abstraction = abstractContainers(context, customary, evidence);
  if (abstraction?.isUsual) yield finish(abstraction.type, "abstract-container");
  if (customary !== (family ?? found)) yield finish(customary, "custom");
  if (family) yield finish(family, "base-class");
  yield finish(found, rule);

  // The rest are for a checker that finds fault with the above.
  const everything = merge([
    ...known,
    ...evidence.fed.map(({ type }) => type).filter(({ kind }) => kind !== "any"),
  ]);
  if (isInformative(everything)) yield finish(everything, "callers");
  if (abstraction && !abstraction.isUsual) yield finish(abstraction.type, "abstract-container");
  if (seen.length) {
    for (const type of [
      merge(own),
      join(classes, own, { allowsBase: () => false, longestUnion: 5 }),
    ])
      if (isInformative(type)) yield { type, rule };
  }
  yield finish(withOpenContents(found), "open-contents");
}

function isIndex(type: Term): boolean {
  return membersOf(type).some((member) => isInstanceOf(member, "builtins:slice"));
}

function isKeptUnread(uses: readonly Use[]): boolean {
  return (
    uses.some(({ stored }) => stored) && isOpaque(uses.filter(({ kind }) => kind !== "passed"))
  );
}

function isOnlyLookedAt(uses: readonly Use[]): boolean {
  return (
    isOpaque(uses) &&
    uses.every(({ kind, stored }) => kind !== "returned" && kind !== "escapes" && !stored)
  );
}

/**
 * What the project's own calls pass. The source is read without a checker's care, so beside values
 * that were seen, a new type counts only if the call states it and the body can cope with it.
 */
function trustedCallers(
  { classes }: Context,
  evidence: ParameterEvidence,
  own: readonly Term[],
  uses: readonly Use[],
): Term[] {
  const values = own.filter(({ kind }) => kind !== "none");
  const mayBeNone = uses.some(
    (use) =>
      use.kind === "condition" ||
      use.kind === "replaced" ||
      (use.kind === "tested" && use.against.kind === "none"),
  );
  const hasFirm = evidence.fed.some(({ type, isFirm }) => isFirm && isInformative(type));
  return evidence.fed.flatMap(({ type, isFirm }) =>
    membersOf(type).filter((member) => {
      if (member.kind === "none")
        return (
          (isFirm && type.kind === "none") ||
          (mayBeNone && !uses.every(({ stored }) => stored) && !values.length) ||
          (isFirm && mayBeNone)
        );
      if (!isInformative(member) || !supports(classes, member, uses)) return false;
      if (!values.length) return isFirm || !hasFirm;
      if (evidence.seenInFailures().some((refused) => sameType(refused, member))) return false;
      const isWider = values.some((value) => admits(classes, member, value, { covariant: true }));
      return isFirm || (isWider && member.kind !== "callable");
    }),
  );
}

/** What takes the place of `None` is of the parameter's type, unless real values say otherwise. */
function replacements({ classes }: Context, uses: readonly Use[], own: readonly Term[]): Term[] {
  const values = own.filter(({ kind }) => kind !== "none");
  return uses
    .flatMap((use) =>
      use.kind === "replaced" && !use.guarded && !use.stored ? membersOf(use.by) : [],
    )
    .filter(
      (type) =>
        isInformative(type) &&
        (!values.length ||
          values.some((value) => admits(classes, type, value, { covariant: true }))),
    );
}

/** The classes that the body asks about are among those that it expects. */
function testedClasses({ classes }: Context, uses: readonly Use[], known: readonly Term[]): Term[] {
  const tested = uses.flatMap((use) =>
    use.kind === "tested" && !use.stored ? alternatives(use.against) : [],
  );
  const isNew = (type: Term) =>
    !known.some(
      (each) =>
        each.kind !== "none" &&
        admits(classes, each, type) &&
        !isInstanceOf(each, "builtins:object"),
    );
  return tested.filter(
    (type) =>
      type.kind !== "any" && type.kind !== "none" && isNew(type) && supports(classes, type, uses),
  );
}
