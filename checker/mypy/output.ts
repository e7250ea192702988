/** Reads mypy's text output, the one form that every version has. */
import { resolve } from "node:path";
import type { Diagnostic, Position } from "../checker.ts";

const LINE =
  /^(.+?)(?::(\d+)(?::(\d+)(?::(\d+):(\d+))?)?)?: (error|warning|note): (.*?)(?: {2}\[([\w-]+)\])?$/;

/** mypy counts columns in UTF-8 bytes. */
function positionIn(lines: readonly string[], line: number, bytes: number): Position {
  const text = Buffer.from(lines[line - 1] ?? "");
  return { line, column: text.subarray(0, bytes).toString().length };
}

/** A note at the place of an error becomes a further line of that error's message. */
export function parseOutput(
  output: string,
  root: string,
  linesOf: (file: string) => readonly string[],
): Diagnostic[] {
  const found: Diagnostic[] = [];
  for (const text of output.split(/\r?\n/)) {
    const [, path, line, column, endLine, endColumn, severity, message = "", code = ""] =
      LINE.exec(text) ?? [];
    if (path === undefined || !/\.pyi?$/.test(path)) continue;
    const file = resolve(root, path);
    const lines = linesOf(file);
    const start = positionIn(lines, Number(line ?? 1), Number(column ?? 1) - 1);
    const end = endLine ? positionIn(lines, Number(endLine), Number(endColumn)) : start;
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
