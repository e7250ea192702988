/** Real interpreters, and virtual environments that are made once and kept. */
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join } from "node:path";
import Database from "better-sqlite3";
import { run, succeeded } from "./cli.ts";

/** The interpreters that the tests need, oldest first. A `t` marks a free-threaded build. */
export const VERSIONS = "2.7 3.6 3.7 3.8 3.9 3.10 3.11 3.12 3.13 3.14 3.14t 3.15".split(" ");

/** `3.14` for both `3.14` and `3.14t`. */
export function versionNumber(version: string): string {
  return version.replace(/t$/, "");
}

const CACHE = join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "typewitness-tests");

/** A folder of the cache, filled by whichever test file wants it first. */
function cachedFolder(name: string, fill: (folder: string) => void): string {
  const folder = join(CACHE, name);
  const ready = join(folder, "ready");
  if (existsSync(ready)) return folder;

  // Test files run side by side. SQLite's lock is portable, and dies with its holder.
  mkdirSync(CACHE, { recursive: true });
  const lock = new Database(`${folder}.lock`, { timeout: 600_000 }).exec("begin exclusive");
  try {
    if (existsSync(ready)) return folder;
    rmSync(folder, { recursive: true, force: true });
    fill(folder);
    writeFileSync(ready, "");
    return folder;
  } finally {
    lock.close();
  }
}

function fromPyenv(version: string): string | undefined {
  const versions = join(process.env.PYENV_ROOT ?? join(homedir(), ".pyenv"), "versions");
  const name = (existsSync(versions) ? readdirSync(versions) : []).find(
    (folder) =>
      folder.startsWith(`${versionNumber(version)}.`) &&
      folder.endsWith("t") === version.endsWith("t"),
  );
  return name && join(versions, name, "bin", "python");
}

function fromPath(version: string): string | undefined {
  // On Windows every version is called python.exe.
  const commands =
    process.platform === "win32"
      ? (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "python.exe"))
      : [`python${version}`];
  const script = `import sys; sys.version.startswith("${versionNumber(version)}.") and sys.stdout.write(sys.executable)`;
  for (const command of commands) {
    const { stdout } = spawnSync(command, ["-c", script], { encoding: "utf8" });
    if (stdout) return stdout;
  }
  return undefined;
}

function fromCondaForge(version: string): string | undefined {
  if (spawnSync("micromamba", ["--version"]).status !== 0) return undefined;
  const number = versionNumber(version);
  // From 3.13 a version has two builds, whose names end in the ABI tag.
  const build = Number(number.split(".")[1]) >= 13 ? `=*_cp${version.replace(".", "")}` : "";
  const create = ["micromamba", "create", "--yes", "--override-channels", "--channel=conda-forge"];
  const folder = cachedFolder(`python${version}`, (prefix) => {
    succeeded(run([...create, "--prefix", prefix, `python=${number}.*${build}`]));
  });
  return join(folder, "bin", "python");
}

/** The executable for one of `VERSIONS`, from pyenv or PATH, or else installed by micromamba. */
export function findPython(version: string): string | undefined {
  return fromPyenv(version) ?? fromPath(version) ?? fromCondaForge(version);
}

/** The given version, or else the newest that the tests' packages are known to install on. */
export function python(version?: string): string {
  for (const wanted of version ? [version] : ["3.13", "3.12", "3.11", "3.10", "3.9"]) {
    const executable = findPython(wanted);
    if (executable) return executable;
  }
  throw new Error(
    `These tests need Python ${version ?? "3.9 or newer"}, from pyenv, PATH or micromamba.`,
  );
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
  const key = createHash("sha256").update([base, ...requirements.toSorted()].join("\n"));
  const made = cachedFolder(key.digest("hex").slice(0, 16), (folder) => {
    succeeded(run([base, "-m", "venv", folder]));
    const install = [venvAt(folder).python, "-m", "pip", "install", ...requirements];
    if (requirements.length) succeeded(run(install));
  });
  return venvAt(made);
}
