/** `annotate check`, once or on each save. */
import { existsSync } from "node:fs";
import type { Checker } from "../../checker/checker.ts";
import { type OpenObservations, openObservations } from "../../collector/store.ts";
import { Failure } from "../../messages/message.ts";
import type { Project, ProjectSettings } from "../../project/project.ts";
import { narrowTargets, type ScopeFlags } from "../../project/scope.ts";
import { projectFor, resolveTargets } from "../../project/targets.ts";
import { type CheckResult, checkTargets } from "../../rewriter/jobs/check/check.ts";
import { openWorkspace } from "../../rewriter/jobs/workspace.ts";
import { exitWith, printJson, printResult, printStatus, withProgress } from "../terminal.ts";
import { checkJson, errorsIn, type Format, printCheck } from "./output.ts";

export interface CheckFlags extends ProjectSettings, ScopeFlags {
  readonly watch?: boolean;
  readonly json?: boolean;
  readonly format?: Format;
}

const WRONG_PATH = ["path-not-found", "not-python", "path-outside-project"];

/** Reads the project afresh for each check, and keeps only the checker between them. */
class Session {
  readonly #paths: readonly string[];
  readonly #flags: CheckFlags;
  #checker: Checker | undefined;
  #python: string | undefined;

  constructor(paths: readonly string[], flags: CheckFlags) {
    this.#paths = paths;
    this.#flags = flags;
  }

  project(): Project {
    return projectFor(process.cwd(), this.#paths, this.#flags);
  }

  /** A mistake on the command line, unlike a folder that is empty or a file that does not parse. */
  hasWrongPath(): boolean {
    const { problems } = resolveTargets(this.project(), process.cwd(), this.#paths);
    return problems.some(({ name }) => WRONG_PATH.includes(name));
  }

  check(changed: readonly string[] = []): Promise<CheckResult> {
    return withProgress(async (progress) => {
      const project = this.project();
      const paths = this.#paths.length ? this.#paths : [project.root];
      const found = resolveTargets(project, process.cwd(), paths);
      const { targets, problems, notes } = narrowTargets(
        project,
        process.cwd(),
        found,
        this.#flags,
      );
      let observations: OpenObservations | undefined;
      try {
        if (existsSync(project.storePath)) observations = openObservations(project.storePath);
        const workspace = await openWorkspace(project, { observations });
        if (workspace.python?.executable !== this.#python) await this.close();
        this.#python = workspace.python?.executable;
        await this.#checker?.refresh(changed);
        if (targets.length) this.#checker ??= await workspace.openChecker();
        progress.update(`Checking${this.#checker ? ` with ${this.#checker.name}` : ""}`);
        const result = await checkTargets(workspace, targets, this.#checker);
        return {
          ...result,
          problems: [...problems, ...result.problems],
          notes: [...notes, ...result.notes],
        };
      } finally {
        observations?.close();
      }
    });
  }

  async close(): Promise<void> {
    await this.#checker?.close();
    this.#checker = undefined;
  }
}

function print(result: CheckResult, root: string, flags: CheckFlags): void {
  if (!flags.json) printCheck(result, root, flags.format);
  else if (flags.watch) printResult(`${JSON.stringify(checkJson(result, root))}\n`);
  else printJson(checkJson(result, root));
}

export async function check(paths: readonly string[], flags: CheckFlags): Promise<void> {
  const session = new Session(paths, flags);
  try {
    if (flags.watch && !session.hasWrongPath()) return await watch(session, flags);
    const result = await session.check();
    const { root } = session.project();
    print(result, root, flags);
    if (errorsIn(result).length) exitWith("findings");
    if (result.problems.length) exitWith("failure");
  } finally {
    await session.close();
  }
}

/** Runs until it is interrupted. A fault after the first check waits for the next save. */
async function watch(session: Session, flags: CheckFlags): Promise<void> {
  const { isSettingsFile, watchChanges } = await import("./changes.ts");
  const project = session.project();
  const changes = await watchChanges(project);
  try {
    let result = await session.check();
    for (;;) {
      print(result, project.root, flags);
      if (!flags.json) printStatus("Watching for changes. Press Ctrl-C to stop.\n");
      const changed = await changes.next();
      if (changed.some(isSettingsFile)) await session.close();
      try {
        result = await session.check(changed);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        await session.close();
        result = { checker: undefined, files: 0, remarks: [], problems: [error.reason], notes: [] };
      }
    }
  } finally {
    await changes.close();
  }
}
