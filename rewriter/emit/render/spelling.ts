/** A type whose names have been chosen, and its text with no more quotes than Python needs. */

import { literalText, otherQuote, type Quote } from "../../types/literal-text.ts";
import type { TermOf } from "../../types/term.ts";

/** What the object behind a name can do when Python evaluates it. Each includes those before. */
export const Power = {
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

export type Power = (typeof Power)[keyof typeof Power];

export function weakest(...powers: Power[]): Power {
  return Math.min(...powers) as Power;
}

export interface Name {
  readonly kind: "name";
  readonly text: string;
  readonly power: Power;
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
  obstacle(spelling: Spelling, needed: Power = Power.bound): Spelling | undefined {
    if (!this.#standsBare(spelling, needed)) return spelling;
    for (const part of partsOf(spelling)) {
      const found = this.obstacle(part, Power.argument);
      if (found) return found;
    }
    return undefined;
  }

  /** Nothing where a part that needs quotes holds text that checkers refuse inside them. */
  text(spelling: Spelling, needed: Power = Power.bound): string | undefined {
    const quote = this.#quote;
    if (!this.#standsBare(spelling, needed)) return this.#quoted(spelling);
    const parts = new Map(partsOf(spelling).map((part) => [part, this.text(part, Power.argument)]));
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
  #standsBare(spelling: Spelling, needed: Power): boolean {
    switch (spelling.kind) {
      case "name":
        return spelling.power >= needed;
      case "subscript":
        return (
          spelling.head.power === Power.subscriptable &&
          spelling.args.every((arg) => !isSpecial(arg) || this.#standsBare(arg, Power.argument))
        );
      case "union":
        return (
          this.#hasPipe && spelling.items.every((item) => this.#standsBare(item, Power.operand))
        );
      case "verbatim":
        return needed < Power.operand || spelling.text === "None";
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
