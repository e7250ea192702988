/** Git in a throwaway project, whatever the machine's own configuration. */
import { devNull } from "node:os";
import { run, succeeded } from "./cli.ts";
import type { TempProject } from "./project.ts";

export function git({ root }: Pick<TempProject, "root">, ...args: string[]): string {
  const identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"];
  const env = { GIT_CONFIG_GLOBAL: devNull, GIT_CONFIG_NOSYSTEM: "1" };
  return succeeded(run(["git", ...identity, ...args], { cwd: root, env })).stdout;
}

export function commit(project: TempProject): void {
  git(project, "add", "--all");
  git(project, "commit", "--quiet", "--message", "Work");
}

/** Commits the project to `main`, and starts the branch `topic` there. */
export function onBranch(project: TempProject): TempProject {
  git(project, "init", "--quiet", "--initial-branch", "main");
  commit(project);
  git(project, "switch", "--quiet", "--create", "topic");
  return project;
}
