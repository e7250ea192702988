/** Runs a command under the shim as `annotate run` does, less the start of another Node. */
import { join } from "node:path";
import { collectingEnvironment } from "../../collector/run/environment.ts";
import { openNotices, takeNotices } from "../../collector/run/notices.ts";
import { openObservations } from "../../collector/store.ts";
import { loadProject, type ProjectSettings } from "../../project/project.ts";
import { type RunOptions, run } from "../support/cli.ts";
import type { TempProject } from "../support/project.ts";

export function storeOf(project: TempProject): string {
  return join(project.root, ".typewitness", "observations.sqlite");
}

export function observationsIn(project: TempProject) {
  return openObservations(storeOf(project));
}

export function record(
  project: TempProject,
  command: readonly string[],
  settings: ProjectSettings = {},
  options: RunOptions = {},
) {
  openNotices(storeOf(project), "test");
  const env = collectingEnvironment(loadProject(project.root, settings), "test");
  const finished = run(command, { cwd: project.root, ...options, env: { ...env, ...options.env } });
  const notices = takeNotices(storeOf(project), "test").messages;
  return { ...finished, notices, observations: observationsIn(project) };
}
