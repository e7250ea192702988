/**
 * Parses a module that is only looked into, such as an installed package. The body of a class or
 * function is parsed on first use, and most never are. Nothing is checked that need not be.
 */
import { type Gap, readTree } from "./concrete.ts";
import { Dialect } from "./dialect.ts";
import { type Layout, readLayout } from "./layout.ts";
import { type Enclosure, Lowering } from "./lower-statements.ts";
import { TextFault } from "./messages.ts";
import type { ParsedText } from "./module.ts";
import { lineStartsOf, parseText } from "./parse.ts";
import { disguise } from "./parser-workarounds.ts";
import type { Stmt } from "./syntax.ts";

const DEFINITION = /(?:async\s+)?(?:def|class)\s/y;

interface Block {
  readonly body: readonly Stmt[];
  readonly yields: boolean;
}

class Outliner {
  readonly dialect = new Dialect();
  readonly layout: Layout;
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
    this.layout = readLayout(text, this.dialect);
  }

  /** The logical lines from `first` up to `limit`, with one letter standing in for each body. */
  block(first: number, limit: number, enclosure?: Enclosure): Block {
    const { plain, lines } = this.layout;
    const base = plain.lastIndexOf("\n", lines[first]?.start ?? 0) + 1;
    const gaps: Gap[] = [];
    const deferred = new Map<number, (enclosure: Enclosure) => Block>();
    let source = "";
    let copied = base;
    for (let index = first; index < limit; index++) {
      const header = lines[index];
      DEFINITION.lastIndex = header?.start ?? 0;
      if (!header || !DEFINITION.test(plain)) continue;
      const start = index + 1;
      while ((lines[index + 1]?.depth ?? 0) > header.depth) index++;
      if (index < start) continue;
      const end = index + 1;
      source += `${plain.slice(copied, header.end)}_`;
      copied = lines[index]?.end ?? 0;
      gaps.push({ at: source.length - 1, length: copied - header.end - 1 });
      deferred.set(header.start, (inner) => this.#forgiving(start, end, inner));
    }
    source += `${plain.slice(copied, lines[limit - 1]?.end ?? 0)}\n`;
    const root = readTree(disguise(source, this.dialect), base, gaps);
    if (!root) throw new TextFault("invalid syntax", base);
    const lowering = new Lowering(this.#text, this.dialect, { deferred, enclosure });
    return { body: lowering.statements(root), yields: lowering.yields };
  }

  #forgiving(first: number, limit: number, enclosure: Enclosure): Block {
    try {
      return this.block(first, limit, enclosure);
    } catch (error) {
      if (error instanceof TextFault) return { body: [], yields: false };
      throw error;
    }
  }
}

/** For valid Python the tree is that of `parseText`, but `isPython2` judges only the top level. */
export function parseOutline(text: string, path?: string): ParsedText {
  try {
    // Reading type comments visits every body.
    if (/#\s*type:(?!\s*ignore\b)/.test(text)) return parseText(text, path);
    const outliner = new Outliner(text);
    const { lines, comments } = outliner.layout;
    const { body } = outliner.block(0, lines.length);
    return {
      text,
      body,
      comments,
      lineStarts: lineStartsOf(text),
      isPython2: outliner.dialect.isPython2(() => 0),
    };
  } catch (error) {
    if (error instanceof TextFault) return parseText(text, path);
    throw error;
  }
}
