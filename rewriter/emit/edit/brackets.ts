/** Where a one-line expression can be broken: inside its brackets, and before the `|` of a union. */
import type { Piece } from "./edits.ts";
import { block, type Doc, group, ifBroken, joined, LINE } from "./layout.ts";
import { hasLineBreak } from "./text-buffer.ts";

const TOKENS = /("""|'''|"|')(?:\\.|(?!\1)[^\\])*\1|[()[\]{}]|, *| \| |[^()[\]{},"' ]+|./gsu;
const CLOSERS = new Set([")", "]", "}"]);

export interface Breakable {
  readonly doc: Doc;
  /** What it is on the outside. `bracketed` ends with brackets that hold something. */
  readonly shape: "atom" | "union" | "comprehension" | "bracketed";
}

export function breakable(piece: Piece): Breakable {
  if (hasLineBreak(piece.text)) return { doc: piece, shape: "atom" };
  const tokens = [...piece.text.matchAll(TOKENS)].map(({ 0: text, index }) => ({
    ...piece,
    text,
    ...(piece.origin !== undefined && { origin: piece.origin + index }),
  }));
  // The tokens know nothing of a lambda's commas, nor of an f-string with its own quotes inside.
  const isOpaque = ({ text }: Piece, index: number) =>
    (text === "lambda" &&
      tokens
        .slice(index)
        .find((it) => /[:,]/.test(it.text))
        ?.text.startsWith(",")) ||
    (/^["']/.test(text) && text.split("{").length !== text.split("}").length);
  if (tokens.some(isOpaque)) return { doc: piece, shape: "atom" };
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
    let isComprehension = false;
    for (let token = this.#peek(); token; token = this.#peek()) {
      if (CLOSERS.has(token.text) || (token.text.startsWith(",") && !isComprehension)) break;
      isComprehension ||= token.text === "for";
      const isAfterAsync = this.#tokens[this.#next - 2]?.text === "async";
      if (
        isComprehension &&
        /^(for|if)$/.test(token.text) &&
        !isAfterAsync &&
        this.#tokens[this.#next - 1]?.text === " "
      )
        parts.splice(-1, 1, LINE);
      const follows = /[\w)\]"']$/.test(this.#tokens[this.#next - 1]?.text ?? "");
      this.#next++;
      const opens = /^[([{]$/.test(token.text);
      shape = opens && !CLOSERS.has(this.#peek()?.text ?? "") ? "bracketed" : "atom";
      isUnion ||= token.text === " | ";
      if (opens) parts.push(this.#brackets(token, follows));
      else parts.push(token.text === " | " ? [LINE, "| "] : token);
    }
    if (isComprehension) return { doc: group(parts), shape: "comprehension" };
    return isUnion ? { doc: group(parts), shape: "union" } : { doc: parts, shape };
  }

  #peek(): Piece | undefined {
    return this.#tokens[this.#next];
  }

  /** Arguments and indexes may share one line inside broken brackets; the items of a display may not. */
  #brackets(open: Piece, isTrailer: boolean): Doc {
    const items: Doc[] = [];
    let endsWithComma = false;
    let isComprehension = false;
    while (!this.isDone && !CLOSERS.has(this.#peek()?.text ?? "")) {
      const { doc, shape } = this.item();
      items.push(doc);
      isComprehension ||= shape === "comprehension";
      endsWithComma = this.#peek()?.text.startsWith(",") ?? false;
      if (endsWithComma) this.#next++;
    }
    const close = this.#tokens[this.#next++] ?? "";
    if (!items.length) return [open, close];
    const takesComma = items.length > 1 || (!isTrailer && !isComprehension && open.text !== "(");
    const body = [
      joined(items, [",", LINE]),
      endsWithComma ? "," : takesComma ? ifBroken(",") : "",
    ];
    return group([open, block(isTrailer ? group(body) : body), close]);
  }
}
