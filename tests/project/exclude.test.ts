import assert from "node:assert/strict";
import { test } from "node:test";
import { shimFolder } from "../../project/installation.ts";
import { fileMatcher } from "../../project/patterns.ts";
import { loadProject } from "../../project/project.ts";
import { targetsToAnnotate } from "../../project/scope.ts";
import { run, succeeded } from "../support/cli.ts";
import { dedent, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

const FILES = [
  "src/shop/__init__.py",
  "src/shop/api_pb2.py",
  "src/shop/migrations/0001.py",
  "src/shop/migrations/__init__.py",
  "tools/a(b)+[c].py",
];
const folder = tempProject({
  ...Object.fromEntries(FILES.map((path) => [path, ""])),
  "pyproject.toml": '[tool.typewitness]\nexclude = ["migrations", "./tools"]\n',
});

test("patterns mean what they mean while recording", () => {
  const patterns = [
    ..."shop shop.migrations shop.* sho migrations src/shop/ ./tools src\\shop *_pb2.py".split(" "),
    ..."src/*.py **/migrations/** src/**/shop 000?.py [0-9]*.py [!_]*.py [z-a]* []a]*".split(" "),
    ..."a(b)+* *[[]c].py *[c [!] [a-]* [^a]* {shop,tools} .* * __init__.py".split(" "),
  ];
  const script = dedent`
    import json, os, sys
    from typewitness.portable.files import _matcher
    patterns, files = json.load(sys.stdin)
    print(json.dumps({p: [f for f in files if _matcher([p])(f, os.path.abspath(f))] for p in patterns}))
  `;
  const input = JSON.stringify([patterns, FILES]);
  const options = { cwd: folder.root, input, env: { PYTHONPATH: shimFolder } };
  const recording = JSON.parse(succeeded(run([python(), "-B", "-c", script], options)).stdout);
  const matched = (pattern: string) =>
    FILES.filter((path) => fileMatcher([pattern], folder.root)(folder.file(path)));
  assert.deepEqual(Object.fromEntries(patterns.map((it) => [it, matched(it)])), recording);
  assert.deepEqual(matched("shop.migrations"), FILES.slice(2, 4));
});

function scopeOf(paths: string[], exclude?: string[], cwd = folder.root) {
  const scope = targetsToAnnotate(loadProject(cwd, { exclude }), cwd, paths, { exclude });
  return [...scope.targets.map(({ path }) => path), ...scope.notes.map(({ name }) => name)];
}

test("the setting leaves files out of a folder, but not what is named for its own sake", () => {
  assert.deepEqual(scopeOf(["."]), FILES.slice(0, 2));
  assert.deepEqual(scopeOf([".."], undefined, folder.file("src")), FILES.slice(0, 2));
  assert.deepEqual(scopeOf(["src/shop/migrations"]), FILES.slice(2, 4));
  assert.deepEqual(scopeOf(["src/shop/migrations/0001.py"]), [FILES[2]]);
});

test("the flag replaces the setting, and applies to named files too", () => {
  assert.deepEqual(scopeOf(["."], ["*_pb2.py", "__init__.py"]), [FILES[2], FILES[4]]);
  assert.deepEqual(scopeOf(["."], ["./migrations"], folder.file("src/shop")), FILES.slice(0, 2));
  assert.deepEqual(scopeOf(["src/shop/api_pb2.py"], ["*_pb2.py"]), ["all-excluded"]);
});
