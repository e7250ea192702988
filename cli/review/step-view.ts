/** One step of an interactive review, as text: its own lines as a diff, and its imports in brief. */

import type { Rewrite } from "../../rewriter/emit/edit/rewrite.ts";
import { GRADES } from "../../rewriter/infer/grades.ts";
import { lineChanges } from "../../rewriter/jobs/review/line-changes.ts";
import type { Step } from "../../rewriter/jobs/review/steps.ts";
import { hunksOf } from "../../rewriter/jobs/review/unified-diff.ts";
import { ownerOf } from "../../rewriter/python/slots.ts";
import { lineAt } from "../../rewriter/python/source/module.ts";
import { displayLines, paintHunk } from "../diff.ts";
import { type Colors, placeOf, printable } from "../terminal.ts";

export function stepView(step: Step, rewrite: Rewrite, root: string, colors: Colors): string {
  const { module } = step.verdict.plan;
  const owners = step.slots.map(({ proposal }) => ownerOf(proposal.slot));
  const [before, after] = [displayLines(module.text), displayLines(rewrite.text)];
  const shown = [...before];
  const elsewhere: string[] = [];
  for (const { oldStart, oldEnd, newStart, newEnd } of lineChanges(before, after).reverse()) {
    const lines = after.slice(newStart, newEnd);
    const isOwn = owners.some(
      ({ start, end }) => oldEnd >= lineAt(module, start) && oldStart < lineAt(module, end - 1),
    );
    if (isOwn) shown.splice(oldStart, oldEnd - oldStart, ...lines);
    else elsewhere.unshift(...lines.filter((line) => line.trim()));
  }
  const withheld = step.slots
    .filter(
      ({ proposal, chosen }) => !chosen && !rewrite.written.some((it) => it.proposal === proposal),
    )
    .map(
      ({ proposal, rejected }) => `${proposal.slot.label} is withheld: ${rejected[0]?.reason.text}`,
    );
  const notes = [...withheld, ...rewrite.refused.map(({ reason }) => reason.text)];
  const grades = GRADES.flatMap((grade) => {
    const names = rewrite.written
      .filter(({ candidate }) => candidate.grade === grade)
      .map(({ proposal }) => proposal.slot.label.replace(/.*:/, ""));
    return names.length ? [`${grade}: ${names.join(", ")}`] : [];
  });
  const line = step.scope && lineAt(module, step.scope.start);
  const name = printable(step.scope?.qualname ?? "module variables");
  return [
    `\n${colors.bold(`${placeOf({ path: module.path, line }, root)}  ${name}`)}\n`,
    ...hunksOf(before, shown).map((hunk) => paintHunk(hunk, colors)),
    ...elsewhere.map(
      (text, index) => `${colors.dim(`${index ? "     " : "needs"} ${printable(text)}`)}\n`,
    ),
    ...(grades.length ? [`${colors.dim(`grade ${printable(grades.join("; "))}`)}\n`] : []),
    ...notes.map((note) => `${colors.yellow(printable(note))}\n`),
  ].join("");
}
