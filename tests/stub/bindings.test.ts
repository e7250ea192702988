/** A stub has every name that its module binds, in whichever way. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { frameworksVenv } from "../plugins/frameworks-venv.ts";
import { succeeded } from "../support/cli.ts";
import { copyOf, tempProject } from "../support/project.ts";
import { stubtest } from "./stubtest.ts";

const { python } = frameworksVenv();
const project = copyOf("tests/stub/fixtures/bindings");
project.write({ "pyproject.toml": "" });
succeeded(project.annotate("run", "--", python, "-B", "-c", "import pkg.attributes"));
succeeded(project.annotate("stub", "pkg"));

function assertStub(module: string, lines: readonly (string | RegExp)[], lacks: RegExp): void {
  const text = project.read(`typings/pkg/${module}.pyi`);
  const has = (line: string | RegExp) =>
    typeof line === "string" ? text.includes(`\n${line}\n`) : line.test(text);
  assert.deepEqual(
    lines.filter((line) => !has(line)),
    [],
    text,
  );
  assert.doesNotMatch(text, lacks);
}

test("variables bound by loops, `with`, `:=`, `match` and `global`", () => {
  const lines = [
    ...["candidate: str", "CHOSEN: str", "TRIES: int", "entered: float", "size: int"],
    ...["first: int", "rest: list[str]", "READY: bool"],
    ...["    step: ClassVar[int]", "    LAST: ClassVar[int]", /^ {4}math: ClassVar/m],
  ];
  assertStub("variables", lines, /temporary|error|argument|json|ignore/);
});

test("attributes stored in `__new__`, factories, closures, slots and from outside", () => {
  const lines = [
    ...["phrase: str", "raw: str", "frozen: bool", "cached: bytes", "done: bool"],
    ...["line: str", "registry: str", "@staticmethod\n    def format(text: str) -> str: ..."],
  ].map((line) => `    ${line}`);
  const untyped = ["key", "next", "low", "high", "index", "entered"];
  const declared = untyped.map((name) => new RegExp(`^ {4}${name}: `, "m"));
  assertStub("attributes", [...lines, ...declared], /foreign|not a name|_value_|ignore/);
});

test("named tuples with renamed, split and shared fields", () => {
  const lines = [
    'Row = collections.namedtuple("Row", ["id", "_1", "_2"], rename=True)',
    'Pair = collections.namedtuple("Pair", ["x", "_1", "_2"], rename=True, defaults=[...])',
    "class Sides(NamedTuple):\n    left: Incomplete\n    right: Incomplete",
    "class Lines(NamedTuple):\n    top: Incomplete\n    bottom: Incomplete",
    '_RecordBase = collections.namedtuple("_RecordBase", ["_0", "value"], rename=True)',
  ];
  assertStub("tuples", lines, /ignore/);
});

test("`__all__` stays a tuple, and has what a star import brings from a third module", () => {
  assertStub("__init__", ['__all__ = ("CHOSEN", "Row")', /Row as Row/], /Incomplete/);
});

test("stubtest finds no difference", () => {
  stubtest(project, project.root, "pkg");
});

test("names that Python 2 allows and Python 3 does not cost only themselves", () => {
  const old = tempProject({
    "pyproject.toml": "",
    "old.py": '__all__ = ["class", "send"]\ndef send(data, nonlocal=0):\n    print data\n',
  });
  succeeded(old.annotate("stub", "--checker", "none", "--python", python, "old.py"));
  assert.match(old.read("typings/old.pyi"), /^def send\(data: \w+, _1: int = 0\) -> None/m);
});
