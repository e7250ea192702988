import type { Hierarchy } from "../types/hierarchy.ts";
import { admits, nominal } from "../types/subtyping.ts";
import { ANY, keyOf, membersOf, sameType, type Term, UNKNOWN, union } from "../types/term.ts";
import {
  alternatives,
  hasVariables,
  type Solution,
  substitute,
  withoutLiterals,
} from "../types/transform.ts";
import type { Signature, SignatureParameter, Typed } from "./typed.ts";

export interface GivenArgument {
  readonly name?: string;
  readonly star?: "*" | "**";
  readonly value: Typed;
  /** The argument's literal type, by which overloads are told apart. */
  readonly literal?: Term;
}

export interface ResolvedCall {
  readonly result: Term;
  readonly signature?: Signature;
  readonly pairs: readonly Pair[];
  /** Several overloads fit, so the parameters say little about the arguments. */
  readonly isAmbiguous: boolean;
}

type Pair = readonly [GivenArgument, SignatureParameter];

/** Picks the overload that a checker would, and solves its type variables. */
export function resolveCall(
  classes: Hierarchy,
  signatures: readonly Signature[],
  given: readonly GivenArgument[],
): ResolvedCall {
  const all = signatures.map((signature) => ({ signature, ...pairUp(signature, given) }));
  const fitting =
    all.length === 1
      ? all
      : all.filter(
          ({ pairs, isComplete }) =>
            isComplete &&
            pairs.every(([arg, { type }]) => admits(classes, type, arg.literal ?? arg.value.type)),
        );
  const [best] = fitting;
  if (!best) return { result: commonResult(signatures), pairs: [], isAmbiguous: true };
  const result = solvedResult(classes, best.signature, best.pairs);
  const isVague = given.some(
    ({ value, star }) => star || alternatives(value.type).some(({ kind }) => kind === "any"),
  );
  const isAmbiguous = isVague && fitting.length > 1;
  const differs =
    isAmbiguous &&
    fitting.some((f) => !sameType(solvedResult(classes, f.signature, f.pairs), result));
  return {
    result: differs ? UNKNOWN : result,
    signature: best.signature,
    pairs: best.pairs,
    isAmbiguous,
  };
}

function commonResult([first, ...rest]: readonly Signature[]): Term {
  const agree = first && rest.every(({ result }) => sameType(result, first.result));
  return agree ? substitute(first.result, new Map(), UNKNOWN) : UNKNOWN;
}

function solvedResult(classes: Hierarchy, signature: Signature, pairs: readonly Pair[]): Term {
  if (signature.hasFixedVariables || !hasVariables(signature.result)) return signature.result;
  const solution: Solution = new Map();
  for (const [{ value }, { type }] of pairs) matchTypes(classes, type, value.type, solution);
  const { result } = signature;
  // A decorator factory's variables belong to the function that it returns.
  const staysOpen = result.kind === "callable" && result.parameters?.some(hasVariables);
  return substitute(result, solution, staysOpen ? undefined : UNKNOWN);
}

function pairUp(
  { parameters }: Signature,
  given: readonly GivenArgument[],
): { pairs: Pair[]; isComplete: boolean } {
  const positional = parameters.filter(
    ({ kind }) => kind === "plain" || kind === "positional-only",
  );
  const ofKind = (kind: string) => parameters.find((parameter) => parameter.kind === kind);
  const pairs: Pair[] = [];
  let isComplete = true;
  let isSpread = false;
  let position = 0;
  for (const argument of given) {
    if (argument.star) isSpread = true;
    if (argument.star || (isSpread && !argument.name)) continue;
    const parameter = argument.name
      ? (parameters.find(
          ({ name, kind }) =>
            name === argument.name && (kind === "plain" || kind === "keyword-only"),
        ) ?? ofKind("double-star"))
      : (positional[position++] ?? ofKind("star"));
    if (parameter) pairs.push([argument, parameter]);
    else isComplete = false;
  }
  const isMissing = (parameter: SignatureParameter) =>
    !parameter.optional &&
    !parameter.kind.endsWith("star") &&
    !pairs.some(([, taken]) => taken === parameter);
  return { pairs, isComplete: isComplete && (isSpread || !parameters.some(isMissing)) };
}

/** Adds to `solution` what the variables in `pattern` must be for it to take `actual`. */
export function matchTypes(
  classes: Hierarchy,
  pattern: Term,
  actual: Term,
  solution: Solution,
): void {
  const match = (inner: Term | undefined, given: Term | undefined) => {
    if (inner && given) matchTypes(classes, inner, given, solution);
  };
  if (pattern.kind === "variable") {
    const given = withoutLiterals(actual);
    const chosen = pattern.constraints?.find(
      (option) => given.kind !== "any" && admits(classes, option, given),
    );
    const earlier = solution.get(keyOf(pattern));
    solution.set(keyOf(pattern), union([...(earlier ? [earlier] : []), chosen ?? given]));
    return;
  }
  if (pattern.kind === "alias") match(pattern.target, actual);
  if (!hasVariables(pattern)) return;
  for (const given of alternatives(actual)) {
    if (pattern.kind === "union") {
      const options = membersOf(pattern).toSorted(
        (a, b) => Number(a.kind === "variable") - Number(b.kind === "variable"),
      );
      match(
        options.find((option) => admits(classes, option, given)),
        given,
      );
    } else if (pattern.kind === "class" && given.kind === "class") match(pattern.of, given.of);
    else if (pattern.kind === "tuple" && given.kind === "tuple") {
      for (const [index, item] of pattern.items.entries()) match(item, given.items[index]);
    } else if (pattern.kind === "callable") {
      if (pattern.rest) solution.set(keyOf(pattern.rest), UNKNOWN);
      match(
        pattern.result,
        given.kind === "class" ? given.of : given.kind === "callable" ? given.result : undefined,
      );
    } else if (pattern.kind === "instance") {
      const actualClass = nominal(given);
      const seenAs = actualClass && viewAs(classes, actualClass, pattern.name);
      for (const [index, arg] of pattern.args.entries())
        match(arg, given.kind === "any" ? given : seenAs?.[index]);
    }
  }
}

/** typeshed's structural protocols, by the nominal class that gives their arguments. */
const STRUCTURAL: Readonly<Record<string, string>> = {
  "_typeshed:SupportsNext": "typing:Iterator",
  "_typeshed:SupportsAnext": "typing:AsyncIterator",
  "_typeshed:SupportsKeysAndGetItem": "typing:Mapping",
  "_typeshed:SupportsItems": "typing:Mapping",
  "_typeshed:SupportsLenAndGetItem": "typing:Sequence",
};

function viewAs(
  classes: Hierarchy,
  actual: NonNullable<ReturnType<typeof nominal>>,
  name: string,
): readonly Term[] | undefined {
  const args = classes.upcast(actual, STRUCTURAL[name] ?? name)?.args;
  return args?.length ? args : args && [ANY];
}
