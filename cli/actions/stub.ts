import { relative } from "node:path";
import { loadProject, type ProjectSettings, relativePath } from "../../project/project.ts";
import { proposeStubs, type Stub, writeStubs } from "../../rewriter/jobs/stub/job.ts";
import { openWorkspace } from "../../rewriter/jobs/workspace.ts";
import { noticesJson, printNotices } from "../review/notices.ts";
import {
  exitWith,
  plural,
  printable,
  printJson,
  printResult,
  printStatus,
  withProgress,
} from "../terminal.ts";

export interface StubFlags extends ProjectSettings {
  readonly output?: string;
  readonly force?: boolean;
  readonly quiet?: boolean;
  readonly json?: boolean;
}

export async function stub(targets: readonly string[], flags: StubFlags): Promise<void> {
  const { output, force = false } = flags;
  const cwd = process.cwd();
  const project = loadProject(cwd, flags);
  const { root } = project;
  const job = await withProgress(async ({ update }) =>
    proposeStubs(await openWorkspace(project), targets, { cwd, output, force, onProgress: update }),
  );
  const {
    stubs: written,
    problems: errors,
    warnings,
    notes,
    checkers,
  } = writeStubs(job, root, force);
  const notices = { errors, warnings, notes, details: [] };
  if (flags.json) {
    const files = written.map((each) => ({
      module: each.module,
      path: relativePath(root, each.file),
      slots: each.slots,
      typed: each.typed,
    }));
    printJson({ root, checkers, files, messages: noticesJson(notices) });
  } else if (!flags.quiet) {
    printResult(written.map(({ file }) => `${printable(relative(cwd, file))}\n`).join(""));
  }
  printNotices(notices, root, flags);
  if (written.length) printStatus(summaryOf(written, checkers));
  if (errors.length) exitWith("failure");
}

function summaryOf(stubs: readonly Stub[], checkers: readonly string[]): string {
  const sum = (key: "slots" | "typed") => stubs.reduce((total, each) => total + each[key], 0);
  const typed = `${sum("typed").toLocaleString("en-US")} of ${plural(sum("slots"), "slot")} typed`;
  const checked = checkers.length ? `checked with ${checkers.join(" and ")}` : "not checked";
  return `Wrote ${plural(stubs.length, "stub")}: ${typed}, ${checked}.`;
}
