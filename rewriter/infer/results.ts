/** Candidates for a result. They lean narrow, but cover every way out that the source shows. */
import type { Candidate } from "../plan/plan.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { admits } from "../types/subtyping.ts";
import {
  ANY,
  instance,
  membersOf,
  NEVER,
  NONE,
  sameType,
  type Term,
  UNKNOWN,
} from "../types/term.ts";
import {
  allowsNone,
  depthOf,
  isUnknown,
  optional,
  somePart,
  withoutAliases,
  withoutNone,
} from "../types/transform.ts";
import { conventionalResult, servesAnyValue, usualResult } from "./conventions.ts";
import type { Context, Flow, Given, ResultEvidence } from "./evidence.ts";
import { exactResults } from "./exact.ts";
import { fillGaps } from "./gaps.ts";
import { join } from "./join.ts";
import { isInformative } from "./needs.ts";
import { withOpenContents } from "./variables.ts";

/** With `bool`, checkers take an `__exit__` to swallow exceptions. */
const FALSE: Term = { kind: "literal", of: "bool", value: "False" };

export function* resultCandidates(
  context: Context,
  evidence: ResultEvidence,
): Generator<Candidate> {
  if (evidence.form !== "function") return yield* generatorCandidates(context, evidence);
  for (const candidate of rankedCandidates(context, evidence)) {
    const isTrue = evidence.seen.every((each) =>
      admits(context.classes, candidate.type, each, { covariant: true }),
    );
    if (isTrue && !isUnknown(candidate.type)) yield candidate;
  }
}

/** What the source says, completed by what was seen. Unknown if a gap is left that matters. */
export function combine(classes: Hierarchy, flow: Flow, trust: "all" | "confirmed" = "all"): Term {
  const { seen } = flow;
  if (flow.written.some(({ type, isFirm }) => isFirm && sameType(type, ANY))) return ANY;
  // With one guess among the ways out, a value that no other explains shows that this one ran.
  const stated = flow.written.filter(({ isFirm }) => isFirm);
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
  const known = members
    .filter(({ kind }) => kind !== "any")
    .map((type) => fillGaps(classes, type, seen));
  const isCovered = (value: Term) =>
    known.some((type) => admits(classes, type, value, { covariant: true }));
  const unexplained = seen.flatMap(membersOf).filter((value) => !isCovered(value));
  const areStated = !unexplained.length && flow.written.every(({ isFirm }) => isFirm);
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
  { type, isFirm }: Given,
  seen: readonly Term[],
  hasRun: boolean,
): readonly Term[] {
  const members = membersOf(type);
  if (isFirm || !seen.some(isInformative)) return members;
  const borneOut = members.filter(
    (member) =>
      member.kind === "any" ||
      (isInformative(member) &&
        !isOutdone(member, seen) &&
        seen.some(
          (value) => !isUnknown(value) && admits(classes, member, value, { covariant: true }),
        )),
  );
  if (!borneOut.length && !hasRun) return members;
  return [
    ...(borneOut.length ? borneOut : [UNKNOWN]),
    ...members.filter(({ kind }) => kind === "none"),
  ];
}

/** A plugin's name for what was seen, such as `NDArray[float64]`, says more than the stubs' `NDArray`. */
function isOutdone(member: Term, seen: readonly Term[]): boolean {
  const isOpen = somePart(withoutAliases(member), ({ kind }) => kind === "any");
  return isOpen && seen.some((value) => value.kind === "alias" && value.args.length > 0);
}

