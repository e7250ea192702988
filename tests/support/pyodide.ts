/** Real CPython 3.14, from the `pyodide` package. It has no processes, threads or pip. */
import { join } from "node:path";
import { packageRoot } from "../../project/installation.ts";

/** A command to use like `python`, with a script, `-m MODULE` or `-c CODE`. */
export function python314(): string[] {
  return [process.execPath, join(packageRoot, "tests", "support", "pyodide-main.mjs")];
}
