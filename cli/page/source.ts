/** A module's text, coloured, with a button on each slot. */
import type { PageModule, PageSlot } from "./data.ts";
import { element } from "./dom.ts";

const KEYWORDS =
  "False None True and as assert async await break class continue def del elif else except finally for from global if import in is lambda nonlocal not or pass raise return try while with yield";

// Only for colour: a wrong guess costs nothing, and the page needs no parser.
const TOKENS = new RegExp(
  [
    "(?<comment>#.*)",
    String.raw`(?<string>(?:\b[rbuftRBUFT]{1,2})?(?:(?<long>"""|''')(?:\\[^]|[^\\])*?\k<long>|(?<short>["'])(?:\\[^]|[^\\\r\n])*?\k<short>))`,
    String.raw`(?<keyword>\b(?:${KEYWORDS.replaceAll(" ", "|")})\b)`,
    String.raw`(?<name>(?<=\b(?:def|class) )[\p{L}\p{N}_]+)`,
    String.raw`(?<number>\b\d[\w.]*)`,
  ].join("|"),
  "gu",
);

interface Piece {
  readonly start: number;
  readonly end: number;
  make(text: string): HTMLElement;
}

function colouredPieces(text: string): Piece[] {
  return [...text.matchAll(TOKENS)].map(({ index, groups = {}, 0: token }) => {
    const kind = Object.keys(groups).find((name) => groups[name] !== undefined) ?? "";
    const make = (part: string) => element("span", { class: kind }, part);
    return { start: index, end: index + token.length, make };
  });
}

export interface Listing {
  readonly content: HTMLElement;
  readonly marks: readonly { readonly slot: PageSlot; readonly node: HTMLElement }[];
}

export function listing(module: PageModule): Listing {
  const { text } = module;
  const changed = new Set(module.changedLines);
  const content = element("div", { class: "source card" });
  const marks = new Map<PageSlot, HTMLElement>();
  let lineCount = 0;
  const startLine = () => {
    const kind = changed.has(lineCount) ? "line changed" : "line";
    const number = String(module.lineNumbers[lineCount++] || "+");
    return content.appendChild(element("div", { class: kind, "data-number": number }));
  };
  let line = startLine();
  let cursor = 0;
  const emit = (end: number, make: (part: string) => Node | string = (part) => part) => {
    if (end <= cursor) return;
    for (const [index, part] of text
      .slice(cursor, end)
      .split(/\r\n?|\n/)
      .entries()) {
      if (index > 0) line = startLine();
      if (part) line.append(make(part));
    }
    cursor = end;
  };
  const pieces = colouredPieces(text).reverse();
  const emitColoured = (end: number) => {
    for (let piece = pieces.at(-1); piece && piece.start < end; piece = pieces.at(-1)) {
      emit(piece.start);
      emit(Math.min(piece.end, end), piece.make);
      if (piece.end > end) break;
      pieces.pop();
    }
    emit(end);
  };
  for (const slot of module.slots.toSorted((a, b) => a.start - b.start)) {
    emitColoured(slot.start);
    emit(slot.end, (part) => {
      const attributes = { type: "button", class: `mark ${slot.status}`, title: slot.slot };
      const node = element("button", attributes, part);
      if (!marks.has(slot)) marks.set(slot, node);
      return node;
    });
  }
  emitColoured(text.replace(/(\r\n?|\n)$/, "").length);
  return { content, marks: [...marks].map(([slot, node]) => ({ slot, node })) };
}
