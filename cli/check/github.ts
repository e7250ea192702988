/** The result of a check as workflow commands, which GitHub Actions shows as annotations. */
import { resolve } from "node:path";
import type { Message } from "../../messages/message.ts";
import { relativePath } from "../../project/project.ts";
import type { CheckResult } from "../../rewriter/jobs/check/check.ts";
import { placeOf, printable, type Severity } from "../terminal.ts";

interface Annotation {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly path?: string;
  readonly line?: number;
  readonly column?: number;
}

/** Unescaped, a line break in a file's name or a message would start a command of its own. */
const escapeData = (text: string) => text.replace(/[%\r\n]/g, encodeURIComponent);
const escapeProperty = (text: string) => text.replace(/[%\r\n:,]/g, encodeURIComponent);

function commandFor(annotation: Annotation, root: string): string {
  const { severity, code, message, path, line, column } = annotation;
  // GitHub looks for the file from the top of the checkout, wherever the step runs.
  const checkout = process.env.GITHUB_WORKSPACE || process.cwd();
  const file = path && relativePath(checkout, resolve(root, path));
  const title = code ? `typewitness (${code})` : "typewitness";
  const properties = Object.entries({ file, line, col: column, title })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${escapeProperty(String(value))}`);
  // The job's log shows the text alone, so that names the place too.
  const text = (path ? `${placeOf(annotation, root)}: ` : "") + printable(message);
  const level = severity === "note" ? "notice" : severity;
  return `::${level} ${properties.join(",")}::${escapeData(text)}\n`;
}

export function workflowCommands({ remarks, problems, notes }: CheckResult, root: string): string {
  const annotated =
    (severity: Severity) =>
    ({ name, text, next, ...place }: Message): Annotation => ({
      ...place,
      severity,
      code: name,
      message: `${text}\n${next}`,
    });
  return [...problems.map(annotated("error")), ...remarks, ...notes.map(annotated("note"))]
    .map((annotation) => commandFor(annotation, root))
    .join("");
}
