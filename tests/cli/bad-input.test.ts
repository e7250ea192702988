import assert from "node:assert/strict";
import { test } from "node:test";
import { copyOf } from "../support/project.ts";
import { recordedGcd } from "../support/recorded.ts";

const UNCHECKED = ["--checker", "none"];

/** The message is there under its name, with a next step under it, and no stack trace. */
function assertSays({ stderr }, name: string, cause: RegExp, next: RegExp): void {
  const [, said, step] = new RegExp(`^(.*) \\[${name}\\]\\n  (.+)$`, "m").exec(stderr) ?? [];
  assert.match(said ?? stderr, cause);
  assert.match(step ?? "", next, stderr);
  assert.doesNotMatch(stderr, /^\s+at /m);
}

const REFUSALS = [
  [["gdc.py"], "path-not-found", /gdc.py does not exist/, /Did you mean `gcd.py`/],
  [["reprot"], "path-not-found", /reprot does not exist/, /Did you mean `report`/],
  [
    ["--db", "x", "report"],
    "path-not-found",
    /report does not exist/,
    /before any flag: annotate report/,
  ],
  [["pytest"], "path-not-found", /pytest does not exist/, /annotate run -- pytest/],
  [["-w", ""], "path-not-found", /empty/, /Name/],
  [["gcd.py:mian"], "function-not-found", /^gcd.py: error: .* mian/, /Did you mean `main`/],
  [["pyproject.toml"], "not-python", /pyproject.toml/, /\.py/],
  [["--python", "no-such-python", "."], "python-unusable", /no-such-python: not found/, /Name/],
  [["--db", "gcd.py", "."], "store-damaged", /gcd.py/, /--db/],
];

for (const [args, ...expected] of REFUSALS) {
  test(`annotate ${args.join(" ")} fails with ${expected[0]}`, () => {
    const finished = recordedGcd().annotate(...args);
    assertSays(finished, ...expected);
    assert.deepEqual([finished.status, finished.stdout], [2, ""]);
  });
}

test("with nothing recorded, it says how to record", () => {
  const finished = copyOf("samples/gcd").annotate("gcd.py");
  assertSays(finished, "no-recordings", /Nothing is recorded/, /annotate run -- /);
  assert.equal(finished.status, 2);
});

test("a command that is not found, and one that starts no Python", () => {
  const project = copyOf("samples/gcd");
  assertSays(project.annotate("run", "pytets"), "command-not-found", /pytets/, /spelling/);
  assertSays(
    project.annotate("run", "git", "--version"),
    "no-python-started",
    /Python/,
    /annotate run/,
  );
});

test("a bad file or path does not stop the others", () => {
  const project = recordedGcd();
  project.write({ "broken.py": "x = 1\ndef f(:\n", "idle.py": "def f(x):\n    return x\n" });
  const finished = project.annotate("-w", ...UNCHECKED, ".", "missing.py");
  assertSays(finished, "syntax-error", /^broken.py:2: error/, /./);
  assertSays(finished, "file-not-reached", /^idle.py: note/, /Record/);
  assertSays(finished, "path-not-found", /missing.py/, /./);
  assert.equal(finished.status, 2);
  assert.match(project.read("gcd.py"), /def gcd\(a: int, b: int\) -> int:/);
});

test("a function that changed since it ran is left alone", () => {
  const project = recordedGcd();
  project.write({ "gcd.py": project.read("gcd.py").replace("return a", "return str(a)") });
  const finished = project.annotate(...UNCHECKED, "gcd.py:gcd");
  assertSays(finished, "function-changed", /^gcd.py:6: warning/, /Record again/);
  assert.deepEqual([finished.status, finished.stdout], [0, ""]);
});

for (const [args, pattern] of [
  [["--wirte", "."], /Did you mean --write/],
  [["report", "--fail-undre", "5"], /Did you mean --fail-under/],
  [["report", "--fail-under", "101"], /from 0 to 100/],
  [["--style", "inlined", "."], /auto, inline, comment/],
  [["--target-version", "39", "."], /such as 2.7 or 3.9/],
  [["-i", "--json", "."], /cannot be used with/],
  [["-w"], /^error: name a file/],
  [[], /^Usage: annotate.*\brun\b/s],
]) {
  test(`annotate ${args.join(" ")} is a usage error`, () => {
    const { status, stdout, stderr } = copyOf("samples/gcd").annotate(...args);
    assert.match(stderr, pattern);
    assert.deepEqual([status, stdout], [2, ""]);
  });
}
