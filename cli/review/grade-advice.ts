/** What `annotate report` says of grades, and of the settings that would raise them. */

import type { Coverage } from "../../rewriter/jobs/review/coverage.ts";
import { plural, printable } from "../terminal.ts";
import { belowConfidenceHint, gradeCounts } from "./summary.ts";

export const ADD_ENTRIES = "Where these are right, add them to pyproject.toml:";

export function gradeSentences({ grades, belowConfidence }: Coverage): string {
  return [
    gradeCounts(grades) && `Ready: ${gradeCounts(grades)}.`,
    belowConfidence > 0 && belowConfidenceHint(belowConfidence),
  ]
    .filter(Boolean)
    .join(" ");
}

/** Lines of TOML; none where there is nothing to suggest. */
export function suggestedEntries({ parameterTypes }: Coverage): string[] {
  const entries = parameterTypes.map(({ name, type, slots }) => {
    const key = /^\w+$/.test(name) ? name : JSON.stringify(name);
    return `${printable(`${key} = ${JSON.stringify(type)}`)}  # ${plural(slots, "slot")}`;
  });
  return entries.length ? ["[tool.typewitness.parameter-types]", ...entries] : [];
}

export function gradeAdvice(coverage: Coverage): string {
  const entries = suggestedEntries(coverage);
  return [gradeSentences(coverage), entries.length > 0 && [ADD_ENTRIES, ...entries].join("\n  ")]
    .filter(Boolean)
    .map((part) => `\n${part}\n`)
    .join("");
}
