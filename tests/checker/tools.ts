/** Real checkers, opened as the product opens them and run as a user would run them. */
import { join } from "node:path";
import type { Checker, CheckerOptions } from "../../checker/checker.ts";
import { openChecker } from "../../checker/open.ts";
import { pyrightFolder } from "../../project/installation.ts";
import { type TempProject, tempFolder } from "../support/project.ts";
import { venv } from "../support/python.ts";

export const CHECKERS = ["mypy", "pyright"] as const;

export const withMypy = () => venv(["mypy==2.4.1"]);

/** Shared, so that mypy reads typeshed once in each test file. */
const cacheFolder = tempFolder();

export function optionsFor(project: TempProject, options: Partial<CheckerOptions>): CheckerOptions {
  return {
    choice: "auto",
    root: project.root,
    sourceRoots: [project.root],
    python: withMypy().python,
    targetVersion: [3, 12],
    pyrightFolder: pyrightFolder(),
    cacheFolder,
    ...options,
  };
}

export async function using<Result>(
  project: TempProject,
  options: Partial<CheckerOptions>,
  work: (checker: Checker) => Promise<Result>,
): Promise<Result> {
  const checker = await openChecker(optionsFor(project, options));
  if (!checker) throw new Error("No checker was opened.");
  try {
    return await work(checker);
  } finally {
    await checker.close();
  }
}

/** `path code` for each error of the checker's own command line. */
export function errorsOf(checker: "mypy" | "pyright", project: TempProject): string[] {
  const { python } = withMypy();
  if (checker === "mypy") {
    const flags = ["--cache-dir", join(cacheFolder, "plain"), "--output", "json"];
    const { stdout, stderr } = project.run(python, "-m", "mypy", ...flags, ".");
    if (stderr) throw new Error(stderr);
    const found = stdout.split("\n").flatMap((line) => (line.trim() ? [JSON.parse(line)] : []));
    return found
      .filter((each) => each.severity === "error")
      .map((each) => `${each.file} ${each.code}`);
  }
  const script = join(pyrightFolder(), "index.js");
  const { stdout } = project.run(process.execPath, script, "--outputjson", "--pythonpath", python);
  const found: { file: string; severity: string; rule: string }[] =
    JSON.parse(stdout).generalDiagnostics;
  return found
    .filter(({ severity }) => severity === "error")
    .map(({ file, rule }) => `${file.slice(project.root.length + 1)} ${rule}`);
}
