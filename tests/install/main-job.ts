import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { basename } from "node:path";
import { packageRoot } from "../../project/installation.ts";
import { run, succeeded } from "../support/cli.ts";
import { copyOf, tempFolder } from "../support/project.ts";
import { python } from "../support/python.ts";

/** The sources as a fresh clone has them, so that building there disturbs no other test. */
export function freshCheckout(): string {
  const copy = tempFolder();
  const unwanted = /^(\..*|node_modules|dist|build|__pycache__|tests|bench)$/;
  const filter = (file: string) => file === packageRoot || !unwanted.test(basename(file));
  cpSync(packageRoot, copy, { recursive: true, filter });
  return copy;
}

/** Uses each thing that an installation has to carry: shim, store, parser, pyright and page. */
export function assertDoesMainJob(executable: string, env: NodeJS.ProcessEnv = {}): void {
  const project = copyOf("samples/gcd");
  const annotate = (...args: string[]) => run([executable, ...args], { cwd: project.root, env });
  const recording = succeeded(annotate("run", "--db", "shard.sqlite", "--", python(), "gcd.py"));
  assert.equal(recording.stdout, "5\n3\n");
  assert.match(recording.stderr, /^Recorded 2 functions.*\n$/);
  succeeded(annotate("merge", "shard.sqlite"));
  assert.match(
    succeeded(annotate("-w", "gcd.py")).stderr,
    /^Grades: .*\nAdded 4 .* verified by pyright.*\n$/,
  );
  assert.match(project.read("gcd.py"), /def gcd\(a: int, b: int\) -> int:/);
  succeeded(annotate("report", "--checker", "none", "--fail-under", "100", "--html", "out"));
  assert.match(annotate("--db", "gcd.py", ".").stderr, /\[store-damaged\]/);
}
