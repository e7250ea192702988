/**
 * Spares the guard most of its parsing. A function body that the new text has verbatim, as whole
 * lines, is replaced by `pass`; if that then parses as the same function's body, so would the real one.
 */
import type { ParsedText } from "../../python/source/module.ts";
import type { FunctionDef, Span } from "../../python/source/syntax.ts";
import { functionsOf } from "../../python/source/walk.ts";
import { TextBuffer } from "./text-buffer.ts";

export interface ElidedText {
  readonly text: string;
  /** For each function of the old text whose body was left out, where its `pass` starts. */
  readonly stubs: ReadonlyMap<FunctionDef, number>;
  /** The parts of the old text that were left out, in order. */
  readonly omitted: readonly Span[];
}

/** Shorter bodies are cheap to parse, and too easily taken for one another. */
const SHORTEST_BODY = 60;
/** How much longer than in the old text the stretch between two bodies may be. */
const SLACK = 4096;

export function wholeText(text: string): ElidedText {
  return { text, stubs: new Map(), omitted: [] };
}

export function elideBodies(before: ParsedText, text: string): ElidedText {
  const buffer = new TextBuffer(before, 0);
  const stubs = new Map<FunctionDef, number>();
  const omitted: Span[] = [];
  let elided = "";
  let reached = 0;
  for (const { def } of functionsOf(before)) {
    const first = def.body[0]?.start ?? def.end;
    const passed = omitted.at(-1)?.end ?? 0;
    if (
      def.start < passed ||
      def.end - first < SHORTEST_BODY ||
      !buffer.endsLine(def.header.colon + 1)
    )
      continue;
    // With the line ends on both sides.
    const [start, end] = [buffer.lineStart(first) - 1, buffer.lineEnd(def.end)];
    const lines = before.text.slice(start, end + 1);
    const found = text.slice(reached, reached + 2 * (end - passed) + SLACK).indexOf(lines);
    if (found < 0 || end === before.text.length) continue;
    elided += text.slice(reached, reached + found + first - start);
    stubs.set(def, elided.length);
    elided += "pass";
    omitted.push({ start: first, end });
    reached += found + end - start;
  }
  return { text: elided + text.slice(reached), stubs, omitted };
}
