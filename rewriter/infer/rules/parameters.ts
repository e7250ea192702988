/** Candidates for a parameter. They lean wide, and each admits all that was seen. */

import type { Use } from "../../flow/uses.ts";
import { join } from "../../types/join.ts";
import { admits } from "../../types/subtyping.ts";
import { ANY, GENERIC, isInstanceOf, NONE, OBJECT, type Term } from "../../types/term.ts";
import { allowsNone, isGeneric, isUnknown, optional } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import type { RuleResult } from "../plan.ts";
import { aliasAdmitting, widerAlias } from "./aliases.ts";
import { highestBase } from "./base-classes.ts";
import { acceptsAnything } from "./branches.ts";
import { abstractContainers } from "./containers.ts";
import { destinationOf } from "./destinations.ts";
import { genericType, hasGenericItems, isBuiltinData, isGenericParameter } from "./generic.ts";
import { asIdiomatic } from "./idiomatic-types.ts";
import { exactParameters } from "./literals-and-records.ts";
import { withFloats } from "./numbers.ts";
import { merge, type ParameterValues, parameterValues, realValues } from "./parameter-values.ts";
import { ELEMENT } from "./relations/type-positions.ts";
import { elementUses, isInformative, isOpaque, ownUses } from "./requirements.ts";
import { fillTypeArguments, withOpenContents } from "./type-arguments.ts";
import { guessFromUses } from "./unseen.ts";

export function* parameterCandidates(
  context: Context,
  evidence: ParameterEvidence,
): Generator<RuleResult> {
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

const GENERIC_NAMES = /^_*(args?|kwargs|kwds?|kw|a|k)$/;

function* rankedCandidates(context: Context, evidence: ParameterEvidence): Generator<RuleResult> {
  const { conventional, inherited, isVariadic, name } = evidence;
  if (conventional) yield { type: conventional, rule: "data-model" };
  for (const type of inherited)
    yield { type, rule: isVariadic && type.kind === "any" ? "forwarded" : "override" };
  if (evidence.configured && !isVariadic) yield { type: evidence.configured, rule: "configured" };
  const spreads = isVariadic
    ? ownUses(evidence.uses).filter((use) => use.kind === "forwarded")
    : [];
  for (const { as } of spreads) if (as) yield { type: as, rule: "param-spec" };
  const isIgnored = isVariadic && GENERIC_NAMES.test(name) && evidence.isUnused();
  if (!isIgnored && !spreads.some(({ byName }) => byName || GENERIC_NAMES.test(name))) {
    const values = parameterValues(context, evidence);
    for (const { type, rule } of fromValues(context, evidence, values)) {
      const lacksNone =
        values.isOptional &&
        (type.kind !== "any" || isGeneric(type)) &&
        !isInstanceOf(type, "builtins:object");
      yield { type: lacksNone ? optional(type) : type, rule };
    }
    yield* strictlySeen(context, evidence, values);
  }
  if (isVariadic) yield { type: ANY, rule: "forwarded" };
}

function* fromValues(
  context: Context,
  evidence: ParameterEvidence,
  values: ParameterValues,
): Generator<RuleResult> {
  const { classes } = context;
  const { type: found } = values;
  const { property } = evidence;
  const uses = ownUses(evidence.uses);
  yield* exactParameters(context, evidence, found);
  const [variable, ...more] = context.classVariables;
  if (variable && !more.length && isVaried(evidence, found) && isKeptUnread(uses))
    yield { type: variable, rule: "type-variable" };
  if (isGenericParameter(evidence, found) && !widerAlias(context, found))
    yield genericType(evidence.uses);
  else if (isBuiltinData(found) && evidence.supply() === "outside" && acceptsAnything(uses))
    yield { type: OBJECT, rule: "anything" };
  const destination = destinationOf(context, evidence, found);
  if (destination)
    yield { type: fillTypeArguments(classes, destination, [found]), rule: "destination" };
  if (property && isInformative(property) && admits(classes, property, found))
    yield { type: property, rule: "property" };
  if (values.hasLittleEvidence) yield* guessFromUses(context, evidence, found);
  if (found.kind === "any") yield* forMixedValues(context, evidence, found);
  else if (isWritable(evidence, found)) yield* forKnownType(context, evidence, values);
}

/** Keywords of several types each have their own, which no one annotation can say. */
function isWritable({ isKeywords }: ParameterEvidence, found: Term): boolean {
  return found.kind !== "never" && found.kind !== "any" && !(isKeywords && found.kind === "union");
}

function* forMixedValues(
  context: Context,
  evidence: ParameterEvidence,
  found: Term,
): Generator<RuleResult> {
  if (!isUnknown(found)) {
    const alias = aliasAdmitting(context, realValues(evidence));
    if (alias) yield { type: alias, rule: "project-alias" };
    else if (evidence.default?.kind === "none") yield { type: optional(ANY), rule: "anything" };
  }
  if (isVaried(evidence, found) && isOnlyLookedAt(ownUses(evidence.uses)))
    yield { type: OBJECT, rule: "anything" };
  yield { type: found, rule: "observed" };
}

function* forKnownType(
  context: Context,
  evidence: ParameterEvidence,
  { type: found, known, rule }: ParameterValues,
): Generator<RuleResult> {
  const family = highestBase(context, evidence, found);
  const floats = withFloats(context, evidence, found);
  if (floats) yield { type: floats, rule: "float" };
  const idiomatic = asIdiomatic(context, evidence, family ?? found);
  const abstraction = abstractContainers(context, idiomatic, evidence);
  const preferred = abstraction?.isUsual ? abstraction.type : idiomatic;
  const items = ELEMENT.get(context.classes, preferred);
  if (items && hasGenericItems(evidence, items)) {
    const isLookedAt =
      genericType(elementUses(evidence.uses)).type === OBJECT &&
      !!abstraction?.isUsual &&
      ownUses(evidence.uses).every(({ kind }) => kind !== "passed");
    yield {
      type: ELEMENT.put(context.classes, preferred, isLookedAt ? OBJECT : GENERIC),
      rule: "generic",
    };
  }
  if (abstraction?.isUsual) yield { type: abstraction.type, rule: "abstract-container" };
  if (idiomatic !== (family ?? found)) yield { type: idiomatic, rule: "custom" };
  if (family) yield { type: family, rule: "base-class" };
  yield { type: found, rule };

  // The rest are for a checker that finds fault with the above.
  const incoming = evidence.incoming.map(({ type }) => type).filter(({ kind }) => kind !== "any");
  const everything = merge(context, ownUses(evidence.uses), [...known, ...incoming]);
  if (isInformative(everything)) yield { type: everything, rule: "callers" };
  if (abstraction && !abstraction.isUsual)
    yield { type: abstraction.type, rule: "abstract-container" };
}

/** The last resorts: no more than was seen, and then that with its contents left open. */
function* strictlySeen(
  context: Context,
  evidence: ParameterEvidence,
  { type: found, own, rule, isOptional }: ParameterValues,
): Generator<RuleResult> {
  if (!isWritable(evidence, found)) return;
  const apart = join(context.classes, own, { allowsBase: () => false, longestUnion: 5 });
  for (const type of rule === "observed"
    ? [merge(context, ownUses(evidence.uses), own), apart]
    : [])
    if (isInformative(type)) yield { type, rule };
  yield { type: withOpenContents(isOptional ? optional(found) : found), rule: "open-contents" };
}

function isVaried({ seen, isVariadic }: ParameterEvidence, found: Term): boolean {
  if (isVariadic) return false;
  return (
    found.kind === "union" || (found.kind === "any" && seen.some(({ kind }) => kind !== "none"))
  );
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
