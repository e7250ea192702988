/**
 * mypy's columns differ on a line that is not ASCII. Its old parser counts UTF-8 bytes. Its native
 * parser counts characters, and 2.4 then converts that count from bytes to characters once more.
 */
import type { Position } from "../checker.ts";

/** From mypy's count to UTF-16 units. */
type Counting = (line: string, column: number) => number;

const characters: Counting = (line, column) => [...line].slice(0, column).join("").length;
const bytes: Counting = (line, column) => Buffer.from(line).subarray(0, column).toString().length;
const twice: Counting = (line, column) =>
  characters(line, Buffer.byteLength(line.slice(0, characters(line, column))));

function looksWhole(line: string, start: number, end: number): boolean {
  const text = line.slice(start, end);
  const count = (pattern: RegExp) => text.match(pattern)?.length ?? 0;
  const splitsWord = (at: number) =>
    at > 0 && /^\p{ID_Continue}{2}$/u.test(line.slice(at - 1, at + 1));
  return (
    /^[^\s,;:=)\]}]/.test(line.slice(start)) &&
    !/[\s,;:=([{]$/.test(text) &&
    !splitsWord(start) &&
    !splitsWord(end) &&
    end <= line.length &&
    count(/[([{]/g) === count(/[)\]}]/g) &&
    count(/["']/g) % 2 === 0
  );
}

/** Takes the first way of counting under which the span looks like a whole piece of code. */
export function spanIn(
  lines: readonly string[],
  start: Position,
  end: Position,
  hasNativeParser: boolean,
): [start: Position, end: Position] {
  const [first = "", last = ""] = [lines[start.line - 1], lines[end.line - 1]];
  if (!/\P{ASCII}/u.test(first + last)) return [start, end];
  const ways = hasNativeParser ? [twice, characters, bytes] : [bytes];
  const isOneLine = start.line === end.line;
  const fits = (way: Counting) =>
    looksWhole(first, way(first, start.column), way(first, isOneLine ? end.column : start.column));
  const way = ways.find(fits) ?? ways[0] ?? bytes;
  return [
    { line: start.line, column: way(first, start.column) },
    { line: end.line, column: way(last, end.column) },
  ];
}
