/** The result of a check, as mypy would print it or as JSON. */
import type { Message } from "../../messages/message.ts";
import type { CheckResult, Remark } from "../../rewriter/jobs/check/check.ts";
import { colorsFor, placeOf, plural, printable, printMessage, printResult } from "../terminal.ts";
import { workflowCommands } from "./github.ts";

export type Format = "text" | "github";

export function errorsIn({ remarks }: CheckResult): Remark[] {
  return remarks.filter(({ severity }) => severity === "error");
}

function printText(result: CheckResult, root: string): void {
  const colors = colorsFor(process.stdout);
  const paint = { error: colors.red, warning: colors.yellow, note: colors.cyan };
  const lines = result.remarks.flatMap((remark) => {
    const { severity, code, column } = remark;
    const place = `${placeOf(remark, root)}:${column}:`;
    const [first, ...details] = printable(remark.message).split("\n");
    return [
      `${place} ${paint[severity](`${severity}:`)} ${first}${code && colors.dim(`  [${code}]`)}`,
      ...details.map((detail) => `${place} ${paint.note("note:")} ${detail}`),
    ];
  });
  if (lines.length) printResult(`${lines.join("\n")}\n`);
  for (const note of result.notes) printMessage(note, "note", root);
  for (const problem of result.problems) printMessage(problem, "error", root);
}

export function printCheck(result: CheckResult, root: string, format: Format = "text"): void {
  if (format === "github") printResult(workflowCommands(result, root));
  else printText(result, root);

  const colors = colorsFor(process.stdout);
  const errors = errorsIn(result);
  const checked = plural(result.files, "source file");
  const files = plural(new Set(errors.map(({ path }) => path)).size, "file");
  const found = `Found ${plural(errors.length, "error")} in ${files}`;
  const scope = result.problems.length ? "errors prevented further checking" : `checked ${checked}`;
  if (errors.length) printResult(`${colors.bold(colors.red(`${found} (${scope})`))}\n`);
  else if (!result.problems.length)
    printResult(`${colors.bold(colors.green(`Success: no issues found in ${checked}`))}\n`);
}

export function checkJson(result: CheckResult, root: string) {
  const { checker = null, files, remarks, problems, notes } = result;
  const count = (test: (remark: Remark) => boolean) => remarks.filter(test).length;
  const leveled = (severity: string) => (entry: Message) => ({ severity, ...entry });
  return {
    root,
    checker,
    summary: {
      files,
      errors: errorsIn(result).length,
      warnings: count(({ severity }) => severity === "warning"),
      contradictions: count(({ source }) => source === "recordings"),
    },
    diagnostics: remarks,
    messages: [...problems.map(leveled("error")), ...notes.map(leveled("note"))],
  };
}
