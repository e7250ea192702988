import assert from "node:assert/strict";
import { cpSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { packageRoot } from "../../project/installation.ts";

function stubsIn(folder: string): Record<string, string> {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    paths
      .filter((path) => path.endsWith(".pyi"))
      .map((path) => [path, readFileSync(join(folder, path), "utf8")]),
  );
}

/** Compares with fixtures/expected/NAME. UPDATE_STUBS=1 rewrites that, for review in the diff. */
export function assertStubs(folder: string, name: string): void {
  const expected = join(packageRoot, "tests/stub/fixtures/expected", name);
  if (process.env.UPDATE_STUBS) {
    rmSync(expected, { recursive: true, force: true });
    cpSync(folder, expected, { recursive: true });
  }
  assert.deepEqual(stubsIn(folder), stubsIn(expected));
}
