/** Each fixture says in a comment what is to become of a function or class variable. */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { lineAt, type SourceModule } from "../../rewriter/python/source/module.ts";
import { functionsOf } from "../../rewriter/python/source/walk.ts";
import { readProject } from "./reading.ts";

const FIXTURES = join(packageRoot, "tests/plugins/fixtures");

function filesOf(folder: string) {
  return Object.fromEntries(
    readdirSync(join(FIXTURES, folder), { recursive: true, encoding: "utf8" })
      .filter((path) => /\.(pyi?|pxd)$/.test(path))
      .map((path) => [path, readFileSync(join(FIXTURES, folder, path))]),
  );
}

function commentAt(module: SourceModule, offset: number): string | undefined {
  return /# (.*)/.exec(module.text.split("\n")[lineAt(module, offset) - 1] ?? "")?.[1];
}

const SKIPS: Record<string, string> = { "annotations-act": "acts", "left-alone": "left alone" };

function treatments(options: Parameters<typeof readProject>[1], folder = "uses") {
  const { plugins, modules } = readProject(filesOf(folder), options);
  return modules.flatMap((module) =>
    functionsOf(module).map(({ def, scopes }) => {
      const { skip, mustResolve } = plugins.treatment(module, scopes, def);
      return {
        name: `${module.name}:${def.qualname}`,
        wanted: commentAt(module, def.header.colon),
        found: skip ? SKIPS[skip.name] : mustResolve ? "resolves" : "free",
      };
    }),
  );
}

for (const installed of [true, false]) {
  test(`annotations that act are found ${installed ? "with" : "without"} the libraries at hand`, () => {
    const all = treatments({ installed });
    assert.ok(all.length > 50);
    assert.deepEqual(
      all.filter(({ wanted, found }) => wanted !== found),
      [],
    );
  });
}

test("a reader is judged by its code, in the project or in a library that no plugin knows", () => {
  const marked = treatments({ installed: false }, "readers").filter(({ wanted }) => wanted);
  assert.ok(marked.length > 50);
  assert.deepEqual(
    marked.filter(({ wanted, found }) => wanted !== found),
    [],
  );
});

test("when asked for, annotations that act must resolve, and the rest is as before", () => {
  const wrong = treatments({ installed: false, activeAnnotations: true }).filter(
    ({ wanted, found }) => found !== (wanted === "acts" ? "resolves" : wanted),
  );
  assert.deepEqual(wrong, []);
});

test("a class variable is annotated only where the class stays the same", () => {
  const { plugins, modules } = readProject({
    "fields.py": readFileSync(join(FIXTURES, "fields.py")),
  });
  const all = modules.flatMap((module) =>
    module.body
      .filter((def) => def.kind === "class")
      .flatMap((def) =>
        def.body.flatMap((statement) => {
          if (statement.kind !== "assign" || statement.annotation) return [];
          const found = plugins.field(module, [], def, statement).use;
          return { name: def.name, wanted: commentAt(module, statement.start), found };
        }),
      ),
  );
  assert.ok(all.length > 15);
  assert.deepEqual(
    all.filter(({ wanted, found }) => wanted !== found),
    [],
  );
});
