import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { createLoader } from "../../rewriter/python/source/loader.ts";
import { loadParser } from "../../rewriter/python/source/parse.ts";
import { createSymbols } from "../../rewriter/python/symbols/index.ts";
import { join } from "../../rewriter/types/join.ts";
import { summarise } from "../../rewriter/types/summarise.ts";
import { builtin, instance, keyOf, NEVER, NONE, type Term } from "../../rewriter/types/term.ts";
import { tempProject } from "../support/project.ts";

const { root } = tempProject({
  "zoo.py":
    "class Animal: ...\nclass Cat(Animal): ...\nclass Dog(Animal): ...\nclass Pup(Dog): ...\nclass Rock: ...\n",
});
await loadParser();
const targetVersion = [3, 12] as const;
const loader = createLoader({ root, sourceRoots: [root], searchPath: [], targetVersion });
const { classes, admitsSeen } = createSymbols(loader, targetVersion);

const PLAIN = [
  ...["bool", "int", "float", "str", "bytes", "KeyError", "OSError"].map((name) => builtin(name)),
  ...["Animal", "Cat", "Dog", "Pup", "Rock"].map((name) => instance(`zoo:${name}`)),
];

/** Types of the shapes that a run records. */
const { seen } = fc.letrec<{ seen: Term }>((tie) => ({
  seen: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(NONE, ...PLAIN),
    fc.constantFrom(builtin("list", NEVER), builtin("dict", NEVER, NEVER)),
    fc.constantFrom(...PLAIN).map((of): Term => ({ kind: "class", of })),
    fc
      .tuple(fc.constantFrom("list", "set", "tuple"), tie("seen"))
      .map(([name, item]) => builtin(name, item)),
    fc.tuple(fc.constantFrom(...PLAIN), tie("seen")).map((args) => builtin("dict", ...args)),
    fc.array(tie("seen"), { maxLength: 3 }).map((items): Term => ({ kind: "tuple", items })),
  ),
}));
const recordedCalls = fc.array(seen, { minLength: 1, maxLength: 5 });
const options = { seed: 20, numRuns: 3000 };

test("a join admits all that was seen, summarised or not", () => {
  fc.assert(
    fc.property(recordedCalls, (terms) => {
      for (const joined of [join(classes, terms), join(classes, summarise(terms))])
        for (const term of terms)
          assert.ok(admitsSeen(joined, term), `${keyOf(joined)} refuses ${keyOf(term)}`);
    }),
    options,
  );
});

test("a join does not depend on the order of the evidence", () => {
  fc.assert(
    fc.property(recordedCalls, (terms) => {
      assert.equal(keyOf(join(classes, terms.toReversed())), keyOf(join(classes, terms)));
    }),
    options,
  );
});

test("the check behind these can fail", () => {
  assert.ok(!admitsSeen(builtin("list", builtin("int")), builtin("list", builtin("str"))));
  assert.ok(!admitsSeen(instance("zoo:Dog"), instance("zoo:Cat")));
});
