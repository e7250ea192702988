/** Finds the line at fault in a text that does not parse. tree-sitter's own guess is often far off. */
import { readTree } from "./concrete.ts";
import { lacksColon, NO_COLON } from "./indentation.ts";
import { TextFault } from "./messages.ts";
import type { Span } from "./syntax.ts";

/** What must come before a clause for it to parse, and which clauses it may follow. */
const CLAUSES: Readonly<Record<string, { lead: string; follows: RegExp }>> = {
  elif: { lead: "if _:_\n", follows: /^(if|elif)\b/ },
  else: { lead: "if _:_\n", follows: /^(if|elif|(async\s+)?for|while|except)\b/ },
  except: { lead: "try:_\n", follows: /^(try|except)\b/ },
  finally: { lead: "try:_\n", follows: /^(try|except|else)\b/ },
};

/** The smallest program that holds a logical line. */
function alone(line: string, keyword: string): string {
  if (line.startsWith("@")) return `${line}\nclass _:_\n`;
  if (keyword === "match" && line.endsWith(":")) return `${line}\n case _:_\n`;
  const whole = line.endsWith(":") ? `${line}_\n` : `${line}\n`;
  if (keyword === "case" && !readTree(whole)) return `match _:\n ${whole}`;
  return (Object.hasOwn(CLAUSES, keyword) ? CLAUSES[keyword]?.lead : "") + whole;
}

function describe(line: string, written: string): string {
  if (/^(<{7}|={7}|>{7})/.test(line)) return "the file has the marks of a merge conflict";
  if (/^[%!]/.test(line)) return "this is an IPython command, not Python";
  if (lacksColon(line)) return NO_COLON;
  const shown = written.split(/[\r\n]/, 1)[0] ?? "";
  return `invalid syntax in \`${shown.length > 60 ? `${shown.slice(0, 60)}...` : shown}\``;
}

/** `plain` is `text` as it was given to tree-sitter. */
export function syntaxFault(text: string, plain: string, lines: readonly Span[]): TextFault {
  const lastAtMargin = new Map<number, string>();
  let previous = { line: "", margin: 0 };
  for (const { start, end } of lines) {
    const line = plain.slice(start, end);
    const keyword = /^\w*/.exec(line)?.[0] ?? "";
    if (!readTree(alone(line, keyword)))
      return new TextFault(describe(line, text.slice(start, end)), start);
    const margin = start - plain.lastIndexOf("\n", start);
    if (margin > previous.margin) lastAtMargin.delete(margin);
    if (
      Object.hasOwn(CLAUSES, keyword) &&
      !CLAUSES[keyword]?.follows.test(lastAtMargin.get(margin) ?? "")
    )
      return new TextFault(`this "${keyword}" belongs to no statement`, start);
    if (
      previous.line.startsWith("@") &&
      (margin !== previous.margin || !/^(@|(async\s+)?def\b|class\b)/.test(line))
    )
      return new TextFault("expected a function or class after the decorator", start);
    lastAtMargin.set(margin, line);
    previous = { line, margin };
  }
  return new TextFault("invalid syntax", lines.at(-1)?.start ?? 0);
}
