import type { Use } from "../../flow/uses.ts";
import { join } from "../../types/join.ts";
import { admits } from "../../types/subtyping.ts";
import {
  ANY,
  instance,
  isInstanceOf,
  membersOf,
  sameType,
  type Term,
  type TypeName,
} from "../../types/term.ts";
import { allowsNone, alternatives, isUnknown, withoutNone } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { asCalled } from "./callbacks.ts";
import { servesAnyValue } from "./data-model.ts";
import { isInformative, ownUses, supports } from "./requirements.ts";

export interface ParameterValues {
  /** What was seen, and the default. */
  readonly own: readonly Term[];
  /** With what callers and the body add. */
  readonly known: readonly Term[];
  /** All of it joined, less `None`. Unknown or `Never` where there is nothing, `Any` where too much. */
  readonly type: Term;
  readonly isOptional: boolean;
  /** Nothing but `None`, if that, or the arguments of calls that raised. */
  readonly hasLittleEvidence: boolean;
  readonly rule: "observed" | "callers" | "default";
}

export function parameterValues(context: Context, evidence: ParameterEvidence): ParameterValues {
  const uses = ownUses(evidence.uses);
  const seen = realValues(evidence);
  const own =
    evidence.default && evidence.default.kind !== "any" ? [...seen, evidence.default] : seen;
  const incoming = trustedCallers(context, evidence, own, uses);
  const known = [...own, ...incoming, ...replacements(context, uses, own)];
  const isOptional = known.some(allowsNone) || uses.some((use) => isNoneTest(use) && !use.stored);
  let type = withoutNone(merge(context, uses, [...known, ...testedClasses(context, uses, known)]));
  const hasLittleEvidence = type.kind === "never" || isUnknown(type);
  if (hasLittleEvidence && !isOptional) {
    const isUsable = (each: Term) => isInformative(each) && supports(context.classes, each, uses);
    type = withoutNone(merge(context, uses, evidence.seenInFailures().filter(isUsable)));
  } else if (isOpaqueElement(evidence, type, uses)) type = ANY;
  const rule = seen.length ? "observed" : incoming.length ? "callers" : "default";
  return { own, known, type, isOptional, hasLittleEvidence, rule };
}

/** A join that names a base class only if it has every member that the body uses. */
export function merge({ classes }: Context, uses: readonly Use[], terms: readonly Term[]): Term {
  const memberUses = uses.filter(({ kind }) => kind === "member");
  const allowsBase = (name: TypeName) => supports(classes, instance(name), memberUses);
  return asCalled(classes, join(classes, terms, { allowsBase }), uses);
}

/** A plain `object()` that is not the default is a test's stand-in for a value. */
export function realValues({ seen }: ParameterEvidence): Term[] {
  return seen.filter((type) => !isUnknown(type) && !isInstanceOf(type, "builtins:object"));
}

function isNoneTest(use: Use): boolean {
  return use.kind === "tested" && use.against.kind === "none";
}

/** A key or value of a container class, of several kinds, which the class never looks into. */
function isOpaqueElement(
  { methodName = "" }: ParameterEvidence,
  type: Term,
  uses: readonly Use[],
): boolean {
  if (type.kind !== "union" || !servesAnyValue(methodName)) return false;
  const isIndex = type.members.some((member) => isInstanceOf(member, "builtins:slice"));
  const looksInto = (use: Use) =>
    use.kind === "passed"
      ? use.basis === "declared" && isInformative(use.to)
      : use.kind === "member" || use.kind === "tested";
  return !isIndex && !uses.some(looksInto);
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
  const handlesNone = uses.some(
    (use) => use.kind === "condition" || use.kind === "replaced" || isNoneTest(use),
  );
  const hasExplicit = evidence.incoming.some(
    ({ type, isExplicit }) => isExplicit && isInformative(type),
  );
  return evidence.incoming.flatMap(({ type, isExplicit }) =>
    membersOf(type).filter((member) => {
      if (member.kind === "none")
        return isExplicit
          ? type.kind === "none" || handlesNone
          : handlesNone && !values.length && uses.some(({ stored }) => !stored);
      if (!isInformative(member) || !supports(classes, member, uses)) return false;
      if (!values.length) return isExplicit || !hasExplicit;
      if (evidence.seenInFailures().some((refused) => sameType(refused, member))) return false;
      const isWider = values.some((value) => admits(classes, member, value, { covariant: true }));
      return isExplicit || (isWider && member.kind !== "callable");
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
