/** The values and syntax that 3.14 and 3.15 add, and builds without the GIL. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { dedent, tempProject } from "../support/project.ts";
import { needsPython, python } from "../support/python.ts";
import { record } from "./record.ts";

/** The `def` lines after a verified rewrite, which must not change what the program prints. */
function signaturesOn(version: string, main: string): string[] {
  const project = tempProject({ "pyproject.toml": "", "main.py": main });
  const command = [python(version), "main.py"];
  const { stdout } = succeeded(project.run(...command));
  assert.equal(succeeded(project.annotate("run", "--", ...command)).stdout, stdout);
  succeeded(project.annotate("-w", "main.py"));
  assert.equal(succeeded(project.run(...command)).stdout, stdout);
  return project.read("main.py").match(/^def .*/gm) ?? [];
}

test("3.14's unions and template strings", needsPython("3.14"), () => {
  const main = dedent`
    import types
    from string.templatelib import Template
    def kinds():
        return eval("int | str")
    def greet(name):
        return t"hello {name.title()}"
    def parse(text):
        try:
            return int(text.strip())
        except ValueError, TypeError:
            return None
    print(kinds(), greet("ada").values, parse("1"), parse("one"))
  `;
  assert.deepEqual(signaturesOn("3.14", main), [
    "def kinds() -> types.UnionType:",
    "def greet(name: str) -> Template:",
    "def parse(text: str) -> int | None:",
  ]);
});

test("3.15's frozendict, sentinel and unpacking comprehensions", needsPython("3.15"), () => {
  const main = dedent`
    def limits():
        return eval("frozendict(low=1)")
    def token():
        return eval("sentinel('END')")
    def flat():
        return [*range(size) for size in (1, 2)]
    print(limits(), token(), flat())
  `;
  assert.deepEqual(signaturesOn("3.15", main), [
    "def limits() -> frozendict[str, int]:",
    "def token() -> sentinel:",
    "def flat() -> list[int]:",
  ]);
});

test("3.15's lazy imports stay lazy, recorded and rewritten", needsPython("3.15"), () => {
  const main = dedent`
    import sys
    lazy import colorsys
    lazy from decimal import Decimal
    lazy from fractions import Fraction
    def price(text):
        return Decimal(text.strip())
    def third():
        return Fraction(1, 3)
    print(price("1"), [name in sys.modules for name in ("colorsys", "decimal", "fractions")])
  `;
  assert.deepEqual(signaturesOn("3.15", main), [
    "def price(text: str) -> Decimal:",
    "def third() -> Fraction:",
  ]);
});

test(
  "without the GIL, a forked child leaves its parent's journal whole",
  needsPython("3.14t"),
  () => {
    const main = dedent`
    import gc, os, sys
    def in_child(): ...
    ${Array.from({ length: 400 }, (_, n) => `def f${n}(): ...`).join("\n    ")}
    assert not sys._is_gil_enabled()
    for n in range(400):
        globals()["f%d" % n]()
        if n % 100 == 1:
            if os.fork() == 0:
                in_child()
                gc.collect()
                sys.exit()
            os.wait()
  `;
    const project = tempProject({ "pyproject.toml": "", "main.py": main });
    const { observations, notices } = record(project, [python("3.14t"), "main.py"]);
    const named = observations.functionsIn("main.py").filter(({ code }) => code.name[0] !== "<");
    assert.deepEqual([named.length, notices], [401, []]);
  },
);
