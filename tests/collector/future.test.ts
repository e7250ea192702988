/** Pythons that cannot be installed here, imitated by changing 3.13 before the shim loads. */
import assert from "node:assert/strict";
import { delimiter } from "node:path";
import { describe, test } from "node:test";
import { collectingEnvironment } from "../../collector/run/environment.ts";
import { loadProject } from "../../project/project.ts";
import { succeeded } from "../support/cli.ts";
import { dedent, tempProject } from "../support/project.ts";
import { python314 } from "../support/pyodide.ts";
import { needsPython, python } from "../support/python.ts";
import { record } from "./record.ts";
import { seenIn } from "./seen.ts";

const MAIN = dedent`
  def f(x): return x
  def echo():
      got = yield 1
      yield got
  generator = echo()
  f(next(generator)), generator.send("a")
`;

/** The shim runs the `sitecustomize` that it hides before it loads. */
function recordAfter(change: string, main = MAIN) {
  const project = tempProject({
    "pyproject.toml": "",
    "main.py": main,
    "site/sitecustomize.py": change,
  });
  const { PYTHONPATH } = collectingEnvironment(loadProject(project.root, {}), "test");
  const env = { PYTHONPATH: `${PYTHONPATH}${delimiter}${project.file("site")}` };
  const recorded = record(project, [python("3.13"), "main.py"], {}, { env });
  assert.equal(succeeded(recorded).stderr, "");
  return { ...recorded, project, seen: seenIn(recorded.observations, "main.py") };
}

describe("a later Python", needsPython("3.13"), () => {
  const harmless = {
    "whose JSON scanner reads more options": dedent`
      import _json, json
      real = _json.make_scanner
      _json.make_scanner = lambda options: (options.array_hook, options.later_hook, real(options))[2]
    `,
    "without the private modules": dedent`
      import abc, io, sys
      del abc._get_dump
      sys.modules.update(dict.fromkeys(["_json", "_operator", "_sha2", "_sqlite3"]))
    `,
  };
  for (const [title, change] of Object.entries(harmless)) {
    test(`${title} records all`, () => {
      const { seen, notices } = recordAfter(change);
      assert.deepEqual(
        [seen.f, seen.echo, notices],
        ["(x: int) -> int", "() yields int | str sends str", []],
      );
    });
  }

  const lossy = {
    "del opcode.opmap['STORE_FAST'], opcode.opmap['STORE_FAST_LOAD_FAST']": /noticed late\.$/,
    "del opcode.opmap['STORE_ATTR']": /: variables and attributes\.$/,
    "del opcode.opmap['LOAD_ATTR']": /: reads of `__annotations__`\.$/,
    "del opcode.opmap['YIELD_VALUE']": /: values sent to generators\.$/,
    "gc.get_referents = lambda value: [value]": /generators; values that async generators yield\.$/,
    "opcode.opmap.clear()": /noticed late; variables.*sent to generators\.$/,
  };
  for (const [change, missing] of Object.entries(lossy)) {
    test(`after ${change} records less, and says what`, () => {
      const { seen, notices } = recordAfter(`import gc, opcode\n${change}\n`);
      assert.equal(seen.f, "(x: int) -> int");
      assert.deepEqual(
        notices.map(({ name }) => name),
        ["python-partly-supported"],
      );
      assert.match(notices[0]?.text ?? "", missing);
    });
  }

  test("with a cache entry after RESUME still tells a yield whose value is kept", () => {
    const main = dedent`
      import opcode, types
      from typewitness.bytecode import is_plain_yield
      for last in ("POP_TOP", "STORE_FAST"):
          names = [("YIELD_VALUE", 0), ("RESUME", 9), ("CACHE", 0), (last, 0)]
          raw = bytes(byte for name, argument in names for byte in (opcode.opmap[name], argument))
          print(is_plain_yield(types.SimpleNamespace(co_code=raw), 0))
    `;
    assert.equal(recordAfter("", main).stdout, "False\nTrue\n");
  });

  test("with frozendict and sentinel gets them written", () => {
    const builtins = dedent`
      import builtins
      class frozendict:
          __module__ = "builtins"
          keys, values = {"low": 1}.keys, {"low": 1}.values
      class sentinel:
          __module__ = "builtins"
          def __new__(cls, name): return object.__new__(cls)
      builtins.frozendict, builtins.sentinel = frozendict, sentinel
    `;
    const main = dedent`
      def limits():
          return eval("frozendict()")
      def token():
          return eval("sentinel('END')")
      limits(), token()
    `;
    const { project } = recordAfter(builtins, main);
    succeeded(project.annotate("-w", "--checker", "none", "--target-version", "3.15", "main.py"));
    assert.match(project.read("main.py"), /def limits\(\) -> "?frozendict\[str, int\]"?:/);
    assert.match(project.read("main.py"), /def token\(\) -> "?sentinel"?:/);
  });
});

test("without the GIL, a forked child's collector does no harm to its parent's journal", () => {
  const main = dedent`
    import gc, os, sys
    def make(): ...
    ${Array.from({ length: 400 }, (_, n) => `def f${n}(): ...`).join("\n    ")}
    for n in range(400):
        globals()["f%d" % n]()
        if n % 100 == 1:
            if os.fork() == 0:
                make()
                # As the collector of a free-threaded build does: it sees into code objects.
                for value in gc.get_objects():
                    if type(value) is list and any(type(item) is type(make.__code__) for item in value):
                        value.clear()
                gc.collect()
                sys.exit()
            os.wait()
  `;
  const project = tempProject({ "pyproject.toml": "", "main.py": main });
  const { observations, notices } = record(project, [python(), "main.py"]);
  const named = observations.functionsIn("main.py").filter(({ code }) => code.name[0] !== "<");
  assert.deepEqual([named.length, notices], [401, []]);
});

test("on 3.14, a union of types is written as on earlier versions", () => {
  const main = "def kinds():\n    return eval('int | str')\n\n\nkinds()\n";
  const project = tempProject({ "pyproject.toml": "", "main.py": main });
  succeeded(project.annotate("run", "--", ...python314(), "main.py"));
  succeeded(project.annotate("-w", "--checker", "none", "--target-version", "3.14", "main.py"));
  assert.match(project.read("main.py"), /def kinds\(\) -> "?(types\.)?UnionType"?:/);
  succeeded(project.run(...python314(), "main.py"));
});
