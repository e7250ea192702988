import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { tempProject } from "../support/project.ts";

const STACK = ["types", "python", "plugins", "flow", "infer", "emit", "verify", "jobs"];

const FORBIDDEN = {
  "messages/a.ts": "../project/root.ts",
  "project/a.ts": "../collector/store.ts",
  "checker/mypy/a.ts": "../../rewriter/python/source/module.ts",
  "collector/a.ts": "../cli/terminal.ts",
  "rewriter/infer/rules/a.ts": "../../python/source/syntax.ts",
  "rewriter/infer/rules/b.ts": "node:fs",
  "rewriter/flow/a.ts": "web-tree-sitter",
  "rewriter/emit/a.ts": "../../checker/checker.ts",
  "rewriter/verify/a.ts": "../../cli/terminal.ts",
  "rewriter/jobs/a.ts": "better-sqlite3",
  "cli/page/a.ts": "../terminal.ts",
};
const ALLOWED = { "cli/a.ts": "../rewriter/jobs/workspace.ts" };
for (const [level, folder] of STACK.entries()) {
  for (const [other, target] of STACK.entries()) {
    const imports = other > level ? FORBIDDEN : ALLOWED;
    if (other !== level) imports[`rewriter/${folder}/${target}.ts`] = `../${target}/x.ts`;
  }
}

function refusedBy(rule, files) {
  const project = tempProject({ ...files, "package.json": "{}" });
  project.write({ "biome.json": readFileSync(join(packageRoot, "biome.json")) });
  const biome = join(packageRoot, "node_modules", ".bin", "biome");
  const { stdout } = project.run(
    biome,
    "lint",
    "--vcs-enabled=false",
    "--reporter=github",
    "--max-diagnostics=none",
  );
  return [...stdout.matchAll(new RegExp(`${rule},file=([^,]+)`, "g"))]
    .map(([, file]) => file.replace(`${project.root}/`, ""))
    .sort();
}

test("the linter refuses imports that run up the stack, even of types alone", () => {
  const files = Object.entries({ ...FORBIDDEN, ...ALLOWED }).map(([path, from]) => [
    path,
    `import type { X } from "${from}";\n`,
  ]);
  assert.deepEqual(
    refusedBy("noRestrictedImports", Object.fromEntries(files)),
    Object.keys(FORBIDDEN).sort(),
  );
});

test("the linter refuses files that import each other, even for types alone", () => {
  const files = {
    "rewriter/flow/a.ts": 'import type { B } from "./b.ts";\nexport type A = B[];\n',
    "rewriter/flow/b.ts": 'import type { A } from "./a.ts";\nexport type B = A[];\n',
  };
  assert.deepEqual(refusedBy("noImportCycles", files), Object.keys(files));
});
