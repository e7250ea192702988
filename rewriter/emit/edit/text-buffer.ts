/** A module's text as lines: their ends, indentation, comments and width. */
import { eastAsianWidth } from "get-east-asian-width";
import { lineAt, type ParsedText } from "../../python/source/module.ts";
import type { Span, Stmt } from "../../python/source/syntax.ts";

/** In columns, as formatters count them. */
export function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let width = 0;
  for (const character of text.replace(/[\p{Mn}\p{Me}\p{Cf}]/gu, "")) {
    width += character === "\t" ? 4 : eastAsianWidth(character.codePointAt(0) ?? 0);
  }
  return width;
}

export function hasLineBreak(text: string): boolean {
  return /[\r\n]/.test(text);
}

/** A comment for a tool. It applies to its own line, and formatters let it overhang. */
export function isPragma(comment: string): boolean {
  return /^#\s*(noqa|nosec|(type|pyright|pylint|flake8|ruff|isort|ty|pyrefly):)/i.test(comment);
}

export class TextBuffer {
  readonly source: ParsedText;
  readonly text: string;
  readonly lineLength: number;
  #indentUnit?: string;

  constructor(source: ParsedText, lineLength: number) {
    this.source = source;
    this.text = source.text;
    this.lineLength = lineLength;
  }

  slice({ start, end }: Span): string {
    return this.text.slice(start, end);
  }

  lineStart(offset: number): number {
    return this.source.lineStarts[lineAt(this.source, offset) - 1] ?? 0;
  }

  /** The end of the text, on a last line without a line end. */
  nextLineStart(offset: number): number {
    return this.source.lineStarts[lineAt(this.source, offset)] ?? this.text.length;
  }

  /** Before the line end. */
  lineEnd(offset: number): number {
    let end = this.nextLineStart(offset);
    while (end > offset && hasLineBreak(this.text[end - 1] ?? "")) end--;
    return end;
  }

  /** The line end in use here, since a file may mix them. */
  newline(offset: number): string {
    const own = this.text.slice(this.lineEnd(offset), this.nextLineStart(offset));
    return own || (/\r\n?|\n/.exec(this.text)?.[0] ?? "\n");
  }

  /** A form feed starts the count of indentation again. */
  indent(offset: number): string {
    const line = this.text.slice(this.lineStart(offset), this.lineEnd(offset));
    return /^(?:[ \t]*\f)*([ \t]*)/.exec(line)?.[1] ?? "";
  }

  startsLine(offset: number): boolean {
    return /^[ \t\f]*$/.test(this.text.slice(this.lineStart(offset), offset));
  }

  /** Whether only a comment follows on the line, and perhaps a needless semicolon. */
  endsLine(offset: number): boolean {
    return /^[ \t\f;]*(#|$)/.test(this.text.slice(offset, this.lineEnd(offset)));
  }

  /** The comment that follows directly on the same line. */
  commentAfter(offset: number): Span | undefined {
    const end = this.lineEnd(offset);
    const gap = /^[ \t\f;]*(?=#)/.exec(this.text.slice(offset, end));
    return gap ? { start: offset + gap[0].length, end } : undefined;
  }

  /** The start of the first of the comment lines directly above, or else of the line itself. */
  startWithComments(offset: number): number {
    let start = this.lineStart(offset);
    for (;;) {
      const comment = this.source.comments.findLast(({ end }) => end < start);
      if (!comment || this.nextLineStart(comment.start) !== start) return start;
      if (!this.startsLine(comment.start) || this.#isFileHeader(comment)) return start;
      start = this.lineStart(comment.start);
    }
  }

  /** The last of the statements that semicolons join to this one. */
  lastOnLine(statement: Stmt, siblings: readonly Stmt[]): Stmt {
    let last = statement;
    for (const next of siblings.filter(({ start }) => start >= statement.end)) {
      if (!/^([ \t\f;]|\\(\r\n?|\n))*$/.test(this.text.slice(last.end, next.start))) break;
      last = next;
    }
    return last;
  }

  /** One level of indentation, as the first indented block has it. */
  get indentUnit(): string {
    this.#indentUnit ??=
      this.source.body.reduce((unit, it) => unit || this.#unitOf(it), "") || "    ";
    return this.#indentUnit;
  }

  #unitOf(statement: Stmt): string {
    const first = "body" in statement ? statement.body[0] : undefined;
    return first && this.startsLine(first.start) ? this.indent(first.start) : "";
  }

  /** A shebang, a coding cookie or a directive for the whole file, which must stay on top. */
  #isFileHeader(comment: Span): boolean {
    const text = this.slice(comment);
    if (lineAt(this.source, comment.start) <= 2 && /^#!|coding[:=]/.test(text)) return true;
    const isFirst = comment.start < (this.source.body[0]?.start ?? 0);
    return (
      isFirst &&
      /^#\s*((mypy|pyright|ruff|flake8|type|vim?|pylint):|SPDX-)|copyright|licen[cs]e/i.test(text)
    );
  }
}
