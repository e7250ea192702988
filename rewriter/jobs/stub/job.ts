/** `annotate stub`: find the modules, outline them, check the result and write it. */
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import type { Message } from "../../../messages/message.ts";
import { eachFile } from "../../../messages/problem.ts";
import { relativePath } from "../../../project/project.ts";
import type { Workspace } from "../workspace.ts";
import { checkersIn } from "./checkers.ts";
import { message } from "./messages.ts";
import { holesOf } from "./outline.ts";
import { outlinesOf } from "./outlines.ts";
import { defaultFolder, searchPathNotes, stubFile, writeStub } from "./output.ts";
import { Drafts } from "./repair.ts";
import { type StubTarget, StubTargets } from "./targets.ts";

export interface Stub {
  readonly module: string;
  /** Absolute. */
  readonly file: string;
  readonly text: string;
  /** Parameters, results and variables; and those among them that have a type. */
  readonly slots: number;
  readonly typed: number;
}

export interface StubJob {
  readonly folder: string;
  readonly stubs: readonly Stub[];
  /** The checkers that read the stubs. */
  readonly checkers: readonly string[];
  readonly problems: readonly Message[];
  readonly warnings: readonly Message[];
  readonly notes: readonly Message[];
}

export interface StubOptions {
  readonly cwd: string;
  readonly output?: string;
  readonly force?: boolean;
  onProgress?(label: string): void;
}

export async function proposeStubs(
  workspace: Workspace,
  given: readonly string[],
  options: StubOptions,
): Promise<StubJob> {
  const { project, root } = workspace;
  const { cwd, output, force = false, onProgress } = options;
  const folder = output === undefined ? defaultFolder(project) : resolve(cwd, output);
  const finder = new StubTargets(workspace);
  const { targets, problems } = finder.find(cwd, given, force);
  const isImportable = (name: string) => finder.isImportable(name);
  const outlines = outlinesOf(workspace, targets, { isImportable, onProgress, problems });
  const warnings = [...workspace.warnings, ...unrecorded(workspace, targets)];
  if (!outlines.length) return { folder, stubs: [], checkers: [], problems, warnings, notes: [] };

  // Checkers find a module only if its file exists, and the real folder is not ours to touch yet.
  const scratch = realpathSync.native(mkdtempSync(join(tmpdir(), "typewitness-")));
  try {
    const drafts = new Drafts(new Map(outlines.map((it) => [it, stubFile(scratch, it)])));
    for (const [file, text] of drafts.texts()) writeStub(file, text, true);
    const checkers = await checkersIn(scratch, workspace);
    const names = checkers.map(({ name }) => name);
    if (names.length) onProgress?.(`Verifying with ${names.join(" and ")}`);
    const left = await drafts
      .repair(checkers)
      .finally(() => Promise.all(checkers.map((it) => it.close())));
    for (const { file, start, message: text } of left) {
      const path = relativePath(root, join(folder, relativePath(scratch, file)));
      warnings.push(message("stub-has-error", text, { path, line: start.line }));
    }
    const texts = drafts.texts();
    const stubs = outlines.map((outline) => {
      const draft = stubFile(scratch, outline);
      const holes = drafts.itemsIn(draft).flatMap(holesOf);
      const typed = holes.filter(({ text }) => text !== undefined).length;
      return {
        module: outline.module,
        file: stubFile(folder, outline),
        text: texts.get(draft) ?? "",
        slots: holes.length,
        typed,
      };
    });
    return {
      folder,
      stubs,
      checkers: names,
      problems,
      warnings,
      notes: searchPathNotes(project, folder, names.includes("mypy")),
    };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** The job with only the stubs that were written, and a problem for each of the rest. */
export function writeStubs(job: StubJob, root: string, force: boolean): StubJob {
  const problems = [...job.problems];
  const pathOf = ({ file }: Stub) => relativePath(root, file);
  const stubs = eachFile(job.stubs, pathOf, problems, (stub) => {
    writeStub(stub.file, stub.text, force);
    return stub;
  });
  return { ...job, stubs, problems };
}

/** One warning for each package of which no file ran. */
function unrecorded({ root, observations }: Workspace, targets: readonly StubTarget[]): Message[] {
  const ran = new Set(observations.paths());
  const sources = targets.filter(({ file }) => file.endsWith(".py"));
  const topOf = ({ name }: StubTarget) => name.split(".", 1)[0];
  const reached = new Set(
    sources.filter(({ file }) => ran.has(relativePath(root, file))).map(topOf),
  );
  const missed = new Map(
    sources.filter((it) => !reached.has(topOf(it))).map((it) => [topOf(it), it]),
  );
  return [...missed].map(([top, { isInstalled }]) =>
    message(
      "stub-not-recorded",
      `Nothing of ${top} is recorded, so its stubs have only what the source tells.`,
      {
        next: `Record it first: annotate run ${isInstalled ? `--include ${top} ` : ""}-- python -m pytest`,
      },
    ),
  );
}
