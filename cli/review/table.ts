/** Annotation coverage, as text. */
import stringWidth from "string-width";
import { type Counts, type Coverage, percentOf } from "../../rewriter/jobs/review/coverage.ts";
import { type Colors, placeOf, plural } from "../terminal.ts";

const HEADS = [
  "Module",
  "Slots",
  "Annotated",
  "Ready",
  "Withheld",
  "Never run",
  "Skipped",
  "Cover",
];

function cellsOf(name: string, counts: Counts): string[] {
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

export function coverageTable(coverage: Coverage, root: string, colors: Colors): string {
  const { modules, totals, startWith } = coverage;
  const rows = modules.map((module) => cellsOf(placeOf(module, root), module.counts));
  const [head = "", ...body] = aligned([HEADS, ...rows, cellsOf("Total", totals)], true);
  const total = body.pop() ?? "";
  const rule = colors.dim("-".repeat(head.length));
  const lines = [colors.bold(head), rule, ...body, rule, colors.bold(total)];
  if (startWith.length > 0) {
    const reachable = percentOf(totals.annotated + totals.ready, totals).toFixed(1);
    const starts = startWith.map((module) => [
      `  ${placeOf(module, root)}`,
      `${module.counts.ready} ready${module.importedBy ? `, imported by ${plural(module.importedBy, "module")}` : ""}`,
    ]);
    lines.push(
      "",
      `Writing what is ready brings it to ${reachable}%. Start with:`,
      ...aligned(starts, false),
    );
  }
  return `${lines.join("\n")}\n`;
}
