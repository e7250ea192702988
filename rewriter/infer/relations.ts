/**
 * Type variables, for a result that follows an argument. A run that saw only one type shows no
 * relation, so there the source must: the function hands back what it was given, untouched.
 */
import type { Hierarchy } from "../types/hierarchy.ts";
import { admits, nominal } from "../types/subtyping.ts";
import {
  ANY,
  BYTES,
  distinct,
  keyOf,
  membersOf,
  STR,
  sameType,
  type Term,
  type TypeVariable,
  union,
} from "../types/term.ts";
import {
  allowsNone,
  alternatives,
  hasVariables,
  optional,
  withoutNone,
} from "../types/transform.ts";
import type { Context, Example, Use } from "./evidence.ts";
import { join } from "./join.ts";
import { localised } from "./localise.ts";
import { elementUses, isOpaque, ownUses } from "./needs.ts";

export interface SignatureEvidence {
  readonly parameters: readonly {
    readonly name: string;
    readonly type: Term;
    readonly uses: readonly Use[];
  }[];
  readonly examples: readonly Example[];
  /** The parameter that every `return` hands back as it came, if there is one. */
  readonly handsBack?: string;
  /** What the function returns by the source, which may be cast to one of the project's variables. */
  readonly exits: readonly Term[];
  /** Variables that an enclosing function has taken. */
  readonly taken: readonly TypeVariable[];
}

/** A place inside a type: the type itself, what iterating it gives, or the class of `type[...]`. */
interface Lens {
  /** With `isItem`, of one recorded argument, where a string or a dictionary is iterable too. */
  get(classes: Hierarchy, type: Term, isItem?: boolean): Term | undefined;
  put(classes: Hierarchy, type: Term, variable: Term): Term;
}

const WHOLE: Lens = {
  get: (_, type) => type,
  put: (_, type, variable) => (allowsNone(type) ? optional(variable) : variable),
};

const isText = (term: Term) => sameType(term, STR) || sameType(term, BYTES);

const ELEMENT: Lens = {
  get(classes, type, isItem) {
    const elements = alternatives(withoutNone(type)).map((member) => {
      const actual = nominal(member);
      if (!actual || (!actual.args.length && !isItem)) return undefined;
      if (!isItem && classes.lineage(actual.name).includes("typing:Mapping")) return undefined;
      return (
        classes.upcast(actual, "typing:Iterable") ?? classes.upcast(actual, "typing:AsyncIterable")
      )?.args[0];
    });
    return elements.length && elements.every((each) => each !== undefined)
      ? union(elements)
      : undefined;
  },
  put: (_, type, variable) =>
    union(
      alternatives(type).map((member) => {
        const actual = member.kind === "none" ? undefined : nominal(member);
        return actual ? { ...actual, args: [variable, ...actual.args.slice(1)] } : member;
      }),
    ),
};

const CLASS: Lens = {
  get: (_, type) => (type.kind === "class" ? type.of : undefined),
  put: (_, __, of) => ({ kind: "class", of }),
};

export interface Relation {
  /** New types by parameter name. */
  readonly parameters: ReadonlyMap<string, Term>;
  /** Puts the variable into a result type in which the source did not carry it through. */
  relate(result: Term): Term;
}

export function findRelation(context: Context, evidence: SignatureEvidence): Relation | undefined {
  const { classes } = context;
  for (const { name, type, uses } of evidence.parameters) {
    if (hasVariables(type)) continue;
    const relation =
      decoratorRelation(context, evidence, name, type, ownUses(uses)) ??
      callbackRelation(context, evidence, name, type, uses);
    if (relation) return relation;
    for (const from of [CLASS, WHOLE, ELEMENT]) {
      const current = from.get(classes, type);
      const to =
        current &&
        [WHOLE, ELEMENT].find((lens) =>
          variesTogether(classes, evidence.examples, name, from, lens),
        );
      if (!to) continue;
      const values = evidence.examples.flatMap(
        (example) => from.get(classes, example.argument(name) ?? ANY, true) ?? [],
      );
      const seen = withoutNone(join(classes, values));
      const needs = from === ELEMENT ? elementUses(uses) : from === WHOLE ? uses : [];
      const isTextPair = membersOf(seen).length === 2 && membersOf(seen).every(isText);
      const bound =
        seen.kind === "instance" && (from === CLASS || !isOpaque(needs)) ? seen : undefined;
      if (!isTextPair && !bound && !isOpaque(needs)) continue;
      // A subclass that survives a few string methods or a visitor is no promise.
      if (from === WHOLE && bound && evidence.handsBack !== name) continue;
      const isReturned = uses.some(({ kind, stored }) => kind === "returned" && !stored);
      if (from === WHOLE && !isTextPair && !isReturned && to === WHOLE) continue;
      if (from !== CLASS && seen.kind !== "any" && seen.kind !== "union" && from !== to) continue;
      const variable =
        isTextPair && !isOpaque(needs) ? ANY_STR : chooseVariable(context, evidence, bound, seen);
      const partners = evidence.parameters.filter(
        (other) =>
          other.name !== name &&
          !hasVariables(other.type) &&
          (variesTogether(classes, evidence.examples, other.name, WHOLE, to) ||
            (to === WHOLE && !bound && isFallback(other.uses))),
      );
      return {
        parameters: new Map([
          [name, from.put(classes, type, variable)],
          ...partners.map(
            (other) => [other.name, WHOLE.put(classes, other.type, variable)] as const,
          ),
        ]),
        relate: (result) =>
          hasVariables(result) || (to !== WHOLE && !to.get(classes, result))
            ? result
            : to.put(classes, result, variable),
      };
    }
  }
  return undefined;
}

