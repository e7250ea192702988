/**
 * `module:Qual.Name`, where the source or stub defines it: `builtins:list`, `typing:Iterable`,
 * `_io:StringIO`, `shop.cart:Cart.Line`. How it is spelled and imported is up to `emit/`.
 */
export type TypeName = string;

export interface TypeVariable {
  readonly kind: "variable";
  readonly form: "TypeVar" | "ParamSpec";
  /** For a new variable, only the name wished for. */
  readonly name: string;
  /** Absent for a variable that the rewrite must define, or one declared in PEP 695 brackets. */
  readonly definedAs?: TypeName;
  /** Declared in PEP 695 brackets that the source already has. */
  readonly inScope?: boolean;
  /** It may be left out of a class's arguments. */
  readonly hasDefault?: boolean;
  readonly bound?: Term;
  readonly constraints?: readonly Term[];
}

export type Term =
  /** With `unknown`, nothing was found out, so any other evidence takes its place.
   * With `generic`, the code serves values of any type, and what a run happened to show must not. */
  | { readonly kind: "any"; readonly unknown?: true; readonly generic?: true }
  | { readonly kind: "never" | "none" }
  /** `tuple[T, ...]` is `builtins:tuple` with one argument. */
  | { readonly kind: "instance"; readonly name: TypeName; readonly args: readonly Term[] }
  | { readonly kind: "tuple"; readonly items: readonly Term[] }
  /** `type[of]` */
  | { readonly kind: "class"; readonly of: Term }
  /** No `parameters` means `...`; with `rest`, a ParamSpec follows them. */
  | {
      readonly kind: "callable";
      readonly parameters?: readonly Term[];
      readonly rest?: TypeVariable;
      readonly result: Term;
    }
  | { readonly kind: "union"; readonly members: readonly Term[] }
  /** `value` is as in a constant expression: `True`, `-1`, or a string without its quotes. */
  | {
      readonly kind: "literal";
      readonly of: "str" | "bytes" | "int" | "bool";
      readonly value: string;
    }
  /** `Self`, inside the class `owner`. */
  | { readonly kind: "self"; readonly owner: TypeName }
  | TypeVariable
  /** `P.args` or `P.kwargs` */
  | { readonly kind: "spec-part"; readonly of: TypeVariable; readonly part: "args" | "kwargs" }
  /** Written by name; means `target`. */
  | {
      readonly kind: "alias";
      readonly name: TypeName;
      readonly args: readonly Term[];
      readonly target: Term;
    }
  /** A TypedDict that the rewrite must define; `name` is the name wished for. */
  | {
      readonly kind: "record";
      readonly name: string;
      readonly fields: readonly (readonly [key: string, type: Term])[];
    }
  /** `Annotated[of, ...]`, with each note as Python source. */
  | { readonly kind: "annotated"; readonly of: Term; readonly notes: readonly string[] };

export type TermOf<Kind extends Term["kind"]> = Term & { readonly kind: Kind };

export const ANY: Term = { kind: "any" };
export const UNKNOWN: Term = { kind: "any", unknown: true };
export const GENERIC: Term = { kind: "any", generic: true };
export const NEVER: Term = { kind: "never" };
export const NONE: Term = { kind: "none" };

export function instance(name: TypeName, ...args: readonly Term[]): TermOf<"instance"> {
  return { kind: "instance", name, args };
}

export function builtin(name: string, ...args: readonly Term[]): TermOf<"instance"> {
  return { kind: "instance", name: `builtins:${name}`, args };
}

export const OBJECT: Term = builtin("object");
export const BOOL: Term = builtin("bool");
export const INT: Term = builtin("int");
export const FLOAT: Term = builtin("float");
export const STR: Term = builtin("str");
export const BYTES: Term = builtin("bytes");

export function isInstanceOf(term: Term, name: TypeName): boolean {
  return term.kind === "instance" && term.name === name;
}

/** `Line` for `shop.cart:Cart.Line`. */
export function shortName(name: TypeName): string {
  return name.slice(Math.max(name.lastIndexOf("."), name.indexOf(":")) + 1);
}

export function splitName(name: TypeName): [module: string, qualname: string] {
  const colon = name.indexOf(":");
  return [name.slice(0, colon), name.slice(colon + 1)];
}

class ExtendsObject {
  constructor(target: object) {
    // biome-ignore lint/correctness/noConstructorReturn: so that a subclass's fields go on `target`
    return target;
  }
}

/** Keeps a term's key in a private field, which a copy does not take along. A WeakMap is ten times slower. */
class KeyCache extends ExtendsObject {
  readonly #key: string;

  constructor(term: Term) {
    super(term);
    this.#key = computeKey(term);
  }

  static of(term: Term): string {
    return #key in term ? term.#key : new KeyCache(term).#key;
  }
}

/** Equal for equal terms, whatever the order of a union's members. */
export function keyOf(term: Term): string {
  if (term.kind === "instance" && !term.args.length) return term.name;
  if (term.kind === "none" || term.kind === "never") return term.kind;
  return KeyCache.of(term);
}

function list(terms: readonly Term[]): string {
  return `[${terms.map(keyOf).join(",")}]`;
}

function computeKey(term: Term): string {
  switch (term.kind) {
    case "instance":
    case "alias":
      return term.args.length ? term.name + list(term.args) : term.name;
    case "tuple":
      return `tuple${list(term.items)}`;
    case "class":
      return `type[${keyOf(term.of)}]`;
    case "callable":
      return `(${term.parameters ? list(term.parameters) : "..."}${term.rest?.name ?? ""}->${keyOf(term.result)})`;
    case "union":
      return term.members.map(keyOf).sort().join("|");
    case "literal":
      return `${term.of}=${JSON.stringify(term.value)}`;
    case "self":
      return `Self@${term.owner}`;
    case "variable":
      return `~${term.definedAs ?? term.name + list(term.bound ? [term.bound] : (term.constraints ?? []))}`;
    case "spec-part":
      return `${keyOf(term.of)}.${term.part}`;
    case "record":
      return `{${term.fields.map(([key, type]) => `${JSON.stringify(key)}:${keyOf(type)}`).join(",")}}`;
    case "annotated":
      return `${keyOf(term.of)}@${term.notes.join(",")}`;
    case "any":
      return term.unknown ? "?" : term.generic ? "generic" : "any";
    default:
      return term.kind;
  }
}

/** The alternatives of a term: none for `Never`, the term itself unless it is a union. */
export function membersOf(term: Term): readonly Term[] {
  if (term.kind === "union") return term.members;
  return term.kind === "never" ? [] : [term];
}

/** A flat union without repeats, in the order given but with `None` last. */
export function union(terms: readonly Term[]): Term {
  if (terms.length === 1 && terms[0]) return terms[0];
  const found = new Map<string, Term>();
  for (const term of terms) {
    for (const member of membersOf(term)) found.set(keyOf(member), member);
  }
  const hasNone = found.delete("none");
  const members = hasNone ? [...found.values(), NONE] : [...found.values()];
  return members.length > 1 ? { kind: "union", members } : (members[0] ?? NEVER);
}

export function sameType(one: Term, other: Term): boolean {
  return one === other || keyOf(one) === keyOf(other);
}

export function distinct(terms: readonly Term[]): Term[] {
  if (terms.length < 2) return [...terms];
  const found = new Map<string, Term>();
  for (const term of terms) found.set(keyOf(term), term);
  return [...found.values()];
}
