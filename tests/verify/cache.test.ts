import assert from "node:assert/strict";
import { existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { test } from "node:test";
import fc from "fast-check";
import { CachedChecker } from "../../rewriter/verify/cache/cached-checker.ts";
import { FileGraph } from "../../rewriter/verify/cache/file-graph.ts";
import { Snapshot } from "../../rewriter/verify/cache/snapshot.ts";
import { CHECKERS, using } from "../checker/tools.ts";
import { annotate, succeeded } from "../support/cli.ts";
import { dedent, tempFolder, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

test("a file's key changes exactly when it, or anything that it imports, does", () => {
  const names = ["a", "b", "c", "d", "e", "f"];
  const project = tempProject();
  const files = names.map((name) => project.file(`${name}.py`));
  const imports = fc.array(fc.subarray(names, { maxLength: 2 }), { minLength: 6, maxLength: 6 });
  const property = fc.property(imports, fc.constantFrom(...files), (lists, changed) => {
    const texts = lists.map((list) => list.map((name) => `import ${name}\n`).join(""));
    const before = new Map(files.map((file, index) => [file, texts[index]]));
    const after = new Map(before).set(changed, `${before.get(changed)}x = 1\n`);
    const graph = new FileGraph(project.root, files);
    const [old, fresh] = [graph.keysOf(files, before), graph.keysOf(files.toReversed(), after)];
    for (const file of files)
      assert.equal(old.get(file) !== fresh.get(file), graph.closureOf([file], before).has(changed));
  });
  fc.assert(property, { seed: 15 });
});

const IMPORTED: Record<string, string[]> = {
  "import pkg.sub.deep": ["pkg/__init__.py", "pkg/sub/__init__.py", "pkg/sub/deep.py"],
  "from .sub import deep": ["pkg/sub/__init__.py", "pkg/sub/deep.py"],
  "from . import typed": ["pkg/__init__.py", "pkg/typed.py", "pkg/typed.pyi"],
  "from pkg.sub import *": ["pkg/sub/__init__.py", "pkg/sub/deep.py"],
  "def f():\n    import lib": ["stubs/lib-stubs/__init__.pyi"],
  "from other import deep": [],
};

for (const [text, expected] of Object.entries(IMPORTED)) {
  test(`the files behind ${JSON.stringify(text)}`, () => {
    const paths = [...new Set(Object.values(IMPORTED).flat())];
    const project = tempProject(Object.fromEntries(paths.map((path) => [path, ""])));
    const user = project.file("pkg/user.py");
    const graph = new FileGraph(project.root, [user, ...paths.map(project.file)]);
    const [, ...found] = graph.closureOf([user], new Map([[user, text]]));
    assert.deepEqual(found.sort(), expected.map(project.file));
  });
}

for (const choice of CHECKERS) {
  test(`only what a change can reach is checked again, with ${choice}`, async () => {
    const library = tempProject({ "lib.pyi": "def size() -> int: ...\n" });
    const folder = JSON.stringify(library.root);
    const project = tempProject({
      "mypy.ini": `[mypy]\nmypy_path = ${library.root}\n`,
      "pyrightconfig.json": `{"extraPaths": [${folder}]}`,
      "core.py": "import lib\ncount = lib.size()\n",
      "user.py": "from core import count\ntotal: int = count\n",
      "alone.py": "name: str = ''\n",
    });
    const cache = tempFolder();
    const files = ["alone.py", "core.py", "user.py"].map(project.file);
    const run = (during = () => {}) =>
      using(project, { choice }, async (inner) => {
        const asked: string[] = [];
        const check = inner.check.bind(inner);
        inner.check = (some, overlay) => {
          asked.push(...some.map((file) => relative(project.root, file)));
          return check(some, overlay);
        };
        const snapshot = new Snapshot(project.root, inner, await inner.inputs());
        const checker = new CachedChecker(inner, snapshot, cache);
        during();
        const found = await checker.check(files);
        await checker.close();
        return [asked.join(" "), found.filter(({ severity }) => severity === "error").length];
      });
    const all = "alone.py core.py user.py";
    assert.deepEqual(await run(), [all, 0]);
    assert.deepEqual(await run(), ["", 0]);
    project.write({ "core.py": "import lib\ncount = str(lib.size())\n" });
    assert.deepEqual(await run(), ["core.py user.py", 1]);
    project.write({ "core.py": "import lib\ncount = lib.size()\n" });
    assert.deepEqual(await run(), ["", 0]);

    library.write({ "lib.pyi": "def size() -> str: ...\n" });
    // What is said of a file that was saved during the run is not kept.
    assert.deepEqual(await run(() => project.write({ "alone.py": "name: str = 1\n" })), [all, 2]);
    project.write({ "alone.py": "name: str = ''\n" });
    assert.deepEqual(await run(), [all, 1]);
  });
}

test("after a preview no command starts the checker, until something changes", () => {
  const project = tempProject({
    "pyproject.toml": "",
    "shop/__init__.py": "",
    "shop/names.py": "def shout(name):\n    return name.upper()\n",
    "shop/cart.py": dedent`
      from shop.names import shout
      def label(name, loud=False):
          return shout(name) if loud else name
    `,
  });
  const script = "from shop.cart import label; label('a', True); label(None)";
  succeeded(project.annotate("run", "--", python(), "-B", "-c", script));
  const [log, spy] = ["starts", "spy.cjs"].map((name) => join(project.root, ".typewitness", name));
  const note = `require("fs").writeFileSync(${JSON.stringify(log)}, "")`;
  writeFileSync(spy, `if (process.argv[1].includes("langserver")) ${note};`);
  const run = (...args: string[]) => {
    rmSync(log, { force: true });
    const env = { NODE_OPTIONS: `--require ${JSON.stringify(spy)}` };
    const { stdout, stderr } = succeeded(annotate(args, { cwd: project.root, env }));
    return { stdout, stderr, hasStarted: existsSync(log) };
  };
  const preview = run("shop");
  assert.ok(preview.hasStarted);
  assert.deepEqual(run("shop"), { ...preview, hasStarted: false });
  assert.ok(!run("explain", "shop/names.py:1").hasStarted);
  assert.ok(!run("report", "shop").hasStarted);

  const outcome = project.file(".typewitness/cache/outcome");
  writeFileSync(outcome, readFileSync(outcome, "latin1").replaceAll("bool", "list"), "latin1");
  assert.deepEqual(run("shop"), { ...preview, hasStarted: false });

  project.write({ "pyrightconfig.json": '{"ignore": ["shop"]}' });
  assert.match(run("shop").stderr, /not verified/);
  rmSync(project.file("pyrightconfig.json"));
  run("shop");
  const written = run("-w", "shop");
  assert.deepEqual([written.stdout, written.hasStarted], [preview.stdout, false]);
  assert.match(project.read("shop/cart.py"), /loud: bool = False/);
});
