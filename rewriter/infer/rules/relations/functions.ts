import { localised } from "../../../types/localise.ts";
import { admits } from "../../../types/subtyping.ts";
import {
  ANY,
  builtin,
  GENERIC,
  sameType,
  type Term,
  type TypeVariable,
} from "../../../types/term.ts";
import { allowsNone, alternatives } from "../../../types/transform.ts";
import type { Context } from "../../evidence.ts";
import { elementUses, isOpaque, namedMembers, ownUses } from "../requirements.ts";
import {
  chooseVariable,
  type RelatedParameter,
  type Relation,
  type SignatureEvidence,
} from "./relation.ts";
import { outerKey } from "./type-positions.ts";

const ANY_CALLABLE: Term = { kind: "callable", result: ANY };

function only(name: string, type: Term, relate = (result: Term) => result): Relation {
  return { parameters: new Map([[name, type]]), relate };
}

export function decoratorRelation(
  context: Context,
  evidence: SignatureEvidence,
  { name, type, uses: all }: RelatedParameter,
): Relation | undefined {
  const { classes } = context;
  const uses = ownUses(all);
  const calls = uses.filter((use) => use.kind === "called").filter(({ stored }) => !stored);
  const members = alternatives(type);
  const isFunction = members.some(({ kind }) => kind === "callable") && !allowsNone(type);
  const isClass = type.kind === "class";
  const cast = evidence.exits.find(
    (exit) => exit.kind === "variable" && !isInScope(context, evidence, exit),
  );
  if (
    cast?.kind === "variable" &&
    cast.bound &&
    (isFunction || calls.length) &&
    admits(classes, cast, type, { covariant: true })
  )
    return only(name, cast, () => cast);
  if (
    cast?.kind === "variable" &&
    !cast.bound &&
    uses.some(({ kind, stored }) => kind === "returned" && !stored)
  )
    return only(name, cast, () => cast);
  if (evidence.returnsUnchanged === name && (isFunction || isClass) && !calls.length) {
    // A class decorator is tied to the classes that it has met only by what it needs of them.
    const bound = !isClass
      ? ANY_CALLABLE
      : namedMembers(uses).length && type.of.kind === "instance"
        ? type
        : builtin("type");
    const variable = chooseVariable(context, evidence, bound, type);
    return only(name, variable, () => variable);
  }
  const [first] = calls;
  const isWrapped =
    calls.some(({ deferred }) => deferred) &&
    evidence.exits.some(({ kind }) => kind === "callable");
  if (
    !first?.leadingArguments ||
    calls.some(
      ({ leadingArguments }) => leadingArguments?.length !== first.leadingArguments?.length,
    )
  ) {
    if (!isWrapped || allowsNone(type)) return undefined;
    // The wrapper has arguments of its own, and serves any function that takes what it passes.
    const results = elementUses(all);
    const isResultKept = results.length > 0 && results.every(({ kind }) => kind === "returned");
    const result = isResultKept
      ? chooseVariable(context, evidence, undefined, ANY)
      : isOpaque(results)
        ? GENERIC
        : undefined;
    return result && only(name, { kind: "callable", result });
  }
  // The wrapper's own body carries the variables on to the result.
  const result = chooseVariable(context, evidence, undefined, ANY);
  if (!context.wants.paramSpecs) return only(name, { kind: "callable", result });
  const rest: TypeVariable = context.moduleNames.typeVariables.find(
    ({ form }) => form === "ParamSpec",
  ) ?? { kind: "variable", form: "ParamSpec", name: "P" };
  return only(name, {
    kind: "callable",
    parameters: first.leadingArguments.map((each) => localised(each, evidence.taken)),
    rest,
    result,
  });
}

/** The function returns what its callback returns, and that differed from call to call. */
export function callbackRelation(
  context: Context,
  evidence: SignatureEvidence,
  { name, type, uses, hasDefault }: RelatedParameter,
): Relation | undefined {
  const results = elementUses(uses);
  const kinds = new Set(evidence.examples.map(({ result }) => outerKey(result)));
  const isReturned =
    results.length > 0 && results.every(({ kind, stored }) => kind === "returned" && !stored);
  if (
    type.kind !== "callable" ||
    hasDefault ||
    !isReturned ||
    kinds.size < 2 ||
    evidence.exits.length
  )
    return undefined;
  const result = chooseVariable(context, evidence, undefined, ANY);
  return only(name, { ...type, result });
}

function isInScope(
  { classVariables }: Context,
  { taken }: SignatureEvidence,
  variable: Term,
): boolean {
  return [...taken, ...classVariables].some((other) => sameType(other, variable));
}
