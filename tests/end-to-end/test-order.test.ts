/** The same tests give the same diff, whatever their order, hash seed or split into runs. */
import assert from "node:assert/strict";
import { before, test } from "node:test";
import { annotate, succeeded } from "../support/cli.ts";
import { copyOf, dedent } from "../support/project.ts";
import { venv } from "../support/python.ts";

const SHUFFLE = dedent`
  import os, random

  def pytest_collection_modifyitems(items):
      random.Random(os.environ["PYTHONHASHSEED"]).shuffle(items)
`;

/** Each of `runs` is the arguments of one pytest process. */
function diffAfter(seed: number, runs: string[][], flags: string[] = []): string {
  const project = copyOf("samples/shop");
  project.write({ "conftest.py": SHUFFLE });
  const options = { cwd: project.root, env: { PYTHONHASHSEED: String(seed) } };
  const pytest = [venv(["pytest"]).python, "-B", "-m", "pytest", "-q"];
  for (const args of runs) succeeded(annotate(["run", "--", ...pytest, ...args], options));
  return succeeded(project.annotate(...flags, "shop")).stdout;
}

const UNVERIFIED = ["--checker", "none"];
let expected: string;
before(() => {
  expected = diffAfter(0, [[]], UNVERIFIED);
  assert.match(expected, /^\+.*def .*->/m);
});

for (const seed of [1, 2, 3]) {
  test(`shuffled with seed ${seed}`, () => {
    assert.equal(diffAfter(seed, [[]], UNVERIFIED), expected);
  });
}

test("one run for each test file", () => {
  const runs = ["receipt", "catalog", "cart"].map((name) => [`tests/test_${name}.py`]);
  assert.equal(diffAfter(4, runs, UNVERIFIED), expected);
});

test("shuffled, with the default checker", () => {
  assert.equal(diffAfter(5, [[]]), diffAfter(6, [[]]));
});
