import assert from "node:assert/strict";
import { test } from "node:test";
import { run, succeeded } from "../support/cli.ts";
import { recorded, recordedGcd } from "../support/recorded.ts";

const UNCHECKED = ["--checker", "none"];

test("gcd gets inline annotations, in a verified diff that git applies", () => {
  const project = recordedGcd();
  const before = project.read("gcd.py");
  const { stdout, stderr } = succeeded(project.annotate("gcd.py"));
  assert.match(
    stderr,
    /^Grades: .*\nWould add 4 annotations to 1 file, verified by pyright [\d.]+\. Write with -w\.\n$/,
  );
  assert.equal(project.read("gcd.py"), before);
  succeeded(run(["git", "apply"], { cwd: project.root, input: stdout }));
  assert.equal(
    project.read("gcd.py"),
    before
      .replace("main():", "main() -> None:")
      .replace("gcd(a, b):", "gcd(a: int, b: int) -> int:"),
  );
});

test("gcd gets type comments with --style comment", () => {
  const project = recordedGcd();
  const before = project.read("gcd.py");
  const { stderr } = succeeded(project.annotate("-w", "--style", "comment", ...UNCHECKED, "."));
  assert.match(stderr, /^Grades: .*\nAdded 4 annotations to 1 file, not verified\.\n$/);
  assert.equal(
    project.read("gcd.py"),
    before
      .replace("main():\n", "main():\n    # type: () -> None\n")
      .replace("gcd(a, b):\n", "gcd(a, b):\n    # type: (int, int) -> int\n"),
  );
});

test("FILE:QUALNAME touches one function, and --exit-code tells whether any work is left", () => {
  const project = recordedGcd();
  const written = project.annotate("-wq", "--exit-code", ...UNCHECKED, "gcd.py:gcd");
  assert.deepEqual([written.status, written.stdout], [1, ""]);
  assert.match(project.read("gcd.py"), /def main\(\):.*def gcd\(a: int, b: int\) -> int:/s);
  const again = succeeded(project.annotate("--exit-code", ...UNCHECKED, "gcd.py:7"));
  assert.equal(again.stderr, "Nothing to add to 1 file.\n");
});

test("--json has the documented shape", () => {
  const project = recordedGcd();
  const result = JSON.parse(
    succeeded(project.annotate("--json", ...UNCHECKED, "gcd.py:main")).stdout,
  );
  const [{ diff, slots }] = result.files;
  assert.match(diff, /^--- a\/gcd.py\n.*\n\+def main\(\) -> None:\n/s);
  assert.deepEqual(result, {
    root: project.root,
    checker: null,
    summary: {
      files: 1,
      changedFiles: 1,
      annotations: 1,
      sure: 1,
      likely: 0,
      guess: 0,
      fromSource: 0,
      belowConfidence: 0,
      withheld: 0,
      neverRun: 0,
      skipped: 0,
    },
    files: [
      {
        path: "gcd.py",
        changed: true,
        written: false,
        verified: false,
        diff,
        slots: [
          {
            slot: "main:return",
            kind: "return",
            line: 1,
            status: "ready",
            type: "None",
            rule: slots[0].rule,
            grade: "sure",
            gradeReason: slots[0].gradeReason,
            basis: "observed",
            alternatives: [],
            rejected: [],
          },
        ],
      },
    ],
    messages: [],
  });
  assert.match(slots[0].rule, /^[a-z-]+$/);
});

const twoModules = recorded({
  "new.py": "def one(x):\n    return x + 1\n\n\ndef unused(y):\n    return y.size\n",
  "old.py": "def two(x):\n    return x + 2\n",
  "drive.py": "import new, old\nnew.one(1)\nold.two(1)\n",
});

test("overrides give a module its own style, or skip it", () => {
  const project = twoModules();
  const override = (module, setting) =>
    `[[tool.typewitness.overrides]]\nmodule = "${module}"\n${setting}\n`;
  project.write({
    "pyproject.toml": override("old", 'style = "comment"') + override("new", "skip = true"),
  });
  const { stdout, stderr } = succeeded(project.annotate(...UNCHECKED, "new.py", "old.py"));
  assert.deepEqual(stdout.match(/^\+.*/gm), ["+++ b/old.py", "+    # type: (int) -> int"]);
  assert.match(stderr, /^new.py: note: .*\[module-skipped\]/);
});

test("the summary counts bare slots, and -v gives each one's reason", () => {
  const project = twoModules();
  const { stderr } = project.annotate(...UNCHECKED, "new.py");
  assert.match(stderr, /^Grades: .*\nWould add 2 .* Left bare: 2 never run \(-v says why\)\./);
  assert.match(
    project.annotate("-v", ...UNCHECKED, "new.py").stderr,
    /^new.py:5: note: unused:y .*\[never-ran\]/,
  );
});