function* rankedCandidates(context: Context, evidence: ResultEvidence): Generator<Candidate> {
  const { classes } = context;
  const { functionName, exits, seen, inherited, isPlaceholder, owner } = evidence;
  const conventional = owner ? conventionalResult(functionName) : undefined;
  if (conventional) yield { type: conventional, rule: "data-model" };
  if (
    /^__a?exit__$/.test(functionName) &&
    exits.length &&
    exits.every(({ exact }) => exact && sameType(exact, FALSE))
  )
    yield { type: FALSE, rule: "data-model" };
  const usual = owner ? usualResult(functionName) : undefined;
  const overriders = evidence.overriders.filter(
    (type) => !isUnknown(type) && type.kind !== "never",
  );
  const combined = isPlaceholder
    ? UNKNOWN
    : combine(classes, { seen, written: exits }, "confirmed");
  const isHandedOn =
    owner &&
    servesAnyValue(functionName) &&
    exits.some(({ type, isFirm }) => type.kind === "any" || (!isFirm && isScalars(type)));
  const own =
    isHandedOn && (withoutNone(combined).kind === "union" || functionName === "__getattr__")
      ? ANY
      : combined;
  const saysLittle = isUnknown(own) || own.kind === "never" || own.kind === "none";
  if (usual && (isUnknown(own) || own.kind === "any")) yield { type: usual, rule: "data-model" };

  const parents = inherited.filter(({ type }) => !isUnknown(type));
  const declared = parents.find((parent) => parent.declared)?.type;
  if (
    declared &&
    declared.kind !== "any" &&
    own.kind !== "never" &&
    (saysLittle || own.kind === "any" || isSameButFuller(classes, declared, own))
  ) {
    if (admits(classes, declared, own, { covariant: true }))
      yield { type: fillGaps(classes, declared, [own]), rule: "override" };
  }
  if (overriders.length) {
    const type = join(classes, [own, ...overriders]);
    if (!sameType(type, own)) yield { type, rule: "overriders" };
  }
  if (!overriders.length) yield* exactResults(context, evidence);
  if (own.kind === "never" && !isPlaceholder) yield { type: NEVER, rule: "only-raises" };
  else if (!isUnknown(own))
    yield {
      type: own,
      rule: own.kind === "self" ? "self" : seen.length ? "observed" : "return-paths",
    };

  const everything = isPlaceholder ? UNKNOWN : combine(classes, { seen, written: exits });
  if (isInformative(everything)) yield { type: everything, rule: "return-paths" };
  for (const { type } of parents) yield { type, rule: "override" };
  if (!seen.length) return;
  const observed = join(classes, seen);
  if (isInformative(observed))
    yield {
      type: exits.some(({ type }) => allowsNone(type)) ? optional(observed) : observed,
      rule: "observed",
    };
  if (isInformative(own))
    yield { type: join(classes, [own, observed], { allowsBase: () => false }), rule: "observed" };
  if (isInformative(observed)) yield { type: observed, rule: "observed" };
  if (isInformative(own)) yield { type: withOpenContents(own), rule: "open-contents" };
}

function isScalars(type: Term): boolean {
  return withoutNone(type).kind === "union" && depthOf(type) === 1;
}

function isSameButFuller(classes: Hierarchy, declared: Term, own: Term): boolean {
  return (
    declared.kind === "alias" ||
    (declared.kind === "instance" &&
      own.kind === "instance" &&
      declared.name === own.name &&
      classes.variances(own.name).length > 0)
  );
}

function* generatorCandidates(
  { classes, vocabulary }: Context,
  evidence: ResultEvidence,
): Generator<Candidate> {
  const isAsync = evidence.form === "async-generator";
  const prefix = isAsync ? "typing:Async" : "typing:";
  const returned = combine(classes, { seen: evidence.seen, written: evidence.exits });
  const sends = evidence.sends.filter(({ kind }) => kind !== "none");
  const sent = !evidence.receives ? NONE : sends.length ? join(classes, sends) : UNKNOWN;
  const returnsNothing = isAsync || returned.kind === "none" || returned.kind === "never";
  const isPlain = returnsNothing && !evidence.receives;
  const onlyNone = evidence.yields.written.every(({ type }) => type.kind === "none");
  const yields = [
    onlyNone && evidence.yields.written.length
      ? NONE
      : combine(classes, evidence.yields, "confirmed"),
    combine(classes, evidence.yields),
    join(classes, evidence.yields.seen),
  ];
  for (const [index, yielded] of yields.entries()) {
    if (index > 0 && !isInformative(yielded)) break;
    const full = instance(
      `${prefix}Generator`,
      yielded,
      sent,
      ...(isAsync ? [] : [returnsNothing ? NONE : returned]),
    );
    const plain = instance(`${prefix}Iterator`, yielded);
    const loose = instance(`${prefix}Iterable`, yielded);
    const isDunder = evidence.functionName.startsWith("__");
    const habit =
      isDunder || vocabulary.mentions(plain.name)
        ? plain
        : [full, loose].find(({ name }) => vocabulary.mentions(name));
    const parent = evidence.inherited.find(
      ({ type, declared }) => declared && isInformative(type) && admits(classes, type, full),
    );
    if (parent && !isDunder) yield { type: parent.type, rule: "override" };
    if (isPlain) yield { type: habit ?? plain, rule: "generator" };
    yield { type: full, rule: "generator" };
  }
}
