import assert from "node:assert/strict";
import { test } from "node:test";
import { ImportIndex } from "../../rewriter/python/imports/index.ts";
import { scanImports } from "../../rewriter/python/imports/scan.ts";
import { tempProject } from "../support/project.ts";

const STATEMENTS = {
  "import a.b as c, d": "a.b d",
  "\uFEFFimport a": "a",
  "from .import a": ".:a",
  "from ..a \\\n  import b as c, \\\n  d  # e": "..a:b,d",
  "from a import (\n  b,  # (a note), c\n  é,\n)": "a:b,é",
  "try: import a; from b import *": "a b:*",
  "# import a\nimportant = 1\nx = 'reimport b'": "",
};

for (const [text, expected] of Object.entries(STATEMENTS)) {
  test(`imports are found without parsing in ${JSON.stringify(text)}`, () => {
    const found = scanImports(text).map(({ module, names }) =>
      names ? `${module}:${names}` : module,
    );
    assert.equal(found.join(" "), expected);
  });
}

test("the index finds importers through any form of import, and through each other", () => {
  const files = {
    "pkg/__init__.py": "from .core import run\n",
    "pkg/core.py": "",
    "pkg/sub/deep.py": "from .. import run\n",
    "bracketed.py": "from other import (\n    thing,  # (a note)\n    core,\n)\n",
    "continued.py": "import os, \\\n    bracketed\n",
    "lazy.py": "def f():\n    import pkg.core as c\n",
    "unrelated.py": "import os\ncore = 1\n",
  };
  const { file } = tempProject(files);
  const index = new ImportIndex(() => Object.keys(files).map(file));
  assert.deepEqual(
    index.importersOf([file("pkg/core.py")]),
    ["bracketed.py", "continued.py", "lazy.py", "pkg/__init__.py", "pkg/sub/deep.py"].map(file),
  );
});
