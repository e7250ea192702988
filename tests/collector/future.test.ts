/** Pythons that are not released yet, imitated by changing 3.13 before the shim loads. */
import assert from "node:assert/strict";
import { delimiter } from "node:path";
import { describe, test } from "node:test";
import { collectingEnvironment } from "../../collector/run/environment.ts";
import { loadProject } from "../../project/project.ts";
import { succeeded } from "../support/cli.ts";
import { dedent, tempProject } from "../support/project.ts";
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
function recordAfter(change: string) {
  const project = tempProject({
    "pyproject.toml": "",
    "main.py": MAIN,
    "site/sitecustomize.py": change,
  });
  const { PYTHONPATH } = collectingEnvironment(loadProject(project.root, {}), "test");
  const env = { PYTHONPATH: `${PYTHONPATH}${delimiter}${project.file("site")}` };
  const recorded = record(project, [python("3.13"), "main.py"], {}, { env });
  assert.equal(succeeded(recorded).stderr, "");
  return { ...recorded, seen: seenIn(recorded.observations, "main.py") };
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
});
