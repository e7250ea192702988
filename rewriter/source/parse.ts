import { Failure } from "../../messages/message.ts";
import { loadParser, readTree } from "./concrete.ts";
import { Lowering } from "./lower-statements.ts";
import { message, TextFault } from "./messages.ts";
import { lineAt, type ParsedText } from "./module.ts";
import type { Expr } from "./syntax.ts";

export { loadParser };

export function lineStartsOf(text: string): number[] {
  const starts = [0];
  const lineEnd = /\r\n?|\n/g;
  while (lineEnd.test(text)) starts.push(lineEnd.lastIndex);
  return starts;
}

/** Needs `loadParser()`. Throws a `Failure` that names `path` and the line of the fault. */
export function parseText(text: string, path?: string): ParsedText {
  const lineStarts = lineStartsOf(text);
  try {
    const tree = readTree(text.replace(/\r(?!\n)/g, "\n"));
    if (typeof tree === "number") throw new TextFault("invalid syntax", tree);
    const lowering = new Lowering(text);
    const body = lowering.statements(tree.root);
    const comments = tree.comments.map(({ start, end }) => ({
      start,
      end: text[end - 1] === "\r" ? end - 1 : end,
    }));
    return { text, body, comments, lineStarts, isPython2: lowering.isPython2 };
  } catch (error) {
    if (!(error instanceof TextFault)) throw error;
    const line = lineAt({ lineStarts }, error.offset);
    throw new Failure(message(error.kind, error.message, { path, line }));
  }
}

/** Undefined unless the text is exactly one expression. */
export function parseExpression(text: string): Expr | undefined {
  try {
    const [statement, ...rest] = parseText(text).body;
    return statement?.kind === "expression" && !rest.length ? statement.value : undefined;
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
