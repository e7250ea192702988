import assert from "node:assert/strict";
import { test } from "node:test";
import { CHECKERS, errorsOf, using } from "../checker/tools.ts";
import { dedent, tempProject } from "../support/project.ts";
import { needsPython, venv } from "../support/python.ts";
import { departures, verifyOffers, writeAll } from "./harness.ts";

const BUG = dedent`
  def shout(name, times):
      return name.upper() * times  # loudly
`;
const OFFERS = { "bug.py": { "shout:name": "str | None", "shout:times": "int" } };

for (const choice of CHECKERS) {
  test(`--on-error, with ${choice}`, async () => {
    const project = tempProject({
      "bug.py": BUG,
      "mypy.ini": "[mypy]\nwarn_unused_ignores = true\n",
    });
    const code = choice === "mypy" ? "union-attr" : "reportOptionalMemberAccess";
    const [withheld, kept, ignored] = await using(project, { choice }, async (checker) => [
      await verifyOffers(project, OFFERS, checker, { onError: "withhold" }),
      await verifyOffers(project, OFFERS, checker, { onError: "keep" }),
      await verifyOffers(project, OFFERS, checker, { onError: "ignore" }),
    ]);
    for (const [action, verdict] of Object.entries({ withheld, kept, ignored })) {
      const [finding, ...others] = verdict.modules[0].findings;
      assert.deepEqual(
        [finding.action, finding.proposal.slot.label, others],
        [action, "shout:name", []],
      );
      assert.match(finding.message.text, /^shout:name would be str \| None\./);
      assert.match(finding.message.text, new RegExp(`\nbug.py:2: .*"None".*\\[${code}\\]$`));
    }
    assert.equal(withheld.modules[0].rewrite.text, BUG.replace("times)", "times: int)"));
    const annotated = BUG.replace("name, times", "name: str | None, times: int");
    assert.equal(kept.modules[0].rewrite.text, annotated);
    assert.match(
      ignored.modules[0].rewrite.text,
      new RegExp(`times  # \\w+: ignore\\[${code}\\]  # loudly`),
    );
    writeAll(project, ignored);
    assert.deepEqual(errorsOf(choice, project), []);
  });
}

test("an error in a file that is not being changed gets no ignore comment", async () => {
  const project = tempProject({
    "lib.py": "def size(text):\n    return len(text.strip())\n",
    "app.py": "from lib import size\n\nsize(None)\n",
  });
  const offers = { "lib.py": { "size:text": "str", "size:return": "int" } };
  const { modules } = await using(project, { choice: "mypy" }, (checker) =>
    verifyOffers(project, offers, checker, { onError: "ignore" }),
  );
  assert.deepEqual(departures(modules[0]), { "size:text": "withheld" });
  const [{ action, complaints }] = modules[0].findings;
  assert.deepEqual([action, complaints[0].path, complaints[0].line], ["withheld", "app.py", 3]);
});

test("--variables none withholds the signature that would need one", async () => {
  const project = tempProject({
    "bag.py": "class Bag:\n    def __init__(self):\n        self.items = []\n",
  });
  const offers = { "bag.py": { "Bag.__init__:return": "None" } };
  const { modules } = await using(project, { choice: "mypy" }, (checker) =>
    verifyOffers(project, offers, checker, { variables: "none" }),
  );
  assert.deepEqual(departures(modules[0]), { "Bag.__init__:return": "withheld" });
});

test("complaints that something is still unannotated are not new errors", async () => {
  const project = tempProject({
    "mypy.ini": "[mypy]\nstrict = true\n",
    "app.py": "def helper(x):\n    pass\n\ndef main(a, b):\n    helper(a)\n",
  });
  const offers = { "app.py": { "main:a": "int", "main:return": "None" } };
  const { modules } = await using(project, {}, (checker) => verifyOffers(project, offers, checker));
  assert.deepEqual(departures(modules[0]), {});
});

for (const [config, expected] of [
  ["[mypy]\n", {}],
  ["[mypy]\nfiles = lib.py, tests\n", { "half:x": "float" }],
] as const) {
  test(`tests count only where the configuration covers them: ${JSON.stringify(config)}`, async () => {
    const project = tempProject({
      "mypy.ini": config,
      "lib.py": "def half(x):\n    return x / 2\n",
      "tests/test_lib.py": "from lib import half\n\nhalf(1.5)\n",
    });
    const { modules } = await using(project, {}, (checker) =>
      verifyOffers(project, { "lib.py": { "half:x": "int" } }, checker),
    );
    assert.deepEqual(departures(modules[0]), expected);
  });
}

test("an importer that mypy cannot parse is left out, and a silenced module is unverified", async () => {
  const project = tempProject({
    "mypy.ini": "[mypy]\n[mypy-quiet]\nignore_errors = true\n",
    "lib.py": "def f(x):\n    pass\n",
    "quiet.py": "def f(x):\n    pass\n",
    "broken.py": "import lib\ndef (:\n",
  });
  const offers = { "lib.py": { "f:x": "int" }, "quiet.py": { "f:x": "int" } };
  const verdict = await using(project, {}, (checker) => verifyOffers(project, offers, checker));
  assert.deepEqual(
    verdict.modules.map(({ verified }) => verified),
    [true, false],
  );
  assert.deepEqual(
    verdict.messages.map(({ name, path }) => `${name} ${path}`),
    ["unverified-ignored quiet.py", "importer-unchecked broken.py"],
  );
});

const PYTHON2 = { "old.py": 'def show(x):\n    print "x is", x\n\nshow(None)\n' };
const OLD_OFFERS = { "old.py": { "show:x": "int", "show:return": "None" } };
const targetVersion = [2, 7] as const;

test("Python 2 source is marked unverified", async () => {
  const project = tempProject(PYTHON2);
  const verdict = await using(project, { choice: "mypy", targetVersion }, (checker) =>
    verifyOffers(project, OLD_OFFERS, checker, { targetVersion }),
  );
  assert.equal(verdict.modules[0].verified, false);
  assert.match(verdict.modules[0].rewrite.text, /# type: \(int\) -> None/);
  assert.deepEqual(
    verdict.messages.map(({ name }) => name),
    ["unverified-python2"],
  );
});

test("Python 2 source is repaired with a mypy that has --py2", needsPython("3.9"), async () => {
  const project = tempProject(PYTHON2);
  const mypy = venv(["mypy[python2]==0.971"], "3.9").bin("mypy");
  const { modules } = await using(project, { mypy, targetVersion }, (checker) =>
    verifyOffers(project, OLD_OFFERS, checker, { targetVersion }),
  );
  assert.equal(modules[0].verified, true);
  assert.match(modules[0].rewrite.text, /# type: \(Optional\[int\]\) -> None/);
});
