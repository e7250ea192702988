import type { ProjectSettings } from "../../project/project.ts";
import { narrowTargets, type ScopeFlags } from "../../project/scope.ts";
import { projectFor, resolveTargets } from "../../project/targets.ts";
import { proposeFor } from "../../rewriter/jobs/annotate/job.ts";
import { message } from "../../rewriter/jobs/messages.ts";
import { coverageOf, percentOf } from "../../rewriter/jobs/review/coverage.ts";
import { reviewModules } from "../../rewriter/jobs/review/modules.ts";
import { openWorkspace } from "../../rewriter/jobs/workspace.ts";
import { interruptibly } from "../interrupt.ts";
import { gradeAdvice } from "../review/grade-advice.ts";
import { coverageMarkdown } from "../review/markdown.ts";
import { noticesJson, noticesOf, printNotices } from "../review/notices.ts";
import { coverageTable } from "../review/table.ts";
import {
  colorsFor,
  exitWith,
  printable,
  printJson,
  printResult,
  printStatus,
  withProgress,
} from "../terminal.ts";

export interface ReportFlags extends ProjectSettings, ScopeFlags {
  readonly html?: string;
  readonly json?: boolean;
  readonly format?: "text" | "markdown";
  readonly failUnder?: number;
}

export async function report(paths: readonly string[], flags: ReportFlags): Promise<void> {
  const project = projectFor(process.cwd(), paths, flags);
  const { root } = project;
  const found = resolveTargets(project, process.cwd(), paths.length ? paths : [root]);
  const { targets, problems, notes } = narrowTargets(project, process.cwd(), found, flags);
  const job = await withProgress(async ({ update }) =>
    proposeFor(await openWorkspace(project), targets, {
      whileInferring: interruptibly,
      onProgress: update,
    }),
  );
  const reviews = reviewModules(job);
  const coverage = coverageOf(reviews, job.workspace);
  const { totals, modules, startWith, grades, belowConfidence, parameterTypes } = coverage;
  const percent = percentOf(totals.annotated, totals);
  const unrecorded = message("no-recordings", "Nothing is recorded, so only the source was read.");
  // What is said of single files and slots is in the table.
  const notices = {
    ...noticesOf(job, [], problems),
    notes: [
      ...notes,
      ...job.notes,
      ...(job.workspace.hasRecordings || reviews.length === 0 ? [] : [unrecorded]),
    ],
  };

  if (flags.json) {
    printJson({
      root,
      checker: job.verdict.checker ?? null,
      percent,
      totals,
      grades,
      belowConfidence,
      parameterTypes,
      modules,
      startWith: startWith.map(({ path }) => path),
      messages: noticesJson(notices),
    });
  } else if (flags.format === "markdown") {
    if (reviews.length > 0 || notices.errors.length === 0)
      printResult(coverageMarkdown(coverage, root, flags.since));
  } else if (reviews.length > 0)
    printResult(coverageTable(coverage, root, colorsFor(process.stdout)) + gradeAdvice(coverage));
  printNotices(notices, root, {});
  if (notices.errors.length) exitWith("failure");
  if (flags.html !== undefined && reviews.length > 0) {
    const { writePage } = await import("../review/html.ts");
    printStatus(`Wrote ${printable(writePage(flags.html, job, reviews, coverage))}`);
  }
  if (flags.failUnder !== undefined && 100 * totals.annotated < flags.failUnder * totals.slots) {
    printStatus(`${percent}% is annotated, which is under ${flags.failUnder}%.`);
    exitWith("findings");
  }
}
