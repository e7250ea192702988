/** What a test, script or caller showed gives way once its file has changed and run again. */
import assert from "node:assert/strict";
import { cpSync } from "node:fs";
import { describe, test } from "node:test";
import { addStore } from "../../collector/store.ts";
import { succeeded } from "../support/cli.ts";
import { copyOf, type Files, type TempProject, tempProject } from "../support/project.ts";
import { needsPython, python, venv } from "../support/python.ts";
import { observationsIn, record, storeOf } from "./record.ts";
import { seenIn, union } from "./seen.ts";

const LIBRARY = {
  "pyproject.toml": "",
  "lib.py": `def label(x): pass
def outer(x): label(x)
class Box:
    def __init__(self, item): self.item = item
`,
};
const testOf = (body: string) =>
  `import unittest, lib\nclass T(unittest.TestCase):\n    def test(self):\n        ${body}\n`;

function labelIn(project: TempProject): string | undefined {
  return /x: (.*)\)/.exec(seenIn(observationsIn(project), "lib.py").label ?? "")?.[1];
}

function recordWith(project: TempProject, files: Files, command: readonly string[]) {
  project.write(files);
  succeeded(record(project, command, {}, { env: { PYTHONDONTWRITEBYTECODE: "1" } }));
  return labelIn(project);
}

const HOT = "[lib.label(1 if n == 777 else 'b') for n in range(999)]";

for (const version of ["3.8", "3.11", "3.13", "3.15"]) {
  describe(`on ${version}`, needsPython(version), () => {
    const unittest = (...modules: string[]) => [python(version), "-m", "unittest", ...modules];
    const edited = { "test_a.py": testOf("lib.outer('one')") };

    /** What the other test file does, and what is known after only the edited one has run again. */
    const cases = [
      ["pass", "str", "str"],
      ["lib.label(1)", "int | str", "int | str"],
      ["lib.label(1.0)", version === "3.8" ? "float | int | str" : "float | str", "float | str"],
      [`lib.label(type('a"b', (), {})())`, 'a"b | int | str', 'a"b | str'],
      [HOT, "int | str", undefined],
    ] as const;
    for (const [other, afterOne, afterAll] of cases) {
      test(`an edited test, beside one with ${other}`, () => {
        const project = tempProject(LIBRARY);
        const first = { "test_a.py": testOf("lib.outer(1)"), "test_b.py": testOf(other) };
        assert.match(recordWith(project, first, unittest()) ?? "", /int/);
        assert.equal(recordWith(project, edited, unittest("test_a")), afterOne);
        if (afterAll) assert.equal(recordWith(project, {}, unittest()), afterAll);
      });
    }

    test("an edited script, and what it stored", () => {
      const project = tempProject(LIBRARY);
      const script = (value: string) => `import lib\nlib.outer(${value})\nlib.Box(${value})\n`;
      recordWith(project, { "other.py": script("1.0") }, [python(version), "other.py"]);
      recordWith(project, { "main.py": script("1") }, [python(version), "main.py"]);
      const after = recordWith(project, { "main.py": script("''") }, [python(version), "main.py"]);
      assert.equal(after, "float | str");
      assert.equal(union(observationsIn(project).class("lib:Box")?.attributes.item), "float | str");
    });
  });
}

describe("under pytest", () => {
  const pytest = (...args: string[]) => [venv(["pytest"]).python, "-m", "pytest", ...args];

  test("`check` stops reporting what a test no longer passes", () => {
    const project = tempProject({
      "pyproject.toml": "",
      "lib.py": "def label(x: str) -> None: pass\n",
    });
    // pytest's own root folder is then not the project's.
    project.write({ "tests/pytest.ini": "" });
    recordWith(project, { "tests/test_a.py": testOf("lib.label(1)") }, pytest("tests"));
    project.write({ "tests/test_a.py": testOf("lib.label('one')") });
    assert.equal(project.annotate("check", "lib.py").status, 1);
    recordWith(project, {}, pytest("tests"));
    succeeded(project.annotate("check", "lib.py"));
  });

  test("an edited caller counts only for the test files that ran again", () => {
    const project = tempProject({
      ...LIBRARY,
      "test_a.py": testOf("import app; app.a()"),
      "test_b.py": testOf("import app; app.b()"),
    });
    const app = (a: string) => ({
      "app.py": `import lib\ndef a(): lib.label(${a})\ndef b(): lib.label(1.0)\n`,
    });
    recordWith(project, app("1"), pytest());
    assert.equal(recordWith(project, app("''"), pytest("-k", "test_a")), "float | str");
  });
});

describe("merging", () => {
  const shard = (text: string) => {
    const project = tempProject(LIBRARY);
    recordWith(project, { "test_a.py": text }, [python(), "-m", "unittest"]);
    return storeOf(project);
  };
  const merged = (stores: readonly string[]) => {
    const project = tempProject(LIBRARY);
    for (const store of stores) addStore(storeOf(project), store);
    return labelIn(project);
  };

  test("the version that ran last wins in any order, even after a revert", () => {
    const [one, two, three] = ["1", "''", "1"].map((value) => shard(testOf(`lib.label(${value})`)));
    assert.ok(one && two && three);
    assert.deepEqual([merged([one, two]), merged([two, one])], ["str", "str"]);
    assert.deepEqual([merged([one, two, three]), merged([three, two, one])], ["int", "int"]);
  });

  test("other line ends are no change", () => {
    const text = testOf("lib.label(1 if b'\\r' in open(__file__, 'rb').read() else '')");
    assert.equal(merged([shard(text), shard(text.replaceAll("\n", "\r\n"))]), "int | str");
  });
});

test("the facts of a format 1 store age too", () => {
  const project = copyOf("tests/released/fixtures/project");
  const released = copyOf("tests/released/fixtures/store");
  cpSync(released.root, project.file(".typewitness"), { recursive: true });
  const double = () => seenIn(observationsIn(project), "kinds/values.py").double;
  assert.equal(double(), "(number: int) -> int");
  project.write({
    "tests/test_values.py": "from kinds.values import double\ndef test(): double(0.5)\n",
  });
  succeeded(record(project, [venv(["pytest"]).python, "-m", "pytest"]));
  assert.equal(double(), "(number: float) -> float");
});
