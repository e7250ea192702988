import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { rmSync } from "node:fs";
import { createInterface } from "node:readline";
import { test } from "node:test";
import { CHECKERS, withMypy } from "../checker/tools.ts";
import { ANNOTATE, cleanEnvironment, succeeded } from "../support/cli.ts";
import { dedent, tempProject } from "../support/project.ts";
import { venv } from "../support/python.ts";
import { recorded } from "../support/recorded.ts";

/** An annotation, a value, and what is reported as seen: nothing where the value is allowed. */
const VALUES: [annotation: string, value: string, seen?: string][] = [
  ["int", "'1'", "str"],
  ["int", "None", "None"],
  ["float", "1"],
  ["int | None", "True"],
  ["list[int]", "[]"],
  ["list[int]", "['a']", "list[str]"],
  ["list[int]", "(1,)", "tuple[int]"],
  ["Sequence[float]", "(1, 2.0)"],
  ["Mapping[str, int]", "{'a': None}", "dict[str, None]"],
  ["Iterable[str]", "{'a': 1}"],
  ["Iterable[int]", "(n for n in [1])"],
  ["tuple[int, str]", "(1, 'a', 2)", "tuple[int, str, int]"],
  ["Callable[[], int]", "dict"],
  ["Callable[[], int]", "3", "int"],
  ["type[Exception]", "KeyError"],
  ["type[Exception]", "int", "type[int]"],
  ["UserId", "UserId(1)"],
  ["Literal['a']", "'a'"],
  ["Literal['a']", "1", "int"],
  ["Point", "{'x': 1}"],
  ["Closes", "io.StringIO()"],
  ["Closes", "1", "int"],
  ["TextIO", "io.StringIO()"],
  ["Text", "1", "int"],
  ["bytes", "bytearray()"],
  ["Mapping[str, int]", "Registered()"],
  ["int", "Mock()"],
  ["'nowhere.Thing'", "1"],
];

const copy = recorded({
  "values.py": dedent`
    import collections.abc, io
    from typing import *
    from unittest.mock import Mock
    UserId = NewType("UserId", int)
    Text = TypeVar("Text", str, bytes)
    class Point(TypedDict):
        x: int
    @collections.abc.Mapping.register
    class Registered: ...
    class Closes(Protocol):
        def close(self): ...
  `.concat(...VALUES.map(([type, value], i) => `def f${i}(x: ${type}): pass\nf${i}(${value})\n`)),
  "ends.py": dedent`
    from typing import Iterator, NoReturn
    def refuses(x: int) -> int:
        raise TypeError
    def forgets(x) -> int:
        pass
    def counts() -> Iterator[int]:
        yield "one"
    async def waits() -> int:
        return 1
    def leaves() -> NoReturn:
        return
    def spreads(*args: int, **named: str) -> bool:
        return NotImplemented
  `,
  "drive.py": dedent`
    import asyncio, contextlib, values
    from ends import *
    with contextlib.suppress(TypeError):
        refuses("text")
    forgets(1), list(counts()), asyncio.run(waits()), leaves(), spreads(1, 2, a=3)
  `,
});

function contradictionsIn(path: string): Record<string, string> {
  const { stdout, status } = copy().annotate("check", "--checker", "none", "--json", path);
  assert.equal(status, 1);
  const found: { contradiction: { slot: string; seen: string } }[] = JSON.parse(stdout).diagnostics;
  return Object.fromEntries(
    found.map(({ contradiction }) => [contradiction.slot, contradiction.seen]),
  );
}

test("only values that an annotation certainly excludes contradict it", () => {
  const expected = VALUES.flatMap(([, , seen], i) => (seen ? [[`f${i}:x`, seen]] : []));
  assert.deepEqual(contradictionsIn("values.py"), Object.fromEntries(expected));
});

test("results and yields count, and calls that raised do not", () => {
  assert.deepEqual(contradictionsIn("ends.py"), {
    "forgets:return": "None",
    "counts:return": "str",
    "leaves:return": "None",
    "spreads:named": "int",
  });
});

test("the output reads like mypy's, and names the test", () => {
  const project = tempProject({
    "pyproject.toml": "",
    "cart.py": "def add(qty: int) -> None:\n    pass\n\nlimit: int = 'many'\n",
    "test_cart.py": "from cart import add\n\ndef test_text():\n    add('2')\n",
  });
  succeeded(project.annotate("run", "--", venv(["pytest"]).python, "-m", "pytest", "-q"));
  const { status, stdout } = project.annotate(
    "check",
    "--checker",
    "mypy",
    "--python",
    withMypy().python,
  );
  assert.equal(
    stdout,
    dedent`
      cart.py:1:14: error: Parameter "qty" of "add" is declared int, but was passed str in test_cart.py::test_text  [contradicted]
      cart.py:1:14: note: Called from test_cart.py:4
      cart.py:4:14: error: Incompatible types in assignment (expression has type "str", variable has type "int")  [assignment]
      Found 2 errors in 1 file (checked 1 source file)
    `,
  );
  assert.equal(status, 1);
});

test("it needs no recordings, and one bad file does not stop the others", () => {
  const project = tempProject({
    "pyproject.toml": "",
    "good.py": "x: int = 1\n",
    "bad.py": "def (:\n",
  });
  const clean = project.annotate("check", "good.py");
  assert.deepEqual(
    [clean.status, clean.stdout],
    [0, "Success: no issues found in 1 source file\n"],
  );
  assert.match(clean.stderr, /\[check-without-recordings\]/);
  project.write({ "good.py": "x: int = ''\n" });
  const { status, stdout, stderr } = project.annotate("check");
  assert.equal(status, 2);
  assert.match(stdout, /^good\.py:1:10: error: .*\[reportAssignmentType\]/);
  assert.match(stderr, /^bad\.py:1/m);
});

for (const checker of CHECKERS) {
  test(`--watch follows saves, new files and deletions, with ${checker}`, {
    timeout: 180_000,
  }, async (t) => {
    const project = tempProject({
      "pyproject.toml": "",
      "app.py": "from lib import n\nx: int = n\n",
    });
    const args = [
      ANNOTATE,
      "check",
      "--watch",
      "--json",
      "--checker",
      checker,
      "--python",
      withMypy().python,
      "app.py",
    ];
    const child = spawn(process.execPath, args, { cwd: project.root, env: cleanEnvironment() });
    t.after(() => child.kill());
    const results = createInterface({ input: child.stdout })[Symbol.asyncIterator]();
    const errorLines = async () => {
      const found: { line: number }[] = JSON.parse((await results.next()).value).diagnostics;
      return found.map(({ line }) => line);
    };
    assert.deepEqual(await errorLines(), [1]);
    project.write({ "lib.py": "n = 'text'\n" });
    assert.deepEqual(await errorLines(), [2]);
    project.write({ "lib.py": "n = 123456\n" });
    assert.deepEqual(await errorLines(), []);
    rmSync(project.file("lib.py"));
    assert.deepEqual(await errorLines(), [1]);
  });
}

test("--watch ends at a wrong path, as a single check does", () => {
  const project = tempProject({ "pyproject.toml": "", "app.py": "", "notes.txt": "" });
  for (const [path, name] of [
    ["nosuch", "path-not-found"],
    ["notes.txt", "not-python"],
  ]) {
    const { status, stderr } = project.annotate(
      "check",
      "--watch",
      "--checker=none",
      "app.py",
      path,
    );
    assert.equal(status, 2);
    assert.match(stderr, new RegExp(`\\[${name}\\]`));
  }
});
