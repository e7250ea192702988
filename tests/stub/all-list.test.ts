import assert from "node:assert/strict";
import { test } from "node:test";
import { createLoader } from "../../rewriter/python/source/loader.ts";
import { loadParser } from "../../rewriter/python/source/parse.ts";
import { createSymbols } from "../../rewriter/python/symbols/index.ts";
import { tempProject } from "../support/project.ts";

await loadParser();

const CASES: [source: string, offered: string][] = [
  ["", "A B C"],
  ['__all__ = ["A"]', "A"],
  ['__all__ = ("A",) + ("B",)', "A B"],
  ['__all__ = "A B".split()\n__all__.append("C")\n__all__.remove("A")', "B C"],
  ['import other\n__all__ = ["A", *other.__all__]', "A C"],
  ['if A():\n    __all__ = ["A"]\nelse:\n    __all__ = ["B"]', "A B"],
  ["__all__ = [name for name in dir()]", "A B C"],
  ["__all__ = []\ndef export(f):\n    __all__.append(f.__name__)", "A B C"],
];

for (const [source, offered] of CASES) {
  test(`a star import brings ${offered} after ${JSON.stringify(source)}`, () => {
    const { root } = tempProject({
      "inner.py": `class A: ...\nclass B: ...\nclass C: ...\n${source}\n`,
      "other.py": '__all__ = ["C"]\n',
      "outer.py": "from inner import *\n",
    });
    const loader = createLoader({
      root,
      sourceRoots: [root],
      searchPath: [],
      targetVersion: [3, 13],
    });
    const { names } = createSymbols(loader, [3, 13]);
    assert.equal(
      ["A", "B", "C"].filter((name) => names.byTypeName(`outer:${name}`)).join(" "),
      offered,
    );
  });
}
