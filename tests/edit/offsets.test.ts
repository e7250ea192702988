import assert from "node:assert/strict";
import { test } from "node:test";
import { openProject } from "./harness.ts";

const SOURCE = "def f(first, second=limit):\n    return first + second\n";
const TYPES = { "f:first": "Mapping[str, decimal.Decimal]", "f:second": "int" };

test("offsets in wrapped text lead back to the original", () => {
  const { text, toOriginal } = openProject({ "m.py": SOURCE }, { lineLength: 40 }).rewrite(
    "m.py",
    TYPES,
  );
  for (const word of ["def", "first", "second", "limit", "return"])
    assert.equal(toOriginal(text.indexOf(word)), SOURCE.indexOf(word), word);
  assert.equal(toOriginal(text.indexOf("Mapping[")), SOURCE.indexOf(", second"));
  assert.equal(toOriginal(text.indexOf("decimal")), 0);
});

test("an annotation's spans take in its imports, also after comments are added", () => {
  const { text, written } = openProject({ "m.py": SOURCE }, { lineLength: 40 }).rewrite(
    "m.py",
    TYPES,
    [{ offset: 0, codes: ["misc"] }],
  );
  assert.deepEqual(
    written.map(({ spans }) => spans.map(({ start, end }) => text.slice(start, end))),
    [
      [
        'Mapping[str, "Decimal"]',
        "from decimal import Decimal",
        "from collections.abc import Mapping",
      ],
      ["int"],
    ],
  );
  assert.match(text, /^def f\( {2}# type: ignore\[misc\]$/m);
});

test("a suppression follows its parameter to a new line", () => {
  const suppression = { offset: SOURCE.indexOf("second"), codes: ["assignment"] };
  const { text } = openProject({ "m.py": SOURCE }, { lineLength: 40 }).rewrite("m.py", TYPES, [
    suppression,
  ]);
  assert.match(text, /^ {4}second: int = limit, {2}# type: ignore\[assignment\]$/m);
});

const SUPPRESSED = [
  ["x = 1\r\n", ["b", "a"], "x = 1  # type: ignore[a, b]\r\n"],
  ["x = 1", [], "x = 1  # type: ignore"],
  ["x = '#'  # why\n", ["a"], "x = '#'  # type: ignore[a]  # why\n"],
  ["x = 1  # type: int\n", ["a"], "x = 1  # type: int  # type: ignore[a]\n"],
  ["x = 1  # type: ignore[b]  # why\n", ["a"], "x = 1  # type: ignore[a, b]  # why\n"],
  ["x = 1  # type: ignore\n", ["a"], "x = 1  # type: ignore\n"],
  ['x = """\n"""\n', ["a"], 'x = """\n"""  # type: ignore[a]\n'],
  ["x = 1 + \\\n  2\n", ["a"], "x = 1 + \\\n  2  # type: ignore[a]\n"],
] as const;

for (const [before, codes, after] of SUPPRESSED) {
  test(`suppresses on ${JSON.stringify(before)}`, () => {
    const { text } = openProject({ "m.py": before }).rewrite("m.py", {}, [{ offset: 0, codes }]);
    assert.equal(text, after);
  });
}
