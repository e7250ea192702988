import { resolve } from "node:path";
import type { Message } from "../messages/message.ts";
import { loadProject } from "../project/project.ts";
import { proposeStubs, type Stub, writeStubs } from "../rewriter/jobs/stub/job.ts";
import { openWorkspace } from "../rewriter/jobs/workspace.ts";
import { flagsOf, type Options, pluginsOf } from "./options.ts";

export interface StubOptions extends Options {
  readonly output?: string;
  readonly force?: boolean;
}

export interface StubResult {
  readonly root: string;
  /** With `write`, those that were written. */
  readonly stubs: readonly Stub[];
  readonly errors: readonly Message[];
  readonly warnings: readonly Message[];
}

/** What `annotate stub TARGET…` does. Throws a `Failure` where nothing can be done at all. */
export async function stub(
  targets: readonly string[],
  options: StubOptions = {},
): Promise<StubResult> {
  const { output, force = false } = options;
  const cwd = resolve(options.cwd ?? ".");
  const project = loadProject(cwd, flagsOf(options));
  const workspace = await openWorkspace(project, { plugins: pluginsOf(options) });
  const proposed = await proposeStubs(workspace, targets, { cwd, output, force });
  const { stubs, problems, warnings } = options.write
    ? writeStubs(proposed, project.root, force)
    : proposed;
  return { root: project.root, stubs, errors: problems, warnings };
}
