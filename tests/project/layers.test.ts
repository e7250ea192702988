import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { tempProject } from "../support/project.ts";

const FORBIDDEN = {
  "messages/a.ts": "../project/root.ts",
  "project/a.ts": "../collector/store.ts",
  "checker/mypy/a.ts": "../../rewriter/source/module.ts",
  "collector/a.ts": "../cli/terminal.ts",
  "rewriter/infer/a.ts": "../source/syntax.ts",
  "rewriter/infer/b.ts": "node:fs",
  "rewriter/source/a.ts": "../symbols/names.ts",
  "rewriter/symbols/a.ts": "web-tree-sitter",
  "rewriter/plan/a.ts": "../edit/rewriter.ts",
  "rewriter/edit/a.ts": "../infer/join.ts",
  "rewriter/verify/a.ts": "../../cli/terminal.ts",
  "rewriter/a.ts": "better-sqlite3",
  "cli/page/a.ts": "../terminal.ts",
};
const ALLOWED = { "rewriter/infer/c.ts": "../types/term.ts", "cli/a.ts": "../rewriter/job.ts" };

test("the linter refuses imports that go against the flow of data", () => {
  const files = Object.entries({ ...FORBIDDEN, ...ALLOWED }).map(([path, from]) => [
    path,
    `import "${from}";\n`,
  ]);
  const project = tempProject(Object.fromEntries(files));
  project.write({ "biome.json": readFileSync(join(packageRoot, "biome.json")) });
  const biome = join(packageRoot, "node_modules", ".bin", "biome");
  const { stdout } = project.run(biome, "lint", "--vcs-enabled=false", "--reporter=github");
  const refused = [...stdout.matchAll(/noRestrictedImports,file=([^,]+)/g)].map(([, file]) =>
    file.replace(`${project.root}/`, ""),
  );
  assert.deepEqual(refused.sort(), Object.keys(FORBIDDEN).sort());
});
