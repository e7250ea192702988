/** What the report page shows: each module's new text, with a mark on every slot. */

import type { Rewrite } from "../../rewriter/emit/edit/rewrite.ts";
import type { Coverage, ModuleCoverage } from "../../rewriter/jobs/review/coverage.ts";
import { type LineChange, lineChanges } from "../../rewriter/jobs/review/line-changes.ts";
import type { ModuleReview } from "../../rewriter/jobs/review/modules.ts";
import { annotationOf, nodeOf, type Slot } from "../../rewriter/python/slots.ts";
import type { Span } from "../../rewriter/python/source/syntax.ts";
import type { Verdict } from "../../rewriter/verify/verdict.ts";
import { displayLines } from "../diff.ts";
import type { PageData, PageModule } from "../page/data.ts";
import { gradeCounts, verification } from "./summary.ts";

/** A slot that gets nothing is marked on its annotation, or else on its name. */
function markOf(slot: Slot): Span {
  const annotation = annotationOf(slot);
  if (annotation) return annotation;
  if (slot.kind === "variable") return slot.statement.targets[0] ?? slot.statement;
  if (slot.kind === "parameter")
    return { start: slot.parameter.start, end: slot.parameter.nameEnd };
  const { header, name } = slot.function;
  return { start: header.nameEnd - name.length, end: header.nameEnd };
}

/** Where a stretch of the original, which no edit cuts, stands in the new text. */
function moved({ text, toOriginal }: Rewrite, { start, end }: Span): Span {
  let [low, high] = [0, text.length];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (toOriginal(middle) <= start) low = middle;
    else high = middle - 1;
  }
  return { start: low, end: low + end - start };
}

function numbersOnDisk(changes: readonly LineChange[], count: number): number[] {
  const numbers: number[] = [];
  let old = 0;
  for (const { oldEnd, newEnd } of changes) {
    while (numbers.length < newEnd) numbers.push(old < oldEnd ? ++old : 0);
    old = oldEnd;
  }
  while (numbers.length < count) numbers.push(++old);
  return numbers;
}

function shellWord(path: string): string {
  const word = path.startsWith("-") ? `./${path}` : path;
  return /^[\p{L}\p{N}_./-]+$/u.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`;
}

function pageModule(review: ModuleReview, coverage: ModuleCoverage): PageModule {
  const { rewrite } = review.verdict;
  const written = new Map(
    rewrite.written.map(({ proposal, spans }) => [nodeOf(proposal.slot), spans[0]]),
  );
  const after = displayLines(rewrite.text);
  const changes = lineChanges(displayLines(review.module.text), after);
  return {
    ...coverage,
    command: `annotate -w ${shellWord(coverage.path)}`,
    text: rewrite.text,
    changedLines: changes.flatMap(({ newStart, newEnd }) =>
      Array.from({ length: newEnd - newStart }, (_, index) => newStart + index),
    ),
    lineNumbers: numbersOnDisk(changes, after.length),
    slots: review.slots.map((it) => {
      const { start, end } = written.get(nodeOf(it.slot)) ?? moved(rewrite, markOf(it.slot));
      return { ...review.explain(it), start, end };
    }),
  };
}

export function pageData(
  project: string,
  verdict: Verdict,
  reviews: readonly ModuleReview[],
  { totals, grades, modules, startWith }: Coverage,
): PageData {
  const byPath = new Map(reviews.map((review) => [review.module.path, review]));
  return {
    project,
    verification: verification(verdict),
    totals,
    grades: gradeCounts(grades),
    startWith: startWith.map(({ path }) => path),
    modules: modules.flatMap((module) => {
      const review = byPath.get(module.path);
      return review ? [pageModule(review, module)] : [];
    }),
  };
}
