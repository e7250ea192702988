import assert from "node:assert/strict";
import { test } from "node:test";
import { coverageOf, ignoresErrors, readMypyConfig } from "../../checker/mypy/config.ts";
import { readPyrightConfig } from "../../checker/pyright/config.ts";
import { tempProject } from "../support/project.ts";

const PATHS = ["pkg/a.py", "pkg/gen/b.py", "tests/test_a.py", "tool.py"];

const COVERED: [file: string, text: string, paths: string[]][] = [
  ["mypy.ini", "[mypy]\n", ["pkg/a.py", "pkg/gen/b.py", "tool.py"]],
  ["mypy.ini", "[mypy]\nfiles = pkg,\n  tests\nexclude = /gen/\n", ["pkg/a.py", "tests/test_a.py"]],
  ["setup.cfg", "[mypy]\npackages: pkg\n", ["pkg/a.py", "pkg/gen/b.py"]],
  [
    "pyproject.toml",
    "[tool.mypy]\nexclude = '''(?x)(\n ^tool\\.py$ # old\n | gen/\n)'''\n",
    ["pkg/a.py"],
  ],
  ["pyproject.toml", "[project]\n", ["pkg/a.py", "pkg/gen/b.py", "tool.py"]],
  ["pyproject.toml", "[tool.pyright]\n", PATHS],
  ["pyrightconfig.json", '{"include": ["pkg"], // ours\n "exclude": ["**/gen"],}', ["pkg/a.py"]],
];

for (const [name, text, expected] of COVERED) {
  test(`the files covered by ${name}: ${JSON.stringify(text)}`, () => {
    const { root, file } = tempProject({ [name]: text });
    const covers = /mypy/.test(text)
      ? coverageOf(readMypyConfig(root), root, [root])
      : readPyrightConfig(root).covers;
    assert.deepEqual(
      PATHS.filter((path) => covers(file(path))),
      expected,
    );
  });
}

test("the most specific section decides whether mypy ignores a module", () => {
  const text =
    "[mypy]\n[mypy-pkg.*]\nignore_errors = True\n[mypy-pkg.core,other]\nignore_errors = no\n";
  const config = readMypyConfig(tempProject({ "mypy.ini": text }).root);
  const ignored = ["pkg", "pkg.a.b", "pkg.core", "pkgs", "other"].filter((name) =>
    ignoresErrors(config, name),
  );
  assert.deepEqual(ignored, ["pkg", "pkg.a.b"]);
});
