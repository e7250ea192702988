/** Candidates for a result. They lean narrow, but cover every way out that the source shows. */

import type { Hierarchy } from "../../types/hierarchy.ts";
import { join } from "../../types/join.ts";
import { admits } from "../../types/subtyping.ts";
import {
  ANY,
  FLOAT,
  INT,
  instance,
  membersOf,
  NEVER,
  NONE,
  sameType,
  type Term,
  UNKNOWN,
  union,
} from "../../types/term.ts";
import {
  allowsNone,
  depthOf,
  isGeneric,
  isUnknown,
  optional,
  withoutNone,
} from "../../types/transform.ts";
import type { Context, ResultEvidence } from "../evidence.ts";
import type { RuleResult } from "../plan.ts";
import { combine } from "./combine.ts";
import { conventionalResult, servesAnyValue, usualResult } from "./data-model.ts";
import { exactResults } from "./literals-and-records.ts";
import { isInformative } from "./requirements.ts";
import { fillTypeArguments, withOpenContents } from "./type-arguments.ts";

/** With `bool`, checkers take an `__exit__` to swallow exceptions. */
const FALSE: Term = { kind: "literal", of: "bool", value: "False" };

export function* resultCandidates(
  context: Context,
  evidence: ResultEvidence,
): Generator<RuleResult> {
  if (evidence.form !== "function") return yield* generatorCandidates(context, evidence);
  for (const candidate of rankedCandidates(context, evidence)) {
    const isTrue = evidence.seen.every((each) =>
      admits(context.classes, candidate.type, each, { covariant: true }),
    );
    if (isTrue && !isUnknown(candidate.type)) yield candidate;
  }
}

function* rankedCandidates(context: Context, evidence: ResultEvidence): Generator<RuleResult> {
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
  const isPassedThrough =
    owner &&
    servesAnyValue(functionName) &&
    exits.some(({ type, isExplicit }) => type.kind === "any" || (!isExplicit && isScalars(type)));
  // One way out gives anything, and no run tells what that is in practice.
  const isOpen =
    !seen.length && exits.some(({ type }) => membersOf(type).some((it) => sameType(it, ANY)));
  const own =
    isOpen ||
    (isPassedThrough && (withoutNone(combined).kind === "union" || functionName === "__getattr__"))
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
      yield { type: fillTypeArguments(classes, declared, [own]), rule: "override" };
  }
  if (overriders.length) {
    const type = join(classes, [own, ...overriders]);
    if (!sameType(type, own)) yield { type, rule: "overriders" };
  }
  if (!overriders.length) yield* exactResults(context, evidence);
  const documented = documentedResult(classes, evidence, own);
  if (documented) yield { type: documented, rule: "docstring" };
  if (own.kind === "never" && !isPlaceholder) yield { type: NEVER, rule: "only-raises" };
  else if (!isUnknown(own))
    yield {
      type: own,
      rule: isGeneric(own)
        ? "generic"
        : own.kind === "self"
          ? "self"
          : seen.length
            ? "observed"
            : "return-paths",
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

/** The docstring speaks where the source and the run leave the result open, or make a `float` whole. */
function documentedResult(
  classes: Hierarchy,
  { documented, exits, seen }: ResultEvidence,
  own: Term,
): Term | undefined {
  if (!documented || !isInformative(documented) || own.kind === "never") return undefined;
  if (isUnknown(own)) {
    const stated = exits
      .flatMap(({ type }) => membersOf(type))
      .filter(({ kind }) => kind !== "any");
    return admits(classes, documented, union(stated), { covariant: true }) ? documented : undefined;
  }
  const isOpen =
    exits.some(({ type }) => membersOf(type).some(isUnknown)) ||
    (sameType(own, INT) &&
      sameType(documented, FLOAT) &&
      !exits.every(({ isExplicit }) => isExplicit));
  const isWider =
    admits(classes, documented, own, { covariant: true }) &&
    (documented.kind === "union" || sameType(documented, FLOAT));
  return isOpen && isWider && isInformative(own)
    ? fillTypeArguments(classes, documented, seen)
    : undefined;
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
  { classes, moduleNames }: Context,
  evidence: ResultEvidence,
): Generator<RuleResult> {
  const isAsync = evidence.form === "async-generator";
  const prefix = isAsync ? "typing:Async" : "typing:";
  const returned = combine(classes, { seen: evidence.seen, written: evidence.exits });
  const sends = evidence.sends.filter(({ kind }) => kind !== "none");
  const given = sends.length ? join(classes, sends) : UNKNOWN;

  const sent = !evidence.receives ? NONE : evidence.receivesNone ? optional(given) : given;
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
  if (evidence.documented && isUnknown(yields[0] ?? UNKNOWN)) yields[0] = evidence.documented;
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
      isDunder || moduleNames.mentions(plain.name)
        ? plain
        : [full, loose].find(({ name }) => moduleNames.mentions(name));
    const parent = evidence.inherited.find(
      ({ type, declared }) => declared && isInformative(type) && admits(classes, type, full),
    );
    if (parent && !isDunder) yield { type: parent.type, rule: "override" };
    if (isPlain) yield { type: habit ?? plain, rule: "generator" };
    yield { type: full, rule: "generator" };
  }
}
