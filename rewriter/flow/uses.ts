/** What code gives to a node of the flow graph, and what it does with the node's value. */
import type { Term } from "../types/term.ts";

/** Who says what type a parameter or variable has. The standard library's are wider than people write. */
export type Basis = "declared" | "inferred" | "standard";

/** One thing that code does with a value. */
export type Action =
  /** Given to a parameter or stored in a variable, whose type is `to`. */
  | {
      readonly kind: "passed";
      readonly to: Term;
      readonly basis: Basis;
      readonly callee?: string;
      /** To a method of a generic container, whose parameter takes whatever the container holds. */
      readonly isElement?: boolean;
      /** For a parameter whose type is inferred: what its function does with it in turn. */
      readonly onward?: Onward;
    }
  /** A member is read; syntax counts as its special method, so a `for` loop is `__iter__`. */
  | {
      readonly kind: "member";
      readonly name: string;
      readonly key?: Term;
      readonly constant?: string;
    }
  /** With `leadingArguments`, by a nested function that passes these and then its own `*args, **kwargs`. */
  | {
      readonly kind: "called";
      readonly arguments?: readonly Term[];
      readonly isTested: boolean;
      readonly leadingArguments?: readonly Term[];
    }
  /** Spread into a call; `as` is the part of a ParamSpec that the callee takes it for. */
  | { readonly kind: "forwarded"; readonly byName: boolean; readonly as?: Term }
  /** The body raises for any value but these. */
  | { readonly kind: "restricted"; readonly to: readonly Term[] }
  /** By `isinstance`, a class pattern or `is None`. With `isRefused`, only in order to raise. */
  | {
      readonly kind: "tested";
      readonly against: Term;
      /** For `hasattr`, and `getattr` with a default. */
      readonly member?: string;
      readonly isRefused?: boolean;
    }
  /** Another value takes its place: `x = x or []`, `if x is None: x = 0`. */
  | { readonly kind: "replaced"; readonly by: Term }
  /** Compared or combined with a value of this type. */
  | {
      readonly kind: "operand";
      readonly operator: string;
      readonly other: Term;
      /** The other operand is written out. */
      readonly isConstant?: boolean;
      readonly constants?: readonly Term[];
    }
  /** `raises`: a `raise` is reached by values that failed a class test. */
  | { readonly kind: "condition" | "returned" | "raises" }
  /** To code that is not followed, or with `isKept` into a container or an attribute. */
  | { readonly kind: "escapes"; readonly isKept?: boolean };

export const KEPT: Action = { kind: "escapes", isKept: true };

export interface Onward {
  /** Of the node, so that a recursion can be cut short. */
  readonly id: number;
  readonly name: string;
  readonly functionName: string;
  uses(): readonly Use[];
  /** The docstring gives the type. */
  readonly isDocumented: boolean;
}

export type Use = Action & {
  /** Done only after an `isinstance` test, so to some of its values. */
  readonly guarded?: boolean;
  /** Guarded, and done to the values that failed the tests. */
  readonly otherwise?: boolean;
  /** Done in a loop, so perhaps more than once. */
  readonly inLoop?: boolean;
  /** Done by a nested function or a lambda, so later, and perhaps more than once. */
  readonly deferred?: boolean;
  /** Done to an element of the value, or to what calling it gave, not to the value. */
  readonly onElement?: boolean;
  /** Done to the attribute in which the value was stored. */
  readonly stored?: boolean;
};

/** A value that the source hands over. */
export interface Incoming {
  readonly type: Term;
  /** Stated outright, by a constant, a constructor or a parameter, not worked out from other guesses. */
  readonly isExplicit?: boolean;
  /** A library declares that it calls this callback so. */
  readonly isRequired?: boolean;
  /** The id of the parameter or variable that it comes from, whole or in part. */
  readonly from?: number;
  /** A constant's literal type, or a dictionary display's record. */
  readonly exact?: Term;
}

/** One successful call: the arguments by parameter name, and what it returned or yielded. */
export interface Example {
  argument(name: string): Term | undefined;
  readonly result: Term;
}

/**
 * Where a parameter's values come from: `stated` by a call in the project's source, `indirect` from
 * a call of the project that only the run shows, or else from `outside`, as from tests and scripts.
 */
export type Supply = "stated" | "indirect" | "outside";