const ANY_CALLABLE: Term = { kind: "callable", result: ANY };

function only(name: string, type: Term, relate = (result: Term) => result): Relation {
  return { parameters: new Map([[name, type]]), relate };
}

function decoratorRelation(
  context: Context,
  evidence: SignatureEvidence,
  name: string,
  type: Term,
  uses: readonly Use[],
): Relation | undefined {
  const { classes } = context;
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
  if (evidence.handsBack === name && (isFunction || isClass) && !calls.length) {
    const variable = chooseVariable(context, evidence, isClass ? type : ANY_CALLABLE, type);
    return only(name, variable, () => variable);
  }
  const [first] = calls;
  if (!first?.relays || calls.some(({ relays }) => relays?.length !== first.relays?.length))
    return undefined;
  // The wrapper's own body carries the variables on to the result.
  const result = chooseVariable(context, evidence, undefined, ANY);
  if (!context.wants.paramSpecs) return only(name, { kind: "callable", result });
  const rest: TypeVariable = context.vocabulary.typeVariables.find(
    ({ form }) => form === "ParamSpec",
  ) ?? { kind: "variable", form: "ParamSpec", name: "P" };
  return only(name, {
    kind: "callable",
    parameters: first.relays.map((each) => localised(each, evidence.taken)),
    rest,
    result,
  });
}

/** The function returns what its callback returns, and that differed from call to call. */
function callbackRelation(
  context: Context,
  evidence: SignatureEvidence,
  name: string,
  type: Term,
  uses: readonly Use[],
): Relation | undefined {
  const results = elementUses(uses);
  const kinds = new Set(evidence.examples.map(({ result }) => outerKey(result)));
  const isReturned =
    results.length > 0 && results.every(({ kind, stored }) => kind === "returned" && !stored);
  if (type.kind !== "callable" || !isReturned || kinds.size < 2 || evidence.exits.length)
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

const ANY_STR: TypeVariable = {
  kind: "variable",
  form: "TypeVar",
  name: "AnyStr",
  definedAs: "typing:AnyStr",
  constraints: [STR, BYTES],
};

/** In every call the result's part was among the argument's, and there were two kinds at least. */
function variesTogether(
  classes: Hierarchy,
  examples: readonly Example[],
  name: string,
  from: Lens,
  to: Lens,
): boolean {
  const kinds = new Set<string>();
  for (const example of examples) {
    const argument = example.argument(name);
    const [given, got] = [
      argument && from.get(classes, argument, true),
      to.get(classes, example.result),
    ];
    if (example.result.kind === "none" || example.result.kind === "any" || argument?.kind === "any")
      continue;
    if (!given || !got) return false;
    const results = membersOf(got).filter(({ kind }) => kind !== "any");
    const keys = new Set(membersOf(given).map(keyOf));
    if (!results.every((each) => keys.has(keyOf(each))) && !keys.has("?")) return false;
    if (results.length && !keys.has("?")) kinds.add(distinct(results).map(outerKey).sort().join());
  }
  return kinds.size > 1;
}

/** Like the `default` of `dict.get`, it is only ever handed back. */
function isFallback(uses: readonly Use[]): boolean {
  return uses.length > 0 && uses.every(({ kind, onElement }) => kind === "returned" && !onElement);
}

function outerKey(term: Term): string {
  return nominal(term)?.name ?? term.kind;
}

/** The project's own variable where one fits, else a new one. */
function chooseVariable(
  context: Context,
  { taken }: SignatureEvidence,
  bound: Term | undefined,
  seen: Term,
): TypeVariable {
  const { classes, vocabulary, classVariables } = context;
  const reserved = [...taken, ...classVariables];
  const free = vocabulary.typeVariables.filter(
    (variable) =>
      variable.form === "TypeVar" &&
      !variable.constraints &&
      !/_(co|contra)$/.test(variable.name) &&
      !reserved.some((other) => sameType(other, variable)),
  );
  const fits = (variable: TypeVariable) =>
    bound
      ? !!variable.bound &&
        admits(classes, variable.bound, seen, { covariant: true }) &&
        (bound.kind !== "instance" || admits(classes, bound, variable.bound))
      : !variable.bound;
  const stem = !bound
    ? "T"
    : bound.kind === "instance"
      ? `${bound.name.replace(/.*[:.]_*/, "")}T`
      : bound.kind === "class"
        ? "ClassT"
        : "F";
  const name = reserved.some((other) => other.name === stem)
    ? `${stem}${reserved.length + 1}`
    : stem;
  return free.find(fits) ?? { kind: "variable", form: "TypeVar", name, ...(bound && { bound }) };
}
