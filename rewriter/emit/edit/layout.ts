/** Breaks lines as Black and ruff do: a group stays on one line if it fits, outermost first. */
import type { Piece } from "./edits.ts";
import { widthOf } from "./text-buffer.ts";

export type Doc =
  | string
  | Piece
  | readonly Doc[]
  | { readonly kind: "group"; readonly body: Doc; readonly isBroken: boolean }
  | { readonly kind: "indent" | "if-broken"; readonly body: Doc }
  /** A line break in a broken group, and `flat` otherwise. */
  | { readonly kind: "line"; readonly flat: string }
  /** Takes no room, as a `# noqa` comment does not. */
  | { readonly kind: "zeroWidth"; readonly piece: Piece };

export const LINE: Doc = { kind: "line", flat: " " };
export const SOFT_LINE: Doc = { kind: "line", flat: "" };

export function group(body: Doc, isBroken = false): Doc {
  return { kind: "group", body, isBroken };
}

export function ifBroken(body: Doc): Doc {
  return { kind: "if-broken", body };
}

/** On indented lines of its own if the enclosing group is broken. */
export function block(body: Doc): Doc {
  return [{ kind: "indent", body: [SOFT_LINE, body] }, SOFT_LINE];
}

export function joined(items: readonly Doc[], separator: Doc): Doc[] {
  return items.flatMap((item, index) => (index ? [separator, item] : [item]));
}

/** In parentheses only if it must be broken. */
export function parenthesizedIfBroken(body: Doc): Doc {
  return group([ifBroken("("), block(body), ifBroken(")")]);
}

export interface Frame {
  readonly lineLength: number;
  /** The width of what is on the first line already. */
  readonly column: number;
  readonly indent: string;
  readonly indentUnit: string;
  readonly newline: string;
}

interface Step {
  readonly doc: Doc;
  readonly indent: string;
  readonly isBroken: boolean;
}

const isList = (doc: Doc): doc is readonly Doc[] => Array.isArray(doc);

export function layOut(whole: Doc, frame: Frame): Piece[] {
  const pieces: Piece[] = [];
  let { column } = frame;
  const write = (piece: Piece): void => {
    const lines = piece.text.split(/\r\n?|\n/);
    column = (lines.length > 1 ? 0 : column) + widthOf(lines.at(-1) ?? "");
    pieces.push(piece);
  };
  const steps: Step[] = [{ doc: whole, indent: frame.indent, isBroken: true }];
  for (let step = steps.pop(); step; step = steps.pop()) {
    const { doc, indent, isBroken } = step;
    if (typeof doc === "string") write({ text: doc });
    else if (isList(doc))
      steps.push(...doc.map((part) => ({ doc: part, indent, isBroken })).reverse());
    else if (!("kind" in doc)) write(doc);
    else if (doc.kind === "zeroWidth") pieces.push(doc.piece);
    else if (doc.kind === "line") write({ text: isBroken ? frame.newline + indent : doc.flat });
    else if (doc.kind === "group") {
      const flat = { doc: doc.body, indent, isBroken: false };
      const staysFlat =
        !doc.isBroken && (!isBroken || fits(flat, steps, frame.lineLength - column));
      steps.push({ ...flat, isBroken: !staysFlat });
    } else if (doc.kind === "indent")
      steps.push({ doc: doc.body, indent: indent + frame.indentUnit, isBroken });
    else if (isBroken) steps.push({ doc: doc.body, indent, isBroken });
  }
  return pieces;
}

/** Whether the step, and what follows up to the first chance of a break, has room. */
function fits(first: Step, rest: readonly Step[], width: number): boolean {
  let room = width;
  /** Nothing while the line goes on. */
  const measure = (doc: Doc, isBroken: boolean): boolean | undefined => {
    if (isList(doc)) {
      for (const part of doc) {
        const verdict = measure(part, isBroken);
        if (verdict !== undefined) return verdict;
      }
      return undefined;
    }
    if (typeof doc === "string" || !("kind" in doc)) {
      const [line = "", ...more] = (typeof doc === "string" ? doc : doc.text).split(/[\r\n]/);
      room -= widthOf(line);
      if (room < 0) return false;
      return more.length ? isBroken : undefined;
    }
    if (doc.kind === "zeroWidth") return undefined;
    if (doc.kind === "line") return isBroken || measure(doc.flat, false);
    if (doc.kind === "group" && doc.isBroken && !isBroken) return false;
    return doc.kind === "if-broken" && !isBroken ? undefined : measure(doc.body, isBroken);
  };
  let verdict = measure(first.doc, false);
  for (let index = rest.length - 1; verdict === undefined && index >= 0; index--) {
    const step = rest[index];
    if (step) verdict = measure(step.doc, step.isBroken);
  }
  return verdict ?? true;
}
