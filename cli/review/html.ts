/** Writes the report as one file that loads nothing from anywhere. */
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { Failure } from "../../messages/message.ts";
import { packageRoot } from "../../project/installation.ts";
import type { Job } from "../../rewriter/jobs/annotate/job.ts";
import type { Coverage } from "../../rewriter/jobs/review/coverage.ts";
import type { ModuleReview } from "../../rewriter/jobs/review/modules.ts";
import { message } from "../messages.ts";
import { pageData } from "./page-data.ts";

const GENERATOR = '<meta name="generator" content="typewitness">';

function asset(name: string): { text: string; hash: string } {
  const text = readFileSync(join(packageRoot, "dist", "page", name), "utf8").trim();
  return { text, hash: `'sha256-${createHash("sha256").update(text).digest("base64")}'` };
}

function pageOf(data: unknown): string {
  const [script, style] = [asset("page.js"), asset("page.css")];
  // Without `<`, no text of the user's can end the element or open a comment in it.
  const json = JSON.stringify(data).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
${GENERATOR}
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${script.hash}; style-src ${style.hash}">
<title>typewitness</title>
<style>${style.text}</style>
<body>
<noscript>This report needs JavaScript. The same figures come from: annotate report</noscript>
<script type="application/json" id="data">${json}</script>
<script>${script.text}</script>
`;
}

/** Gives the page's path. Replaces an earlier report, and no other file. */
export function writePage(
  folder: string,
  job: Job,
  reviews: readonly ModuleReview[],
  coverage: Coverage,
): string {
  const file = join(folder, "index.html");
  const page = pageOf(pageData(basename(job.workspace.root), job.verdict, reviews, coverage));
  try {
    if (existsSync(file) && !readFileSync(file, "utf8").includes(GENERATOR)) {
      throw new Error("it holds a page that is not a report");
    }
    mkdirSync(folder, { recursive: true });
    writeFileSync(file, page);
  } catch (error) {
    throw new Failure(
      message("report-unwritable", `Cannot write ${file}: ${(error as Error).message}.`),
    );
  }
  return file;
}
