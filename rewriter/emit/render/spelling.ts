/** A type whose names have been chosen, and its text with no more quotes than Python needs. */

import { literalText, otherQuote, type Quote } from "../../types/literal-text.ts";
import type { TermOf } from "../../types/term.ts";

/** What the object behind a name can do when Python evaluates it. Each includes those before. */
export const Capability = {
  /** The name is not bound yet, or only for checkers. */
  unbound: 0,
  /** It may be any object, such as what an unknown class decorator returns. */
  bound: 1,
  /** `typing` takes it as an argument. */
  argument: 2,
  /** It works with `|`. */
  operand: 3,
  subscriptable: 4,
} as const;

export type Capability = (typeof Capability)[keyof typeof Capability];

export function weakest(...capabilities: Capability[]): Capability {
  return Math.min(...capabilities) as Capability;
}

export interface Name {
  readonly kind: "name";
  readonly text: string;
  readonly capability: Capability;
  /** A ParamSpec or the like, for which a string cannot stand in among arguments. */
  readonly isSpecial?: boolean;
}

export type Spelling =
  | Name
  | { readonly kind: "subscript"; readonly head: Name; readonly args: readonly Spelling[] }
  | { readonly kind: "union" | "list"; readonly items: readonly Spelling[] }
  | { readonly kind: "literal"; readonly term: TermOf<"literal"> }
  /** `None`, `...`, `()` and text that is not ours to change. */
  | { readonly kind: "verbatim"; readonly text: string };

export function verbatim(text: string): Spelling {
  return { kind: "verbatim", text };
}

function print(spelling: Spelling, quote: Quote, inner: (part: Spelling) => string): string {
  switch (spelling.kind) {
    case "subscript":
      return `${spelling.head.text}[${spelling.args.map(inner).join(", ")}]`;
    case "list":
      return `[${spelling.items.map(inner).join(", ")}]`;
    case "union":
      return spelling.items.map(inner).join(" | ");
    case "literal":
      return literalText(spelling.term, quote);
    default:
      return spelling.text;
  }
}

/** For a place that Python never evaluates. */
export function plainText(spelling: Spelling, quote: Quote): string {
  return print(spelling, quote, (part) => plainText(part, quote));
}

/** Decides what must be quoted where Python evaluates an annotation. */
export class Evaluation {
  readonly #hasPipe: boolean;
  readonly #quote: Quote;

  /** `hasPipe`: whether types have `|` at run time. */
  constructor(hasPipe: boolean, quote: Quote) {
    this.#hasPipe = hasPipe;
    this.#quote = quote;
  }

  /** The first part that could not be evaluated as it stands. */
  unevaluablePart(spelling: Spelling, needed: Capability = Capability.bound): Spelling | undefined {
    if (!this.#standsBare(spelling, needed)) return spelling;
    for (const part of partsOf(spelling)) {
      const found = this.unevaluablePart(part, Capability.argument);
      if (found) return found;
    }
    return undefined;
  }

  /** Nothing where a part that needs quotes holds text that checkers refuse inside them. */
  text(spelling: Spelling, needed: Capability = Capability.bound): string | undefined {
    const quote = this.#quote;
    if (!this.#standsBare(spelling, needed)) return this.#quoted(spelling);
    const parts = new Map(
      partsOf(spelling).map((part) => [part, this.text(part, Capability.argument)]),
    );
    if ([...parts.values()].includes(undefined)) return undefined;
    return print(spelling, quote, (part) => parts.get(part) ?? "");
  }

  #quoted(spelling: Spelling): string | undefined {
    for (const quote of [this.#quote, otherQuote(this.#quote)]) {
      const text = plainText(spelling, otherQuote(quote));
      if (!text.includes(quote) && !/[\\\r\n]/.test(text)) return quote + text + quote;
    }
    return undefined;
  }

  /** Whether its outermost layer can go without quotes. */
  #standsBare(spelling: Spelling, needed: Capability): boolean {
    switch (spelling.kind) {
      case "name":
        return spelling.capability >= needed;
      case "subscript":
        return (
          spelling.head.capability === Capability.subscriptable &&
          spelling.args.every(
            (arg) => !isSpecial(arg) || this.#standsBare(arg, Capability.argument),
          )
        );
      case "union":
        return (
          this.#hasPipe &&
          spelling.items.every((item) => this.#standsBare(item, Capability.operand))
        );
      case "verbatim":
        return needed < Capability.operand || spelling.text === "None";
      default:
        return true;
    }
  }
}

function isSpecial(spelling: Spelling): boolean {
  const name = spelling.kind === "subscript" ? spelling.head : spelling;
  if (name.kind !== "name") return false;
  return (
    name.isSpecial === true || (spelling.kind === "subscript" && spelling.args.some(isSpecial))
  );
}

function partsOf(spelling: Spelling): readonly Spelling[] {
  if (spelling.kind === "subscript") return spelling.args;
  return spelling.kind === "union" || spelling.kind === "list" ? spelling.items : [];
}
