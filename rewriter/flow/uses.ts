/** What code gives to a node of the flow graph, and what it does with the node's value. */
import type { Term } from "../types/term.ts";

/** Who says what type a parameter or variable has. The standard library's are wider than people write. */
export type Basis = "declared" | "inferred" | "standard";

/** One thing that code does with a value. */
export type Action =
  /** Incoming to a parameter or stored in a variable, whose type is `to`. */
  | { readonly kind: "passed"; readonly to: Term; readonly basis: Basis; readonly callee?: string }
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
export interface Incoming {
  readonly type: Term;
  /** Stated outright, by a constant, a constructor or a parameter, not worked out from other guesses. */
  readonly isExplicit?: boolean;
  /** A constant's literal type, or a dictionary display's record. */
  readonly exact?: Term;
}

/** One successful call: the arguments by parameter name, and what it returned or yielded. */
export interface Example {
  argument(name: string): Term | undefined;
  readonly result: Term;
}
