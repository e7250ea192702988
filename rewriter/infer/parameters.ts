/** Candidates for a parameter. They lean wide, and each admits all that was seen. */
import type { Candidate } from "../plan/plan.ts";
import { admits } from "../types/subtyping.ts";
import {
  ANY,
  instance,
  isInstanceOf,
  membersOf,
  NONE,
  sameType,
  type Term,
  type TypeName,
  union,
} from "../types/term.ts";
import {
  allowsNone,
  alternatives,
  isUnknown,
  keepMembers,
  optional,
  withoutNone,
} from "../types/transform.ts";
import { asCalled } from "./callbacks.ts";
import { abstractContainers } from "./containers.ts";
import type { Basis, Context, ParameterEvidence, Use } from "./evidence.ts";
import { exactParameters } from "./exact.ts";
import { fillGaps } from "./gaps.ts";
import { join } from "./join.ts";
import { isInformative, ownUses, supports } from "./needs.ts";
import { guessFromUses } from "./unseen.ts";

export function* parameterCandidates(
  context: Context,
  evidence: ParameterEvidence,
): Generator<Candidate> {
  const { classes } = context;
  const given = [...evidence.seen, ...(evidence.default ? [evidence.default] : [])];
  const isTrue = (type: Term) =>
    given.every((each) => admits(classes, type, each, { covariant: true }));
  for (const candidate of rankedCandidates(context, evidence)) {
    const type =
      given.some(allowsNone) &&
      candidate.type.kind !== "any" &&
      !admits(classes, candidate.type, NONE)
        ? optional(candidate.type)
        : candidate.type;
    if (!isUnknown(type) && isTrue(type)) yield { type, rule: candidate.rule };
  }
}

function* rankedCandidates(context: Context, evidence: ParameterEvidence): Generator<Candidate> {
  const { classes } = context;
  const uses = ownUses(evidence.uses);
  if (evidence.conventional) yield { type: evidence.conventional, rule: "data-model" };
  for (const type of evidence.inherited) yield { type, rule: "override" };
  if (evidence.isVariadic && uses.some(({ kind }) => kind === "forwarded")) {
    for (const use of uses)
      if (use.kind === "forwarded" && use.as) yield { type: use.as, rule: "param-spec" };
    yield { type: ANY, rule: "forwarded" };
    return;
  }

  const seen = evidence.seen.filter((type) => !isUnknown(type));
  const fed = evidence.fed.flatMap(membersOf).filter(({ kind }) => kind !== "any");
  const stated = [...(evidence.default ? [evidence.default] : []), ...statedBy(uses)].filter(
    ({ kind }) => kind !== "any",
  );
  const allowsBase = (name: TypeName) =>
    supports(
      classes,
      instance(name),
      uses.filter(({ kind }) => kind === "member"),
    );
  const merge = (terms: readonly Term[]) =>
    asCalled(classes, join(classes, terms, { allowsBase }), uses);
  const isOptional =
    [...seen, ...fed, ...stated].some(allowsNone) ||
    uses.some((use) => use.kind === "tested" && use.against.kind === "none" && !use.stored);
  const tested = testedClasses(context, uses, [...seen, ...fed]);
  let found = withoutNone(merge([...seen, ...fed, ...stated, ...tested]));
  const hasEvidence = found.kind !== "never" && !isUnknown(found);
  if (!hasEvidence && !isOptional)
    found = withoutNone(
      merge(evidence.seenInFailures.filter((type) => supports(classes, type, uses))),
    );
  const finish = (type: Term, rule: string): Candidate => ({
    type: isOptional && type.kind !== "any" ? optional(type) : type,
    rule,
  });

  for (const { type, rule } of exactParameters(context, evidence, found)) yield finish(type, rule);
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
  if (found.kind === "never" || isUnknown(found)) {
    if (evidence.isVariadic) yield { type: ANY, rule: "forwarded" };
    return;
  }

  const family = familyOf(context, evidence, found);
  if (family) yield finish(family, "base-class");
  const abstraction = abstractContainers(context, found, evidence.uses);
  if (abstraction?.isUsual) yield finish(abstraction.type, "abstract-container");
  yield finish(found, seen.length ? "observed" : fed.length ? "callers" : "default");
  if (abstraction && !abstraction.isUsual) yield finish(abstraction.type, "abstract-container");
  if (!seen.length) return;
  const own = [...seen, ...(evidence.default ? [evidence.default] : [])];
  const narrower = [
    merge([...own, ...fed]),
    merge(own),
    join(classes, own, { allowsBase: () => false, longestUnion: 5 }),
  ];
  for (const type of narrower) if (isInformative(type)) yield { type, rule: "observed" };
}

function statedBy(uses: readonly Use[]): Term[] {
  return uses.flatMap((use) =>
    use.kind === "replaced" && !use.guarded && !use.stored ? [use.by] : [],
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

const TRUST: readonly Basis[] = ["declared", "inferred", "standard"];

function isEveryday(type: Term): boolean {
  return (
    type.kind === "instance" && !type.args.length && !/^(typing|_typeshed)|[:.]_/.test(type.name)
  );
}

/** The narrowest of the types that the value is passed on to, where that says as much as was seen. */
function destinationOf({ classes }: Context, uses: readonly Use[], found: Term): Term | undefined {
  const isBare = found.kind === "never" || isUnknown(found);
  const targets = uses
    .flatMap((use) =>
      use.kind === "passed" && (!use.guarded || isBare) && isInformative(use.to) ? [use] : [],
    )
    .sort((one, other) => TRUST.indexOf(one.basis) - TRUST.indexOf(other.basis));
  for (const { to, basis } of targets) {
    const type = withoutNone(to);
    const declared = basis === "declared";
    if (!supports(classes, type, uses)) continue;
    if (basis === "standard" && !(isBare && isEveryday(type))) continue;
    if (isBare) return type;
    if (found.kind === "any" && !declared) continue;
    if (!admits(classes, type, found, { covariant: true })) continue;
    if (declared) return type;
    // From another inferred slot, only the better name for the same thing carries over.
    const counterpart = keepMembers(type, (member) =>
      alternatives(found).some((each) => admits(classes, member, each, { covariant: true })),
    );
    if (!sameType(counterpart, found)) return counterpart;
  }
  return undefined;
}

/** A base class stands for the subclass that was seen, where the project calls such values by it. */
function familyOf(
  { classes, vocabulary }: Context,
  evidence: ParameterEvidence,
  found: Term,
): Term | undefined {
  const uses = ownUses(evidence.uses);
  const widen = (member: Term): Term => {
    if (member.kind !== "instance" || classes.origin(member.name) === "stdlib") return member;
    const bases = classes
      .lineage(member.name)
      .slice(1)
      .filter(
        (name) => classes.origin(name) !== "stdlib" && supports(classes, instance(name), uses),
      );
    const usual = evidence.namesakes.find(
      ({ type }) =>
        type.kind === "instance" && (type.name === member.name || bases.includes(type.name)),
    );
    if (usual && !vocabulary.mentions(member.name)) return usual.type;
    const named = vocabulary.mentions(member.name)
      ? undefined
      : bases.find((name) => vocabulary.mentions(name));
    return named ? (classes.upcast(member, named) ?? member) : member;
  };
  const type = union(membersOf(found).map(widen));
  return sameType(type, found) ? undefined : type;
}
