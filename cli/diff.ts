/** Prints changes as unified diffs: exact bytes for a pipe, readable text for a terminal. */
import { isAbsolute } from "node:path";
import { diffWordsWithSpace } from "diff";
import { relativePath } from "../project/project.ts";
import { type Hunk, hunksOf, unifiedDiff } from "../rewriter/jobs/review/unified-diff.ts";
import { type Colors, colorsFor, printable, printResult, printStatus } from "./terminal.ts";

export interface ShownChange {
  /** Absolute. */
  readonly file: string;
  readonly before: { readonly text: string; readonly bytes: Uint8Array };
  readonly after: { readonly text: string; readonly bytes: Uint8Array };
}

const MAX_WORD_EDITS = 200;

export function displayLines(text: string): string[] {
  return text.replace(/(\r\n?|\n)$/, "").split(/\r\n?|\n/);
}

/** Added lines, with the words that the removed lines lack in bold. */
function paintAdded(removed: string, added: string, colors: Colors): string[] {
  const words = diffWordsWithSpace(removed, added, { maxEditLength: MAX_WORD_EDITS });
  const painted = words
    ?.filter((word) => !word.removed)
    .map((word) => (word.added ? word.value.replace(/.+/g, colors.bold) : word.value));
  return (painted?.join("") ?? added).split("\n").map((line) => colors.green(`+${line}`));
}

export function paintHunk({ header, lines }: Hunk, colors: Colors): string {
  const painted = [colors.cyan(header)];
  let [removed, added]: [string[], string[]] = [[], []];
  const flush = () => {
    if (added.length) painted.push(...paintAdded(removed.join("\n"), added.join("\n"), colors));
    [removed, added] = [[], []];
  };
  for (const line of lines.map(printable)) {
    if (line.startsWith("+")) added.push(line.slice(1));
    else if (line.startsWith("-")) {
      removed.push(line.slice(1));
      painted.push(colors.red(line));
    } else {
      flush();
      painted.push(line);
    }
  }
  flush();
  return `${painted.join("\n")}\n`;
}

/** Paths are relative to the working directory, unless a file lies outside it. */
export function printDiffs(changes: readonly ShownChange[], root: string): void {
  const colors = colorsFor(process.stdout);
  const isForReading = process.stdout.isTTY || colors.isColorSupported;
  // Neither `git apply` nor `patch` takes a path that leads upwards.
  const isOutside = changes
    .map(({ file }) => relativePath(process.cwd(), file))
    .some((path) => path.startsWith("../") || isAbsolute(path));
  for (const { file, before, after } of changes) {
    const path = relativePath(isOutside ? root : process.cwd(), file);
    if (!isForReading) {
      printResult(unifiedDiff(path, before.bytes, after.bytes));
      continue;
    }
    const head = [`--- a/${path}`, `+++ b/${path}`].map((line) => colors.bold(printable(line)));
    const hunks = hunksOf(displayLines(before.text), displayLines(after.text));
    printResult(`${head.join("\n")}\n${hunks.map((hunk) => paintHunk(hunk, colors)).join("")}`);
  }
  if (isOutside) printStatus(`The paths in this diff start at ${printable(root)}.`);
}
