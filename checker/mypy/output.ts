/** Reads mypy's text output, the one form that every version has. */
import { resolve } from "node:path";
import type { Diagnostic } from "../checker.ts";
import { spanIn } from "./columns.ts";

const LINE =
  /^(.+?)(?::(\d+)(?::(\d+)(?::(\d+):(\d+))?)?)?: (error|warning|note): (.*?)(?: {2}\[([\w-]+)\])?$/;

/** A note at the place of an error becomes a further line of that error's message. */
export function parseOutput(
  output: string,
  root: string,
  linesOf: (file: string) => readonly string[],
  hasNativeParser: boolean,
): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const text of output.split(/\r?\n/)) {
    const [, path, line, column, endLine, endColumn, severity, message = "", code = ""] =
      LINE.exec(text) ?? [];
    if (path === undefined || !/\.pyi?$/.test(path)) continue;
    const file = resolve(root, path);
    const from = { line: Number(line ?? 1), column: Number(column ?? 1) - 1 };
    const to = endLine ? { line: Number(endLine), column: Number(endColumn) } : from;
    const [start, end] = spanIn(linesOf(file), from, to, hasNativeParser);
    const last = found.at(-1);
    const isAtLast = last?.file === file && last.start.line === start.line;
    if (severity === "note" && isAtLast && last.severity === "error") {
      found[found.length - 1] = { ...last, message: `${last.message}\n${message}` };
    } else {
      found.push({ file, start, end, severity: severity as Diagnostic["severity"], code, message });
    }
  }
  return found;
}
