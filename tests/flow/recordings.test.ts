/** Records a real run, edits the file, and asks which recordings still apply. */
import assert from "node:assert/strict";
import { before, it } from "node:test";
import type { Observations } from "../../collector/observations.ts";
import { openObservations } from "../../collector/store.ts";
import { loadProject } from "../../project/project.ts";
import { matchRecordings } from "../../rewriter/flow/recorded/recordings.ts";
import { createLoader } from "../../rewriter/python/source/loader.ts";
import { loadParser } from "../../rewriter/python/source/parse.ts";
import { functionsOf } from "../../rewriter/python/source/walk.ts";
import { succeeded } from "../support/cli.ts";
import { dedent, type TempProject, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

const ORIGINAL = dedent`
  def scale(value, factor=2):
      seen = {"a": 0x10}
      return value * factor

  class Box:
      @property
      def size(self):
          return 1

      @size.setter
      def size(self, size):
          pass

  def outer(a):
      def inner(b):
          return b
      return inner(a)
`;
const DRIVER = "import m\nm.scale(1)\nm.Box().size = m.Box().size\nm.outer('')\n";

let project: TempProject;
let observations: Observations;

before(async () => {
  await loadParser();
  project = tempProject({ "m.py": ORIGINAL, "drive.py": DRIVER });
  succeeded(project.annotate("run", "--", python(), "-B", "drive.py"));
  observations = openObservations(loadProject(project.root).storePath);
});

/** Each function that has no calls, marked `!` if it counts as changed. */
function without(text: string): string {
  const { root } = tempProject({ "m.py": text });
  const module = createLoader({
    root,
    sourceRoots: [],
    searchPath: [],
    targetVersion: [3, 9],
  }).open("m.py");
  const recordings = matchRecordings(module, observations);
  return functionsOf(module)
    .filter(({ def }) => !recordings.calls(def).length)
    .map(({ def }) => (recordings.changed(def) ? `!${def.name}` : def.name))
    .join(" ");
}

const edits: [title: string, from: string | RegExp, to: string, expected: string][] = [
  ["nothing", "", "", ""],
  ["moved down", /^/, "import os\n\n\n", ""],
  ["put in another order", /^(.*?)(def outer.*)$/s, "$2$1", ""],
  [
    "annotated",
    "(value, factor=2):\n    seen =",
    "[T](value: T, factor: int = 2) -> T:\n    seen: dict =",
    "",
  ],
  ["given a declaration", "    seen =", "    seen: dict\n    seen =", ""],
  [
    "given comments and a docstring",
    "    seen =",
    "    # type: (int, int) -> int\n    'Doc.'\n    seen =",
    "",
  ],
  ["reformatted", '{"a": 0x10}', "({\n        'a': 0X10,\n    })", ""],
  ["saved with CRLF", /\n/g, "\r\n", ""],
  ["given a namesake before it", /^/, "def scale(): pass\n", "scale"],
  [
    "given overloads",
    /^/,
    "@overload\ndef scale(value): ...\n@overload\ndef scale(value, factor): ...\n",
    "scale scale",
  ],
  ["a new operator", "value * factor", "value / factor", "!scale"],
  ["a new default", "factor=2", "factor=2.0", "!scale"],
  ["a renamed parameter", /\bvalue\b/g, "amount", "!scale"],
  ["a new key", '"a"', '"start"', "!scale"],
  ["one of two namesakes changed", "pass", "self.a = size", "!size"],
  ["a nested function changed", "return b", "return [b]", "!outer !inner"],
  ["renamed", "def scale", "def resize", "resize"],
];
for (const [title, from, to, expected] of edits) {
  it(title, () => {
    assert.ok(!from || ORIGINAL.replace(from, to) !== ORIGINAL);
    assert.equal(without(ORIGINAL.replace(from, to)), expected);
  });
}

it("the command skips a changed function with that reason, until it is recorded again", () => {
  project.write({ "m.py": `\n\n${ORIGINAL.replace("value * factor", "str(value * factor)")}` });
  const stale = project.annotate("--checker", "none", "m.py");
  assert.match(stale.stderr, /m\.py:3: warning: scale has changed.*\[function-changed\]/);
  assert.doesNotMatch(stale.stdout, /^\+def scale/m);
  assert.match(stale.stdout, /^\+def outer\(a: \w+\)/m);
  succeeded(project.annotate("run", "--", python(), "-B", "drive.py"));
  assert.match(project.annotate("--checker", "none", "m.py").stdout, /^\+def scale\(.*\) -> str:/m);
});
