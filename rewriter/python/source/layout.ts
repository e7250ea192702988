/**
 * Applies Python's rules for lines, brackets, strings and indentation, which tree-sitter follows
 * only roughly: it ends a block at a bracketed line that is indented less, stumbles over some
 * escapes and format specifications, and accepts much that Python refuses.
 *
 * The result is a text of the same length in which comments and the text of strings are blank and
 * each logical line is one physical line.
 */
import type { Dialect } from "./dialect.ts";
import { Indentation } from "./indentation.ts";
import { TextFault } from "./messages.ts";
import type { Span } from "./syntax.ts";

export interface Line extends Span {
  /** How many blocks it lies in. */
  readonly depth: number;
}

export interface Layout {
  readonly plain: string;
  readonly comments: Span[];
  /** Logical lines, from their first token to their line end. */
  readonly lines: Line[];
}

/** Python's own limit. */
const MAX_BRACKETS = 200;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

const NOTABLE = /[^\w \t\f.,;=+\-*/%&|^~<>@]/g;
const BLANK = /[ \t\f]*/y;
const REST_OF_LINE = /[^\r\n]*/y;
const PREFIX = /(?<![\w\x80-\uffff])(?:[rubft]|r[bft]|[ubft]r)$/i;
const STRING_STOP = /["'\\\r\n]/g;
const TEMPLATE_STOP = /["'\\\r\n{}]/g;

function matchEnd(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex : from;
}

/** The offset of the next character that `pattern` matches, or the text's length. */
function search(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.test(text) ? pattern.lastIndex - 1 : text.length;
}

interface Quoted {
  readonly start: number;
  readonly quote: string;
  readonly isRaw: boolean;
  readonly isTemplate: boolean;
}

class Scanner {
  readonly #text: string;
  readonly #dialect: Dialect;
  readonly #comments: Span[] = [];
  readonly #brackets: number[] = [];
  #plain = "";
  /** How much of the text `#plain` covers. */
  #copied = 0;
  #inBackticks = false;

  constructor(text: string, dialect: Dialect) {
    this.#text = text;
    this.#dialect = dialect;
  }

  scan(): Layout {
    const text = this.#text;
    const lines: Line[] = [];
    const indentation = new Indentation(this.#dialect);
    for (let at = 0; at < text.length; at++) {
      let start = matchEnd(BLANK, text, at);
      if (text[start] === "#") at = this.#comment(start);
      else if (start === text.length || text[start] === "\n" || text[start] === "\r") at = start;
      else {
        const margin = text.slice(at, start);
        const respelled = indentation.enter(margin, start);
        if (respelled !== margin) this.#put(at, respelled);
        const commentsBefore = this.#comments.length;
        at = this.#code(start);
        const last = this.#comments.length > commentsBefore ? this.#comments.at(-1) : undefined;
        let end = last?.end === at ? last.start : at;
        while (end > start && " \t\f\\\r\n".includes(text.charAt(end - 1))) end--;
        while (start < end && " \t\f\\\r\n".includes(text.charAt(start))) start++;
        if (start < end) lines.push({ start, end, depth: indentation.depth });
        indentation.leave(text.slice(start, end), start);
      }
      if (text[at] === "\r" && text[at + 1] !== "\n") this.#put(at, "\n");
    }
    indentation.finish();
    this.#put(text.length, "");
    return { plain: this.#plain, comments: this.#comments, lines };
  }

  #put(start: number, replacement: string): void {
    this.#plain += this.#text.slice(this.#copied, start) + replacement;
    this.#copied = start + replacement.length;
  }

  #blank(start: number, end: number): number {
    if (end > start) this.#put(start, " ".repeat(end - start));
    return end;
  }

  #comment(start: number): number {
    const end = matchEnd(REST_OF_LINE, this.#text, start);
    this.#comments.push({ start, end });
    return this.#blank(start, end);
  }

  /** Scans to the end of the logical line, or of the expression in an f-string's field. */
  #code(from: number): number {
    const text = this.#text;
    const brackets = this.#brackets;
    const fieldDepth = brackets.length;
    for (let at = search(NOTABLE, text, from); at < text.length; at = search(NOTABLE, text, at)) {
      const character = text.charAt(at);
      const endsField = fieldDepth > 0 && brackets.length === fieldDepth;
      switch (character) {
        case "\n":
        case "\r":
          if (!brackets.length) return at;
          at = this.#blank(at, at + 1);
          break;
        case "(":
        case "[":
        case "{":
          this.#open(at++);
          break;
        case ")":
        case "]":
        case "}":
          if (endsField && character === "}") return at;
          this.#close(at++);
          break;
        case ":":
          if (endsField) return at;
          at++;
          break;
        case "!":
          if (endsField && text[at + 1] !== "=") return at;
          at++;
          break;
        case '"':
        case "'":
          at = this.#string(at);
          break;
        case "#":
          at = this.#comment(at);
          break;
        case "\\":
          at = this.#continuation(at);
          break;
        case "`":
          this.#dialect.onlyPython2("backticks", at);
          this.#inBackticks = !this.#inBackticks;
          this.#put(at++, this.#inBackticks ? "[" : "]");
          break;
        default:
          at = this.#nameCharacter(at);
      }
    }
    const open = brackets.at(-1);
    if (open !== undefined) throw new TextFault(`"${text[open]}" is never closed`, open);
    return text.length;
  }

  #open(at: number): void {
    if (this.#brackets.push(at) > MAX_BRACKETS)
      throw new TextFault(`more than ${MAX_BRACKETS} brackets are open`, at, "file-too-deep");
  }

  #close(at: number): void {
    const text = this.#text;
    const open = this.#brackets.pop();
    if (open === undefined) throw new TextFault(`"${text[at]}" closes nothing`, at);
    if (CLOSERS[text.charAt(open)] !== text[at])
      throw new TextFault(`"${text[open]}" is closed by "${text[at]}"`, open);
  }

  #continuation(at: number): number {
    const text = this.#text;
    const end = at + (text.startsWith("\r\n", at + 1) ? 3 : 2);
    if (end < text.length && (text[at + 1] === "\n" || text[at + 1] === "\r"))
      return this.#blank(at, end);
    const what =
      end < text.length
        ? "a backslash outside a string must end its line"
        : "the file ends after a backslash";
    throw new TextFault(what, at);
  }

  #nameCharacter(at: number): number {
    const end = matchEnd(/\p{XID_Continue}/uy, this.#text, at);
    if (end > at) {
      this.#dialect.onlyPython3("a non-ASCII name", at);
      return end;
    }
    const code = this.#text.codePointAt(at) ?? 0;
    const character = String.fromCodePoint(code);
    const number = `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
    const shown = /[\p{C}\p{Z}]/u.test(character)
      ? `invisible character ${number}`
      : `character "${character}" (${number})`;
    throw new TextFault(`the ${shown} is not allowed outside strings and comments`, at);
  }

  #string(start: number): number {
    const text = this.#text;
    const mark = text.charAt(start);
    const quote = text[start + 1] === mark && text[start + 2] === mark ? mark.repeat(3) : mark;
    const prefix =
      text.charCodeAt(start - 1) > 65
        ? (PREFIX.exec(text.slice(Math.max(0, start - 3), start))?.[0] ?? "")
        : "";
    const quoted = { start, quote, isRaw: /r/i.test(prefix), isTemplate: /[ft]/i.test(prefix) };
    return this.#literalText(start + quote.length, quoted, false) + quote.length;
  }

  /** Blanks up to the closing quote, or to the brace that ends a format specification. */
  #literalText(from: number, quoted: Quoted, isFormat: boolean): number {
    const text = this.#text;
    const { quote, isRaw, isTemplate } = quoted;
    const stop = isTemplate ? TEMPLATE_STOP : STRING_STOP;
    let run = from;
    for (let at = search(stop, text, from); at < text.length; at = search(stop, text, at)) {
      const character = text[at];
      const next = text[at + 1];
      if (character === "\\") {
        if (isTemplate && !isRaw && text.startsWith("N{", at + 1))
          at = Math.max(at + 2, text.indexOf("}", at) + 1);
        else if (isTemplate && (next === "{" || next === "}")) at++;
        else at += text.startsWith("\r\n", at + 1) ? 3 : 2;
      } else if (character === "{" || character === "}") {
        if (character === "}" && isFormat) return this.#blank(run, at);
        if (next === character && !isFormat) at += 2;
        else if (character === "}") throw new TextFault('a single "}" in an f-string', at);
        else {
          this.#blank(run, at);
          at = run = this.#field(at, quoted);
        }
      } else if (text.startsWith(quote, at)) {
        if (isFormat) throw new TextFault('"{" is never closed in an f-string', at);
        return this.#blank(run, at);
      } else if (quote.length === 1 && !isFormat && (character === "\n" || character === "\r"))
        break;
      else at++;
    }
    throw new TextFault("a string is never closed", quoted.start);
  }

  /** From an f-string's `{` to just past its `}`. */
  #field(open: number, quoted: Quoted): number {
    const text = this.#text;
    this.#open(open);
    let at = this.#code(open + 1);
    if (text[at] === "!") {
      const end = matchEnd(/![rsa]\s*(?=[:}])/y, text, at);
      if (end === at) throw new TextFault("an f-string's conversion must be !r, !s or !a", at);
      at = this.#blank(at, end);
    }
    if (text[at] === ":") {
      // With a blank after it, the colon of `{x:=5}` is not taken for a walrus.
      at = this.#literalText(at + 1, quoted, true);
    }
    this.#close(at);
    return at + 1;
  }
}

export function readLayout(text: string, dialect: Dialect): Layout {
  const nul = text.indexOf("\0");
  if (nul >= 0) throw new TextFault("the file has a null byte", nul);
  return new Scanner(text, dialect).scan();
}
