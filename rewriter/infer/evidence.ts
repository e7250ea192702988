/** All that the rules may know about a slot: what ran, and what the source says. */
import type { Hierarchy } from "../types/hierarchy.ts";
import type { Term, TermOf, TypeName, TypeVariable } from "../types/term.ts";

/** Who says what type a parameter or variable has. The standard library's are wider than people write. */
export type Basis = "declared" | "inferred" | "standard";

/** One thing that code does with a value. */
export type Action =
  /** Given to a parameter or stored in a variable, whose type is `to`. */
  | { readonly kind: "passed"; readonly to: Term; readonly basis: Basis; readonly callee?: string }
  /** A member is read; syntax counts as its special method, so a `for` loop is `__iter__`. */
  | {
      readonly kind: "member";
      readonly name: string;
      readonly key?: Term;
      readonly constant?: string;
    }
  /** With `relays`, by a nested function that passes these and then its own `*args, **kwargs`. */
  | {
      readonly kind: "called";
      readonly arguments?: readonly Term[];
      readonly isTested: boolean;
      readonly relays?: readonly Term[];
    }
  /** Spread into a call; `as` is the part of a ParamSpec that the callee takes it for. */
  | { readonly kind: "forwarded"; readonly byName: boolean; readonly as?: Term }
  /** The body raises for any value but these. */
  | { readonly kind: "restricted"; readonly to: readonly Term[] }
  /** By `isinstance`, a class pattern or `is None`. */
  | { readonly kind: "tested"; readonly against: Term }
  /** Another value takes its place: `x = x or []`, `if x is None: x = 0`. */
  | { readonly kind: "replaced"; readonly by: Term }
  /** Compared or combined with a value of this type. */
  | {
      readonly kind: "operand";
      readonly operator: string;
      readonly other: Term;
      readonly constants?: readonly Term[];
    }
  | { readonly kind: "condition" | "returned" | "escapes" };

export type Use = Action & {
  /** Done only after an `isinstance` test, so to some of its values. */
  readonly guarded?: boolean;
  /** Done to an element of the value, or to what calling it gave, not to the value. */
  readonly onElement?: boolean;
  /** Done to the attribute in which the value was stored. */
  readonly stored?: boolean;
};

/** A value that the source hands over. */
export interface Given {
  readonly type: Term;
  /** Stated outright, by a constant, a constructor or a parameter, not worked out from other guesses. */
  readonly isFirm?: boolean;
  /** A constant's literal type, or a dictionary display's record. */
  readonly exact?: Term;
}

export interface ParameterEvidence {
  readonly name: string;
  readonly methodName?: string;
  readonly isVariadic: boolean;
  /** `**kwargs` */
  readonly isKeywords: boolean;
  /** Of a function that other modules are meant to call. */
  readonly isPublic: boolean;
  /** The evidence is pooled with that of overrides, none of which saw all of it. */
  readonly isDivided: boolean;
  /** In calls that succeeded. */
  readonly seen: readonly Term[];
  /** The same, with literal types and records where the run kept texts and keys. */
  exactSeen(): readonly Term[];
  seenInFailures(): readonly Term[];
  readonly default?: Term;
  /** By the project's own calls, whether they ran or not. */
  readonly fed: readonly Given[];
  readonly uses: readonly Use[];
  /** What the methods that this one overrides declare. */
  readonly inherited: readonly Term[];
  /** What Python's data model fixes, as for the operand of `__eq__`. */
  readonly conventional?: Term;
  /** The type of the property that this parameter sets. */
  readonly property?: Term;
  /** The types that parameters of this name have elsewhere in the project, commonest first. */
  namesakes(): readonly Tally[];
}

export interface Tally {
  readonly type: Term;
  readonly count: number;
}

export interface ResultEvidence {
  readonly functionName: string;
  readonly form: "function" | "generator" | "async-generator";
  /** The class of a method. */
  readonly owner?: TypeName;
  readonly seen: readonly Term[];
  /** The type of each way out, from the source; unknown where that cannot be told. */
  readonly exits: readonly Given[];
  exactSeen(): readonly Term[];
  readonly yields: Flow;
  readonly sends: readonly Term[];
  /** The body uses what a `yield` gives back. */
  readonly receives: boolean;
  /** Abstract, or only raising `NotImplementedError`, or with an empty body in a protocol. */
  readonly isPlaceholder: boolean;
  readonly inherited: readonly { readonly type: Term; readonly declared: boolean }[];
  readonly overriders: readonly Term[];
}

export interface Flow {
  readonly seen: readonly Term[];
  readonly written: readonly Given[];
}

/** One successful call: the arguments by parameter name, and what it returned or yielded. */
export interface Example {
  argument(name: string): Term | undefined;
  readonly result: Term;
}

/** The names that a module already has. */
export interface Vocabulary {
  /** Whether the module imports or defines this class. */
  mentions(name: TypeName): boolean;
  /** Those that say more than a plain class would. */
  readonly aliases: readonly TermOf<"alias">[];
  /** The alias, perhaps with `None`, that means exactly this. */
  aliasFor(meaning: Term): Term | undefined;
  readonly typeVariables: readonly TypeVariable[];
  readonly typedDicts: readonly TypeName[];
}

export interface Context {
  readonly classes: Hierarchy;
  readonly vocabulary: Vocabulary;
  /** The type parameters of the enclosing class. */
  readonly classVariables: readonly TypeVariable[];
  /** Forms that are written only on request, or only for some target versions. */
  readonly wants: {
    readonly literals: boolean;
    readonly typedDicts: boolean;
    readonly paramSpecs: boolean;
  };
}
