/** The parts of a `def` header as they are written, comments included. */
import { cached } from "../../python/memoize.ts";
import type { FunctionDef, Parameter, Span } from "../../python/source/syntax.ts";
import type { TextBuffer } from "./text-buffer.ts";

/** A parameter, or a `/` or `*`. Its span takes in any parentheses at its end. */
export interface Item extends Span {
  readonly parameter?: Parameter;
  /** Comments on lines of their own. */
  readonly above: Span[];
  readonly after: Span[];
}

export interface Header {
  readonly items: readonly Item[];
  readonly hasTrailingComma: boolean;
  readonly afterOpen?: Span;
  readonly beforeClose: readonly Span[];
  readonly afterColon?: Span;
  /** The result's annotation, with any parentheses around it. */
  readonly returns?: Span;
  /** A comment splits a parameter from its default or annotation, so its lines must stay. */
  readonly hasInnerComment: boolean;
}

const headers = new WeakMap<FunctionDef, Header>();

export function headerOf(buffer: TextBuffer, def: FunctionDef): Header {
  return cached(headers, def, () => readHeader(buffer, def));
}

function readHeader(buffer: TextBuffer, def: FunctionDef): Header {
  const { text } = buffer;
  const { open, close, colon } = def.header;
  const items: (Item & { end: number })[] = [];
  let above: Span[] = [];
  let afterOpen: Span | undefined;
  let isInItem = false;
  let depth = 0;
  for (let at = open + 1; at < close; ) {
    const character = text[at] ?? "";
    const parameter = isInItem ? undefined : def.parameters.find(({ start }) => start === at);
    const last = items.at(-1);
    let end = Math.max(parameter?.end ?? 0, at + 1);
    if (character === "#") {
      end = buffer.lineEnd(at);
      if (buffer.startsLine(at) || last?.after.length) above.push({ start: at, end });
      else if (last) last.after.push({ start: at, end });
      else afterOpen = { start: at, end };
    } else if (character === "," && depth <= 0) isInItem = false;
    else if (!/[\s\\]/.test(character)) {
      // Python 2 has tuples among parameters.
      if (!parameter)
        depth = Math.max(0, depth + Number(character === "(") - Number(character === ")"));
      if (isInItem && last) {
        last.end = end;
        last.after.length = 0;
      } else items.push({ start: at, end, parameter, above, after: [] });
      above = [];
      isInItem = true;
    }
    at = end;
  }
  const arrow = /^[\s\\]*->[\s\\]*/.exec(text.slice(close + 1, colon));
  return {
    items,
    hasTrailingComma: items.length > 0 && !isInItem,
    afterOpen,
    beforeClose: above,
    afterColon: buffer.commentAfter(colon + 1),
    hasInnerComment: items.some((item) => hasInnerComment(text, item)),
    returns: arrow ? trimmed(text, close + 1 + arrow[0].length, colon) : undefined,
  };
}

function hasInnerComment(text: string, item: Item): boolean {
  const { annotation, value } = partsOf(text, item);
  const head = text.slice(item.start, value ? value.start + 1 : item.end);
  return head.includes("#") && (!annotation || /#[^"']*[\r\n]/.test(head));
}

function trimmed(text: string, start: number, end: number): Span {
  return { start, end: start + text.slice(start, end).replace(/[\s\\]+$/, "").length };
}

/** A parameter's inline annotation and its default, each with any parentheses around it. */
export function partsOf(text: string, item: Item): { annotation?: Span; value?: Span } {
  const { parameter } = item;
  if (!parameter) return {};
  const inline = parameter.annotation?.form === "inline" ? parameter.annotation : undefined;
  const skip = (pattern: RegExp, from: number) =>
    from + (pattern.exec(text.slice(from, item.end))?.[0].length ?? 0);
  const equals = parameter.default
    ? skip(/^(?:#[^\r\n]*|[^=#])*/, inline?.end ?? parameter.nameEnd)
    : item.end;
  return {
    annotation: inline && trimmed(text, skip(/^[^:]*:[\s\\]*/, parameter.nameEnd), equals),
    value: parameter.default && { start: skip(/^=[\s\\]*/, equals), end: item.end },
  };
}

/** Whether what follows a header's colon on its line is only `...`. */
export function isStubBody(rest: string): boolean {
  return /^\s*\.\.\.\s*(#|$)/.test(rest);
}
