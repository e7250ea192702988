/** Annotation coverage as GitHub-flavoured Markdown, for a pull request or a job's summary. */
import { type Coverage, percentOf } from "../../rewriter/jobs/review/coverage.ts";
import { grouped, placeOf, plural, printable } from "../terminal.ts";
import { ADD_ENTRIES, gradeSentences, suggestedEntries } from "./grade-advice.ts";
import { cellsOf, HEADS, startAdvice } from "./table.ts";

/** A longer table is folded away. */
const OPEN_ROWS = 10;
/** GitHub refuses a comment of over 65,536 characters. */
const TABLE_CHARACTERS = 50_000;

/** Inside code, no name becomes markup, a link or a mention. */
export function code(text: string): string {
  const shown = printable(text).replaceAll("\n", "\\n");
  // A backtick would end a code span, and a bar a table's cell; parsers differ on escaping both.
  if (!/[`|\\]/.test(shown)) return `\`${shown}\``;
  const entities = shown.replace(/[^\p{L}\p{N} ]/gu, (mark) => `&#${mark.codePointAt(0)};`);
  return `<code>${entities}</code>`;
}

const row = (cells: readonly string[]) => `| ${cells.join(" | ")} |`;

function table({ modules, totals }: Coverage, root: string): string {
  let room = TABLE_CHARACTERS;
  const rows = modules
    .map((module) => row(cellsOf(code(placeOf(module, root)), module.counts)))
    .filter(({ length }) => {
      room -= length + 1;
      return room >= 0;
    });
  const hidden = modules.length - rows.length;
  const text = [
    row(HEADS),
    row(HEADS.map((_, column) => (column ? "--:" : ":--"))),
    ...rows,
    ...(hidden ? [row([`and ${plural(hidden, "more module")}`])] : []),
    row(cellsOf("Total", totals).map((cell) => `**${cell}**`)),
  ].join("\n");
  if (modules.length <= OPEN_ROWS) return text;
  return `<details>\n<summary>${plural(modules.length, "module")}</summary>\n\n${text}\n\n</details>`;
}

export function coverageMarkdown(coverage: Coverage, root: string, since?: string): string {
  const { totals } = coverage;
  const title = `### Type annotations${since === undefined ? "" : ` of what changed since ${code(since)}`}`;
  if (totals.slots === 0) return `${title}\n\nThere are no parameters or results to count.\n`;
  const percent = percentOf(totals.annotated, totals).toFixed(1);
  const { sentence, starts } = startAdvice(coverage, root);
  const entries = suggestedEntries(coverage);
  const paragraphs = [
    title,
    `**${percent}%** annotated: ${grouped(totals.annotated)} of ${grouped(totals.slots)} parameters and results.`,
    table(coverage, root),
    starts.length > 0 && sentence,
    starts.map(([place, why]) => `- ${code(place)}: ${why}`).join("\n"),
    gradeSentences(coverage),
    entries.length > 0 && `${ADD_ENTRIES}\n\n${["```toml", ...entries, "```"].join("\n")}`,
  ];
  return `${paragraphs.filter(Boolean).join("\n\n")}\n`;
}
