/** Real interpreters, and virtual environments that are made once and kept. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import Database from "better-sqlite3";
import { run, succeeded } from "./cli.ts";

/** The interpreters that the tests need, oldest first. */
export const VERSIONS = "2.7 3.6 3.7 3.8 3.9 3.10 3.11 3.12 3.13".split(" ");

/** The executable for a version such as `3.11`, from pyenv or PATH. */
export function findPython(version: string): string | undefined {
  const versions = join(process.env.PYENV_ROOT ?? join(homedir(), ".pyenv"), "versions");
  const installed = existsSync(versions) ? readdirSync(versions) : [];
  const name = installed.find((folder) => folder.startsWith(`${version}.`));
  if (name) return join(versions, name, "bin", "python");
  // On Windows every version is called python.exe.
  const commands =
    process.platform === "win32"
      ? (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "python.exe"))
      : [`python${version}`];
  const script = `import sys; sys.version.startswith("${version}.") and sys.stdout.write(sys.executable)`;
  for (const command of commands) {
    const { stdout } = spawnSync(command, ["-c", script], { encoding: "utf8" });
    if (stdout) return stdout;
  }
  return undefined;
}

/** The given version, or else the newest that the tests' packages are known to install on. */
export function python(version?: string): string {
  for (const wanted of version ? [version] : ["3.13", "3.12", "3.11", "3.10", "3.9"]) {
    const executable = findPython(wanted);
    if (executable) return executable;
  }
  throw new Error(`These tests need Python ${version ?? "3.9 or newer"}, from pyenv or PATH.`);
}

/** Test options that skip aloud where a tool is missing. In CI the test runs, and so fails. */
export function needs(tool: string, found: unknown): { skip: string | false } {
  return { skip: !found && process.env.CI !== "true" && `SKIPPED: ${tool} is not installed` };
}

export function needsPython(version: string): { skip: string | false } {
  return needs(`Python ${version}`, findPython(version));
}

export interface Venv {
  readonly folder: string;
  readonly python: string;
  /** A console script, such as `mypy`. */
  bin(name: string): string;
}

export function venvAt(folder: string): Venv {
  const bin = (name: string) =>
    join(folder, process.platform === "win32" ? "Scripts" : "bin", name);
  return { folder, python: bin("python"), bin };
}

/** An environment with these pip requirements, shared between tests: install nothing into it. */
export function venv(requirements: readonly string[], version?: string): Venv {
  const base = python(version);
  const cache = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "typewitness-tests");
  const key = createHash("sha256").update([base, ...requirements.toSorted()].join("\n"));
  const made = venvAt(join(cache, key.digest("hex").slice(0, 16)));
  const ready = join(made.folder, "ready");
  if (existsSync(ready)) return made;

  // Test files run side by side. SQLite's lock is portable, and dies with its holder.
  mkdirSync(cache, { recursive: true });
  const lock = new Database(`${made.folder}.lock`, { timeout: 600_000 }).exec("begin exclusive");
  try {
    if (existsSync(ready)) return made;
    rmSync(made.folder, { recursive: true, force: true });
    succeeded(run([base, "-m", "venv", made.folder]));
    if (requirements.length) succeeded(run([made.python, "-m", "pip", "install", ...requirements]));
    writeFileSync(ready, requirements.join("\n"));
    return made;
  } finally {
    lock.close();
  }
}
