import assert from "node:assert/strict";
import { test } from "node:test";
import { assertOnlyAnnotationsChanged } from "../../rewriter/emit/edit/guard.ts";
import { openProject } from "./harness.ts";

const BEFORE = `"""Doc."""
from __future__ import division
from os import path, sep

def f(a, b="x"):  # why
    # long enough for the guard to leave it out while it is unchanged
    a = [a for a in range(100) if a not in (1, 2, 3)]
    return f"{a}!" + b

class C:
    n = 1
`;
const module = openProject({ "m.py": BEFORE }).open("m.py");
const check = (old: string, recent: string) => {
  assert.ok(BEFORE.includes(old));
  assertOnlyAnnotationsChanged(module, BEFORE.replace(old, recent), [3, 8]);
};

const HARMLESS = [
  ['(a, b="x")', '(\n    a: int,\n    b: "C" = "x",\n) -> str'],
  ["n = 1", "n: int = (1)  # type: ignore[misc]"],
  ["path, sep", "PathLike, path, sep"],
  [
    "sep\n",
    'sep\nimport typing as t\nif t.TYPE_CHECKING:\n    from a import B\nT = t.TypeVar("T")\n',
  ],
  ["# why", "# type: ignore  # why\n    # type: (int, str) -> str"],
] as const;

for (const [old, recent] of HARMLESS) {
  test(`passes ${JSON.stringify(recent)}`, () => assert.doesNotThrow(() => check(old, recent)));
}

const HARMFUL = [
  ['b="x"', 'b="y"', /other than annotations/],
  ["{a}!", "{a}?", /other than annotations/],
  ["(a, b", "(a, *, b", /other than annotations/],
  ["n = 1", "n: int", /other than annotations/],
  ["path, sep", "path", /other than annotations/],
  ["sep\n", "sep\nprint(1)\n", /other than annotations/],
  ["sep\n", "sep\nfrom a import C\n", /other than annotations/],
  ["sep\n", "sep\nfrom a import *\n", /other than annotations/],
  ["    return", "    import a\n    return", /other than annotations/],
  ["+ b\n", "+ b\n    print(a)\n", /other than annotations/],
  ["+ b\n", "+ b + b\n", /other than annotations/],
  ["    a = [", "    print(a)\n    a = [", /other than annotations/],
  ["  # why", "", /comment `# why` would be lost/],
  ['"""Doc', 'from __future__ import annotations\n"""Doc', /not valid Python|docstring/],
  ["(a, b", "(a: , b", /not valid Python/],
  ["(a, b", "(a: C, b", /C would not be defined yet/],
  ["(a, b", "(a: Any, b", /Any would not be defined yet/],
  ["n = 1", "n: C = 1", /C would not be defined yet/],
  ["(a, b", "(a: int | None, b", /needs Python 3.10/],
  ["(a, b", "(a: list[int], b", /needs Python 3.9/],
] as const;

for (const [old, recent, cause] of HARMFUL) {
  test(`refuses ${JSON.stringify(recent)} for ${JSON.stringify(old)}`, () =>
    assert.throws(() => check(old, recent), cause));
}
