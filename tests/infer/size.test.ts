import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { showType } from "../../rewriter/types/show.ts";
import { bounded, LARGEST_TERM, sizeOf } from "../../rewriter/types/size.ts";
import { builtin, INT, STR, type Term, union } from "../../rewriter/types/term.ts";
import { succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

const STEPS: ((term: Term) => Term)[] = [
  (term) => ({ kind: "tuple", items: [term, STR, term] }),
  (term) => builtin("dict", term, term),
  (term) => union([term, builtin("list", term)]),
  (term) => ({ kind: "callable", parameters: [term], result: term }),
];

test("a term that is built from itself stays small, and a small one is left alone", () => {
  const property = fc.property(fc.array(fc.constantFrom(...STEPS), { minLength: 40 }), (steps) => {
    let term = INT;
    for (const step of steps) {
      const grown = step(term);
      term = bounded(grown);
      assert.ok(sizeOf(term) <= LARGEST_TERM);
      assert.equal(term === grown, sizeOf(grown) <= LARGEST_TERM);
    }
  });
  fc.assert(property, { seed: 15, numRuns: 20 });
});

test("a tuple that is too long loses only its length", () => {
  const items = Array.from({ length: 1000 }, (_, index) => (index % 2 ? INT : STR));
  assert.equal(showType(bounded({ kind: "tuple", items })), "tuple[str | int, ...]");
});

test("a value that doubles on each of many paths, and a large family of overrides", () => {
  const lines = (count: number, line: (n: number) => string) =>
    Array.from({ length: count }, (_, n) => line(n)).join("\n");
  const project = tempProject({
    "m.py": [
      "def build(wanted):\n    x = ('true',)",
      lines(60, (n) => `    if ${n} in wanted:\n        x = ('and', x, ('eq', wanted))`),
      "    return x\nbuild({1})\nclass Base:\n    def pick(self, other):\n        pass",
      lines(200, (n) => `class Kind${n}(Base):\n    def pick(self, other):\n        pass`),
      "for kind in Base.__subclasses__():\n    kind().pick(kind())\n",
    ].join("\n"),
  });
  succeeded(project.annotate("run", "--", python(), "-B", "m.py"));
  succeeded(project.annotate("-w", "--checker", "none", "m.py"));
  assert.match(project.read("m.py"), /def build\(wanted: \w+\[int\]\)/);
  assert.equal(project.read("m.py").match(/other: '?Base'?\) -> None/g)?.length, 201);
});
