/** Edits as data, with every offset relative to the original text, and the sweep that applies them. */
import type { Span } from "../../python/source/syntax.ts";

export interface Piece {
  readonly text: string;
  /** Where the same text stands in the original, if it is only being moved. */
  readonly origin?: number;
  /** What it was written for. The result tells where each owner's text ended up. */
  readonly owner?: object;
}

export interface Edit extends Span {
  readonly pieces: readonly Piece[];
}

export type Content = string | Piece | readonly Content[];

export function piecesOf(content: Content, found: Piece[] = []): Piece[] {
  if (typeof content === "string") found.push({ text: content });
  else if ("text" in content) found.push(content);
  else for (const part of content) piecesOf(part, found);
  return found;
}

export function textOf(content: Content): string {
  if (typeof content === "string") return content;
  return "text" in content ? content.text : content.map(textOf).join("");
}

export function replace({ start, end }: Span, ...content: Content[]): Edit {
  return { start, end, pieces: piecesOf(content) };
}

export function insert(offset: number, ...content: Content[]): Edit {
  return replace({ start: offset, end: offset }, content);
}

export function copy(text: string, start: number, end: number): Piece {
  return { text: text.slice(start, end), origin: start };
}

/** A stretch of the new text that the original has too. */
interface Kept {
  readonly at: number;
  readonly origin: number;
  readonly length: number;
}

export class Edited {
  readonly text: string;
  /** From the first piece of each owner to its last. */
  readonly spans = new Map<object, Span>();
  readonly #kept: Kept[] = [];

  /** Insertions at one offset keep their order. Overlapping edits are a fault of the caller. */
  constructor(original: string, edits: readonly Edit[]) {
    let text = "";
    const add = ({ text: added, origin, owner }: Piece): void => {
      const at = text.length;
      text += added;
      if (origin !== undefined) this.#kept.push({ at, origin, length: added.length });
      if (owner)
        this.spans.set(owner, { start: this.spans.get(owner)?.start ?? at, end: text.length });
    };
    let reached = 0;
    for (const { start, end, pieces } of edits.toSorted(
      (a, b) => a.start - b.start || a.end - b.end,
    )) {
      if (start < reached) throw new Error(`Two edits overlap at offset ${start}.`);
      add(copy(original, reached, start));
      pieces.forEach(add);
      reached = end;
    }
    add(copy(original, reached, original.length));
    this.text = text;
  }

  /** Added text maps to where it was put. */
  toOriginal(offset: number): number {
    let [low, high] = [0, this.#kept.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.#kept[middle]?.at ?? 0) <= offset) low = middle;
      else high = middle;
    }
    const { at = 0, origin = 0, length = 0 } = this.#kept[low] ?? {};
    return origin + Math.min(offset - at, length);
  }

  /** Removed text maps to the end of what came before it. */
  fromOriginal(offset: number): number {
    let nearest: Kept | undefined;
    for (const kept of this.#kept) {
      if (kept.origin <= offset && kept.origin >= (nearest?.origin ?? 0)) nearest = kept;
    }
    return nearest ? nearest.at + Math.min(offset - nearest.origin, nearest.length) : 0;
  }
}
