/** Records the tests of a copy of samples/shop, and shows the diff. */
import { spawnSync } from "node:child_process";
import { cpSync, mkdtempSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../project/installation.ts";
import { ANNOTATE, cleanEnvironment } from "../tests/support/cli.ts";
import { venv } from "../tests/support/python.ts";

// Outside the checkout, whose own mypy settings would otherwise apply to it.
const copy = mkdtempSync(join(tmpdir(), "typewitness-demo-"));
cpSync(join(packageRoot, "samples", "shop"), copy, { recursive: true });
const { python } = venv(["pytest"]);

function annotate(...args: string[]): void {
  console.error(`\n$ annotate ${args.join(" ").replace(python, "python")}`);
  const options = { cwd: copy, stdio: "inherit", env: cleanEnvironment() } as const;
  const { status } = spawnSync(process.execPath, [ANNOTATE, ...args], options);
  if (status !== 0) process.exit(status ?? 1);
}

annotate("run", "--", python, "-m", "pytest", "-q");
annotate("shop/");
console.error(`\nTo go on: cd ${copy} && node ${ANNOTATE} -i shop/`);
