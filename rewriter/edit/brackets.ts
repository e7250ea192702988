/** Where a one-line expression can be broken: inside its brackets, and before the `|` of a union. */
import type { Piece } from "./edits.ts";
import { block, type Doc, group, ifBroken, joined, LINE } from "./layout.ts";
import { hasLineBreak } from "./page.ts";

const TOKENS = /("""|'''|"|')(?:\\.|(?!\1)[^\\])*\1|[()[\]{}]|, *| \| |[^()[\]{},"' ]+|./gsu;
const CLOSERS = new Set([")", "]", "}"]);

export interface Breakable {
  readonly doc: Doc;
  /** What it is on the outside. `bracketed` ends with brackets that hold something. */
  readonly shape: "atom" | "union" | "bracketed";
}

export function breakable(piece: Piece): Breakable {
  // Commas that separate no items, and text that has its line breaks already, stay as they are.
  if (hasLineBreak(piece.text) || /\b(lambda|for)\b|\b[rR]?[fFtT][rR]?["']/.test(piece.text))
    return { doc: piece, shape: "atom" };
  const tokens = [...piece.text.matchAll(TOKENS)].map(({ 0: text, index }) => ({
    ...piece,
    text,
    ...(piece.origin !== undefined && { origin: piece.origin + index }),
  }));
  const reader = new Reader(tokens);
  const whole = reader.item();
  return reader.isDone ? whole : { doc: piece, shape: "atom" };
}

class Reader {
  readonly #tokens: readonly Piece[];
  #next = 0;

  constructor(tokens: readonly Piece[]) {
    this.#tokens = tokens;
  }

  get isDone(): boolean {
    return this.#next >= this.#tokens.length;
  }

  /** Up to a comma or a closing bracket. */
  item(): Breakable {
    const parts: Doc[] = [];
    let shape: Breakable["shape"] = "atom";
    let isUnion = false;
    for (let token = this.#peek(); token; token = this.#peek()) {
      if (CLOSERS.has(token.text) || token.text.startsWith(",")) break;
      const follows = /[\w)\]"']$/.test(this.#tokens[this.#next - 1]?.text ?? "");
      this.#next++;
      const opens = /^[([{]$/.test(token.text);
      shape = opens && !CLOSERS.has(this.#peek()?.text ?? "") ? "bracketed" : "atom";
      isUnion ||= token.text === " | ";
      if (opens) parts.push(this.#brackets(token, follows));
      else parts.push(token.text === " | " ? [LINE, "| "] : token);
    }
    return isUnion ? { doc: group(parts), shape: "union" } : { doc: parts, shape };
  }

  #peek(): Piece | undefined {
    return this.#tokens[this.#next];
  }

  /** Arguments and indexes may share one line inside broken brackets; the items of a display may not. */
  #brackets(open: Piece, isTrailer: boolean): Doc {
    const items: Doc[] = [];
    let endsWithComma = false;
    while (!this.isDone && !CLOSERS.has(this.#peek()?.text ?? "")) {
      items.push(this.item().doc);
      endsWithComma = this.#peek()?.text.startsWith(",") ?? false;
      if (endsWithComma) this.#next++;
    }
    const close = this.#tokens[this.#next++] ?? "";
    if (!items.length) return [open, close];
    const takesComma = items.length > 1 || (!isTrailer && open.text !== "(");
    const body = [
      joined(items, [",", LINE]),
      endsWithComma ? "," : takesComma ? ifBroken(",") : "",
    ];
    return group([open, block(isTrailer ? group(body) : body), close]);
  }
}
