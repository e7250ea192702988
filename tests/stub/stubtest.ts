import { frameworksVenv } from "../plugins/frameworks-venv.ts";
import { run, succeeded } from "../support/cli.ts";
import type { TempProject } from "../support/project.ts";

/** stubtest has mypy check the stubs first. From their own folder, it cannot take the source for them. */
export function stubtest(project: TempProject, sources: string, ...args: string[]): void {
  const env = { PYTHONPATH: sources, MYPYPATH: "." };
  const cwd = project.file("typings");
  succeeded(run([frameworksVenv().python, "-B", "-m", "mypy.stubtest", ...args], { cwd, env }));
}
