/** Annotation coverage, as text. */
import stringWidth from "string-width";
import { type Counts, type Coverage, percentOf } from "../../rewriter/jobs/review/coverage.ts";
import { type Colors, placeOf, plural } from "../terminal.ts";

export const HEADS = [
  "Module",
  "Slots",
  "Annotated",
  "Ready",
  "Withheld",
  "Never run",
  "Skipped",
  "Cover",
];

export function cellsOf(name: string, counts: Counts): string[] {
  const { slots, annotated, ready, withheld, neverRun, skipped } = counts;
  const numbers = [slots, annotated, ready, withheld, neverRun, skipped].map(String);
  return [name, ...numbers, `${percentOf(annotated, counts).toFixed(1)}%`];
}

/** Pads each column to its widest cell: the first to the left, the rest as `alignsRight` says. */
function aligned(rows: readonly (readonly string[])[], alignsRight: boolean): string[] {
  const widths: number[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, stringWidth(cell));
    }
  }
  const pad = (cell: string, column: number) => {
    const room = " ".repeat((widths[column] ?? 0) - stringWidth(cell));
    return column > 0 && alignsRight ? room + cell : cell + room;
  };
  return rows.map((row) => row.map(pad).join("  ").trimEnd());
}

/** The modules to start with, each with the reason, and the sentence that leads to them. */
export function startAdvice({ totals, startWith }: Coverage, root: string) {
  const reachable = percentOf(totals.annotated + totals.ready, totals).toFixed(1);
  return {
    sentence: `Writing what is ready brings it to ${reachable}%. Start with:`,
    starts: startWith.map(({ path, counts, importedBy }) => {
      const importers = importedBy ? `, imported by ${plural(importedBy, "module")}` : "";
      return [placeOf({ path }, root), `${counts.ready} ready${importers}`] as const;
    }),
  };
}

export function coverageTable(coverage: Coverage, root: string, colors: Colors): string {
  const { modules, totals } = coverage;
  const rows = modules.map((module) => cellsOf(placeOf(module, root), module.counts));
  const [head = "", ...body] = aligned([HEADS, ...rows, cellsOf("Total", totals)], true);
  const total = body.pop() ?? "";
  const rule = colors.dim("-".repeat(head.length));
  const lines = [colors.bold(head), rule, ...body, rule, colors.bold(total)];
  const { sentence, starts } = startAdvice(coverage, root);
  if (starts.length > 0) lines.push("", sentence, ...aligned(starts, false).map((it) => `  ${it}`));
  return `${lines.join("\n")}\n`;
}
