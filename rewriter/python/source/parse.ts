import { Failure } from "../../../messages/message.ts";
import { loadParser, readTree } from "./concrete.ts";
import { Dialect } from "./dialect.ts";
import { type Layout, readLayout } from "./layout.ts";
import { Lowering } from "./lower-statements.ts";
import { message, TextFault } from "./messages.ts";
import { lineAt, type ParsedText } from "./module.ts";
import { disguise } from "./parser-workarounds.ts";
import type { Expr, Stmt } from "./syntax.ts";
import { syntaxFault } from "./syntax-fault.ts";
import { readTypeComments } from "./type-comments.ts";
import { assertValid } from "./validity.ts";

export { loadParser };

export function lineStartsOf(text: string): number[] {
  const starts = [0];
  const lineEnd = /\r\n?|\n/g;
  while (lineEnd.test(text)) starts.push(lineEnd.lastIndex);
  return starts;
}

/** Parses `source`, whose offsets are those of `text` less `base`. */
function lower(
  source: string,
  text: string,
  base: number,
  dialect: Dialect,
): Layout & { body: Stmt[] } {
  const layout = readLayout(source, dialect);
  const plain = disguise(layout.plain, dialect);
  const root = readTree(plain, base);
  if (!root) throw syntaxFault(source, plain, layout.lines);
  const lowering = new Lowering(text, dialect);
  const body = lowering.statements(root);
  // The grammar reads on past a line's end where the statement is unfinished.
  if (layout.lines.some(({ start }) => !lowering.starts.has(base + start)))
    throw syntaxFault(source, plain, layout.lines);
  return { ...layout, body };
}

function expressionAt(source: string, text: string, base: number): Expr | undefined {
  // Most quoted types and type comments are one name.
  if (/^(?!None|True|False)[A-Z]\w*$|^(int|str|bool|float|bytes)$/.test(source))
    return { kind: "name", start: base, end: base + source.length, id: source };
  try {
    const [statement, ...rest] = lower(source, text, base, new Dialect()).body;
    return statement?.kind === "expression" && !rest.length ? statement.value : undefined;
  } catch (error) {
    if (error instanceof TextFault) return undefined;
    throw error;
  }
}

/** Needs `loadParser()`. Throws a `Failure` that names `path` and the line of the fault. */
export function parseText(text: string, path?: string): ParsedText {
  const lineStarts = lineStartsOf(text);
  const lineOf = (offset: number) => lineAt({ lineStarts }, offset);
  try {
    const dialect = new Dialect();
    const { body, comments } = lower(text, text, 0, dialect);
    assertValid(body, dialect);
    readTypeComments(text, body, comments, (source, base) => expressionAt(source, text, base));
    return { text, body, comments, lineStarts, isPython2: dialect.isPython2(lineOf) };
  } catch (error) {
    if (!(error instanceof TextFault)) throw error;
    throw new Failure(message(error.kind, error.message, { path, line: lineOf(error.offset) }));
  }
}

/** Undefined unless the text is exactly one expression. */
export function parseExpression(text: string): Expr | undefined {
  const source = text.trimStart();
  return expressionAt(source, text, text.length - source.length);
}
