import type { Use } from "../../flow/uses.ts";
import type { Hierarchy } from "../../types/hierarchy.ts";
import { join } from "../../types/join.ts";
import { admits, nominal } from "../../types/subtyping.ts";
import {
  ANY,
  instance,
  isInstanceOf,
  membersOf,
  NEVER,
  sameType,
  type Term,
  type TypeName,
} from "../../types/term.ts";
import { allowsNone, isUnknown, withoutNone } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { testedClasses, untakenBranch } from "./branches.ts";
import { asCalled } from "./callbacks.ts";
import { servesAnyValue } from "./data-model.ts";
import {
  deepUses,
  isInformative,
  isWalkedOnce,
  namedMembers,
  ownUses,
  supports,
} from "./requirements.ts";
import { fillTypeArguments } from "./type-arguments.ts";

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
  /** The body has a branch for values of which nothing is known. */
  readonly hasUnknownBranch: boolean;
  readonly rule: "observed" | "callers" | "default" | "docstring";
}

export function parameterValues(context: Context, evidence: ParameterEvidence): ParameterValues {
  const uses = ownUses(evidence.uses);
  const seen = realValues(evidence);
  const own =
    evidence.default && evidence.default.kind !== "any" ? [...seen, evidence.default] : seen;
  const incoming = trustedCallers(context, evidence, own, uses);
  const fromCode = [
    ...own,
    ...incoming,
    ...replacements(context, uses, own),
    ...realisticDoubles(context, evidence, seen),
  ];
  const documented = documentedValues(context, evidence, fromCode);
  const known = [...fromCode, ...documented];
  const isOptional = known.some(allowsNone) || uses.some((use) => isNoneTest(use) && !use.stored);
  const tested = testedClasses(context, uses, known);
  const branch = untakenBranch(context, uses, known);
  let type = withoutNone(
    merge(context, uses, [
      ...known,
      ...tested,
      ...(branch && branch.kind !== "any" ? [branch] : []),
    ]),
  );
  type = withConvertedItems(context, type, uses);
  const hasLittleEvidence = type.kind === "never" || isUnknown(type);
  if (hasLittleEvidence && !isOptional) {
    const isUsable = (each: Term) => isInformative(each) && supports(context.classes, each, uses);
    type = withoutNone(merge(context, uses, evidence.seenInFailures().filter(isUsable)));
  } else if (isOpaqueElement(evidence, type, uses)) type = ANY;
  const addsToCode = documented.some(
    (each) => !fromCode.some((other) => admits(context.classes, other, each)),
  );
  const rule = addsToCode
    ? "docstring"
    : seen.length
      ? "observed"
      : incoming.length
        ? "callers"
        : "default";
  return {
    own,
    known,
    type,
    isOptional,
    hasLittleEvidence,
    hasUnknownBranch: branch?.kind === "any",
    rule,
  };
}

/** After `if isinstance(x, str): x = parse(x)`, the other branch holds items like those of `parse`. */
function withConvertedItems({ classes }: Context, type: Term, uses: readonly Use[]): Term {
  const converted = uses.flatMap((use) =>
    use.kind === "replaced" && use.guarded && !use.otherwise && !use.stored ? [use.by] : [],
  );
  return converted.length ? fillTypeArguments(classes, type, converted) : type;
}

/** What the docstring promises and the body can cope with. It adds to what ran, and takes nothing away. */
function documentedValues(
  { classes }: Context,
  { documented, uses, seenInFailures }: ParameterEvidence,
  known: readonly Term[],
): Term[] {
  const own = ownUses(uses).filter((use) => use.kind !== "passed" || use.basis !== "inferred");
  const isRefused = (type: Term) =>
    !known.some((each) => admits(classes, type, each)) &&
    seenInFailures().some((each) => sameType(each, type));
  return membersOf(documented ?? NEVER).flatMap((stated) => {
    // "iterable" is often said of what must be walked twice.
    const needsMore =
      isInstanceOf(stated, "typing:Iterable") &&
      !(supports(classes, stated, own) && isWalkedOnce(own));
    const options =
      needsMore && stated.kind === "instance"
        ? ["typing:Collection", "typing:Sequence"].map((name) => ({ ...stated, name }))
        : [stated];
    return (
      options.find(
        (type) =>
          type.kind === "none" ||
          (isInformative(type) && supports(classes, type, own) && !isRefused(type)),
      ) ?? []
    );
  });
}

/** Beside real values from the standard library, a test's subclass of `str` or `dict` is one more. */
function realisticDoubles(
  { classes }: Context,
  { doubles, uses }: ParameterEvidence,
  seen: readonly Term[],
): Term[] {
  const isStandard = (type: Term) =>
    classes.origin(nominal(type)?.name ?? "builtins:object") === "stdlib";
  if (!doubles.length || !seen.some(isInformative) || !seen.every(isStandard)) return [];
  return doubles.filter((double) => fitsAsItIs(classes, double, uses));
}

/** Whether the body would work with what a double looks like, without the members that the test gave it. */
export function fitsAsItIs(classes: Hierarchy, double: Term, uses: readonly Use[]): boolean {
  const deep = deepUses(uses);
  if (double.kind === "callable")
    return deep.some(({ kind }) => kind === "called") && !namedMembers(deep).length;
  return isInformative(double) && double.kind !== "class" && supports(classes, double, deep);
}

/** A join that names a base class only if it has every member that the body uses. */
export function merge({ classes }: Context, uses: readonly Use[], terms: readonly Term[]): Term {
  const isDeclared = (use: Use) =>
    terms.some((term) => isInformative(term) && supports(classes, term, [use]));
  const allowsBase = (name: TypeName) =>
    uses.every(
      (use) =>
        use.kind !== "member" || supports(classes, instance(name), [use]) || !isDeclared(use),
    );
  return asCalled(classes, join(classes, terms, { allowsBase }), uses);
}

/** A plain `object()` is a test's stand-in for a value, unless the body looks out for such a marker. */
export function realValues({ seen, uses }: ParameterEvidence): Term[] {
  const isObject = (type: Term) => isInstanceOf(type, "builtins:object");
  const isSentinel = () =>
    deepUses(uses).some(
      (use) => use.kind === "operand" && /^(is|==|!=)/.test(use.operator) && isObject(use.other),
    );
  return seen.filter((type) => !isUnknown(type) && (!isObject(type) || isSentinel()));
}

function isNoneTest(use: Use): boolean {
  return use.kind === "tested" && use.against.kind === "none" && !use.isRefused;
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
  return evidence.incoming.flatMap(({ type, isExplicit, isRequired }) =>
    membersOf(type).filter((member) => {
      if (member.kind === "none")
        return isExplicit
          ? type.kind === "none" || handlesNone || isRequired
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
