import type { Dialect } from "./dialect.ts";
import { TextFault } from "./messages.ts";

/** Python's own limit. */
const MAX_LEVELS = 100;

interface Level {
  /** With tab stops every 8 columns. */
  readonly column: number;
  /** With a tab as one column. Python 3 wants both measures to agree. */
  readonly length: number;
}

export const NO_COLON = 'expected ":" at the end of this line';

export function lacksColon(line: string): boolean {
  return (
    /^(async\s+)?(def|class|if|elif|else|while|for|try|except|finally|with)\b/.test(line) &&
    !/:[^)\]}]*$/.test(line)
  );
}

/** Follows the margins of logical lines as Python's tokenizer does. */
export class Indentation {
  readonly #dialect: Dialect;
  readonly #outer: Level[] = [];
  #level: Level = { column: 0, length: 0 };
  /** The start of the last line, if it ended in a colon. */
  #header?: number;
  #last = { line: "", offset: 0 };

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
  }

  /** Gives the margin as tree-sitter needs it, which counts 8 for a tab wherever it stands. */
  enter(margin: string, offset: number): string {
    let { length } = margin;
    let column = length;
    let respelled = margin;
    if (margin.includes("\t") || margin.includes("\f")) {
      const counted = margin.slice(margin.lastIndexOf("\f") + 1);
      length = counted.length;
      column = [...counted].reduce((sum, blank) => (blank === "\t" ? (sum | 7) + 1 : sum + 1), 0);
      respelled = ("\t".repeat(column >> 3) + " ".repeat(column & 7)).padStart(margin.length, "\f");
    }
    if (column > this.#level.column) {
      if (this.#header === undefined) throw this.#unexpected(offset);
      if (length <= this.#level.length) this.#mixesTabs(offset);
      if (this.#outer.push(this.#level) >= MAX_LEVELS)
        throw new TextFault(`blocks are nested ${MAX_LEVELS} levels deep`, offset, "file-too-deep");
      this.#level = { column, length };
      return respelled;
    }
    this.finish();
    while (column < this.#level.column) this.#level = this.#outer.pop() ?? this.#level;
    if (column !== this.#level.column)
      throw new TextFault("the indentation matches no enclosing block", offset);
    if (length !== this.#level.length) this.#mixesTabs(offset);
    return respelled;
  }

  get depth(): number {
    return this.#outer.length;
  }

  leave(line: string, offset: number): void {
    this.#header = line.endsWith(":") ? offset : undefined;
    this.#last = { line, offset };
  }

  finish(): void {
    if (this.#header !== undefined)
      throw new TextFault("expected an indented block after this line", this.#header);
  }

  #unexpected(offset: number): TextFault {
    return lacksColon(this.#last.line)
      ? new TextFault(NO_COLON, this.#last.offset)
      : new TextFault("unexpected indent", offset);
  }

  #mixesTabs(offset: number): void {
    this.#dialect.onlyPython2("an inconsistent mix of tabs and spaces", offset);
  }
}
