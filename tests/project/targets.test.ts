import assert from "node:assert/strict";
import { symlinkSync } from "node:fs";
import { test } from "node:test";
import { loadProject } from "../../project/project.ts";
import { resolveTargets } from "../../project/targets.ts";
import { tempProject } from "../support/project.ts";

const FILES = [
  "pyproject.toml",
  "pkg/__init__.py",
  "pkg/a.py",
  "pkg/build/__init__.py",
  "pkg/generated.py",
  "pkg/test_a.py",
  "pkg/odd:name.py",
  "tests/test_b.py",
  "tests/helpers.py",
  "build/lib/pkg/a.py",
  "env/pyvenv.cfg",
  "env/lib/x.py",
  ".tox/x.py",
  "empty/README",
];
const folder = tempProject(Object.fromEntries(FILES.map((path) => [path, ""])));
folder.write({ ".gitignore": "generated.py\n" });
symlinkSync(folder.root, folder.file("pkg/loop"));
const resolve = (...paths) => resolveTargets(loadProject(folder.root), folder.root, paths);
const found = (...paths) =>
  resolve(...paths).targets.map(({ path, only }) => (only ? [path, ...only] : path));

test("a folder gives its source, without tests, ignored files, environments or build output", () => {
  assert.deepEqual(found("."), [
    "pkg/__init__.py",
    "pkg/a.py",
    "pkg/build/__init__.py",
    "pkg/odd:name.py",
  ]);
});

test("what is named is taken, even a test or an ignored file", () => {
  assert.deepEqual(found("tests", "pkg/generated.py"), [
    "pkg/generated.py",
    "tests/helpers.py",
    "tests/test_b.py",
  ]);
});

test("a colon selects, unless it is part of the file's name", () => {
  assert.deepEqual(found("pkg/a.py:A.f", "pkg/a.py::B::g", "pkg/a.py:12"), [
    ["pkg/a.py", "A.f", "B.g", "12"],
  ]);
  assert.deepEqual(found("pkg/a.py:f", "pkg/a.py"), ["pkg/a.py"]);
  assert.deepEqual(found("pkg/odd:name.py"), ["pkg/odd:name.py"]);
});

test("each argument that leads nowhere is a problem of its own", () => {
  const { targets, problems } = resolve(
    "pkg/aa.py",
    "pkg.a",
    "empty",
    tempProject().root,
    "pkg/a.py",
  );
  assert.equal(targets.length, 1);
  assert.deepEqual(
    problems.map(({ name }) => name),
    ["path-not-found", "path-not-found", "no-python-files", "path-outside-project"],
  );
  assert.equal(problems[0].next, "Did you mean `pkg/a.py`?");
  assert.equal(problems[1].next, "Name a module by its path: pkg/a.py");
});

test("a lone tests.py is left out only if it holds tests", () => {
  const { root } = tempProject({
    "app/tests.py": "from django.test import TestCase\n",
    "script/test.py": "def test_adds():\n    assert 1 + 1 == 2\n",
    "templates/tests.py": "def test_odd(value):\n    return value % 2 == 1\n",
  });
  const { targets } = resolveTargets(loadProject(root), root, ["."]);
  assert.deepEqual(
    targets.map(({ path }) => path),
    ["templates/tests.py"],
  );
});
