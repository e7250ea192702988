/** Chooses the interpreter whose installed packages the project's imports refer to. */
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../messages/message.ts";
import { message } from "./messages.ts";
import type { Project } from "./project.ts";
import type { PythonVersion } from "./settings.ts";

export interface Python {
  readonly executable: string;
  readonly version: PythonVersion;
  /** Absolute, or relative to the project's root. */
  readonly searchPath: readonly string[];
}

// The working directory comes off the path first, so that no module of the project is imported.
const DESCRIBE = `
import sys
sys.path[:] = [entry for entry in sys.path if entry]
import json
print(json.dumps({"executable": sys.executable, "version": sys.version_info[:2], "searchPath": sys.path}))
`;

/** What the interpreter says of itself, or why it does not. */
function describe(executable: string, cwd: string): Python | string {
  const options = { cwd, encoding: "utf8", timeout: 30_000 } as const;
  const { error, stdout, stderr } = spawnSync(executable, ["-B", "-c", DESCRIBE], options);
  if (error) return "code" in error && error.code === "ENOENT" ? "not found" : error.message;
  const answer = stdout.split(/\r?\n/).find((line) => /^\{.*"searchPath".*\}$/.test(line));
  return answer ? (JSON.parse(answer) as Python) : stderr.trim() || "it is not a Python";
}

function defaultExecutables(root: string): string[] {
  const inside =
    process.platform === "win32" ? join("Scripts", "python.exe") : join("bin", "python");
  const environments = [process.env.VIRTUAL_ENV, join(root, ".venv"), join(root, "venv")];
  const found = environments.flatMap((folder) => (folder ? join(folder, inside) : []));
  return [...found.filter((file) => existsSync(file)), "python3", "python"];
}

function isInEnvironment({ executable }: Python): boolean {
  return existsSync(join(dirname(executable), "..", "pyvenv.cfg"));
}

/** The one in the settings, else the newest recorded that this machine has, else the usual one. */
export function choosePython(project: Project, recorded: readonly Python[]): Python | undefined {
  const wanted = project.settings.python;
  if (wanted !== undefined) {
    const python = describe(wanted, project.root);
    if (typeof python !== "string") return python;
    throw new Failure(message("python-unusable", `Cannot run ${wanted}: ${python}.`));
  }
  // A test may have started the system's Python, which lacks the project's packages.
  const [best] = recorded
    .filter(({ executable }) => existsSync(executable))
    .sort(
      (a, b) =>
        Number(isInEnvironment(b)) - Number(isInEnvironment(a)) ||
        b.version[0] - a.version[0] ||
        b.version[1] - a.version[1],
    );
  if (best) {
    const runs = recorded.filter(({ executable }) => executable === best.executable);
    return { ...best, searchPath: [...new Set(runs.flatMap((run) => run.searchPath))] };
  }
  for (const executable of defaultExecutables(project.root)) {
    const python = describe(executable, project.root);
    if (typeof python !== "string") return python;
  }
  return undefined;
}
