/** What `annotate report` says of grades, and of the settings that would raise them. */

import type { Coverage } from "../../rewriter/jobs/review/coverage.ts";
import { plural, printable } from "../terminal.ts";
import { belowConfidenceHint, gradeCounts } from "./summary.ts";

export function gradeAdvice({ grades, belowConfidence, parameterTypes }: Coverage): string {
  const counts = [
    gradeCounts(grades) && `Ready: ${gradeCounts(grades)}.`,
    belowConfidence > 0 && belowConfidenceHint(belowConfidence),
  ].filter(Boolean);
  const entries = parameterTypes.map(({ name, type, slots }) => {
    const key = /^\w+$/.test(name) ? name : JSON.stringify(name);
    return `  ${printable(`${key} = ${JSON.stringify(type)}`)}  # ${plural(slots, "slot")}`;
  });
  const advice = [
    "Where these are right, add them to pyproject.toml:",
    "  [tool.typewitness.parameter-types]",
    ...entries,
  ];
  return [counts.join(" "), entries.length ? advice.join("\n") : ""]
    .filter(Boolean)
    .map((part) => `\n${part}\n`)
    .join("");
}
