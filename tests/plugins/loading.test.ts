import assert from "node:assert/strict";
import { test } from "node:test";
import { parseSpec, pathOf } from "../../rewriter/plugins/spec.ts";
import { succeeded } from "../support/cli.ts";
import { copyOf, type Files } from "../support/project.ts";
import { python } from "../support/python.ts";
import { recorded } from "../support/recorded.ts";

const fresh = recorded({
  "calc.py": "def half(amount):\n    return amount / 2\n",
  "drive.py": "import calc\nprint(calc.half(4))\n",
});

function withPlugins(specs: readonly string[], files: Files = {}) {
  const project = fresh();
  const settings = `[tool.typewitness]\nchecker = "none"\nplugins = ${JSON.stringify(specs)}\n`;
  project.write({ ...files, "pyproject.toml": project.read("pyproject.toml") + settings });
  return project;
}

/** The source of a plugin that proposes a type for every parameter. */
const proposing = (name: string) =>
  `({ candidateHook: () => (c) => (c.parameter ? [c.union(c.type("int"), c.type("${name}"))] : undefined) })`;

test("an entry is told from a Windows drive", () => {
  const parts = (text: string) => [parseSpec(text).target, parseSpec(text).entry];
  assert.deepEqual(parts("C:\\plugins\\mine.py"), ["C:\\plugins\\mine.py", undefined]);
  assert.deepEqual(parts("C:\\plugins\\mine.js:make"), ["C:\\plugins\\mine.js", "make"]);
  assert.deepEqual(parts("@acme/witness:make"), ["@acme/witness", "make"]);
  assert.deepEqual(parts("acme.witness"), ["acme.witness", undefined]);
  assert.equal(pathOf("plugins\\mine.js", "/project"), "/project/plugins/mine.js");
});

const FORMS: [spec: string, files: Files][] = [
  ["tools\\mine.mjs", { "tools/mine.mjs": `export default ${proposing("str")};` }],
  ["mine.cjs:make", { "mine.cjs": `module.exports = { make: () => ${proposing("str")} };` }],
  [
    "@acme/witness",
    { "node_modules/@acme/witness/index.js": `exports.plugin = ${proposing("str")};` },
  ],
  [
    "witness",
    {
      "node_modules/witness/package.json":
        '{ "type": "module", "exports": { ".": { "import": "./main.js" } } }',
      "node_modules/witness/main.js": `export const plugin = async () => ${proposing("str")};`,
    },
  ],
];

for (const [spec, files] of FORMS) {
  test(`a plugin named ${spec}`, () => {
    const { stdout } = succeeded(withPlugins([spec], files).annotate("calc.py"));
    assert.match(stdout, /def half\(amount: int \| str\)/);
  });
}

test("the first answer wins, and no answer passes the question on", () => {
  const project = withPlugins(["silent.mjs", "first.mjs", "second.mjs"], {
    "silent.mjs": "export default { candidateHook: () => () => undefined };",
    "first.mjs": `export default ${proposing("bytes")};`,
    "second.mjs": `export default ${proposing("str")};`,
  });
  assert.match(succeeded(project.annotate("calc.py")).stdout, /amount: int \| bytes\)/);
});

test("a candidate that does not admit what ran is dropped", () => {
  const project = withPlugins(["p.mjs"], {
    "p.mjs": 'export default { candidateHook: () => (c) => [c.type("str")] };',
  });
  assert.doesNotMatch(succeeded(project.annotate("calc.py")).stdout, /str/);
});

const FAULTS: [spec: string, source: string, message: RegExp][] = [
  ["gone.mjs", "", /The plugin gone\.mjs was not found\. \[plugin-missing\]/],
  ["p.mjs:make", "export default {};", /The plugin p\.mjs:make has no entry named make\./],
  ["p.mjs", "export default {", /The plugin p\.mjs could not be loaded: SyntaxError/],
  [
    "p.mjs",
    "export default { typehook() {} };",
    /has none of the hooks.*\n.*Did you mean `typeHook`/,
  ],
  [
    "p.mjs",
    'export default { typeHook() { throw new Error("boom"); } };',
    /The plugin p\.mjs failed in typeHook for builtins\.\w+: Error: boom/,
  ],
  ["p.mjs", 'export default { candidateHook: () => () => ["int"] };', /\["int"\] is not an answer/],
];

for (const [spec, source, message] of FAULTS) {
  test(`one message and no write for ${source || spec}`, () => {
    const project = withPlugins([spec], { "p.mjs": source });
    const { status, stderr } = project.annotate("-w", ".");
    assert.equal(status, 2);
    assert.match(stderr, message);
    assert.equal(stderr.match(/error:/g)?.length, 1);
    assert.match(project.read("calc.py"), /def half\(amount\):/);
  });
}

test("Python plugins that fail are named once each, and the program runs on", () => {
  const project = withPlugins(
    ["gone.py", "tools\\bare.py:make", "raising", "tools/folder", "witness"],
    {
      "tools/bare.py": "",
      "tools/folder/__init__.py": "def plugin():\n    raise ValueError('from the folder')\n",
      "raising.py":
        "class plugin:\n    def value_hook(self, name):\n        return lambda value, context: 1 / 0\n",
      "node_modules/witness/index.js": `exports.plugin = ${proposing("str")};`,
    },
  );
  const { stdout, stderr } = succeeded(project.annotate("run", "--", python(), "-B", "drive.py"));
  assert.equal(stdout, "2.0\n");
  for (const named of [
    /gone\.py could not/g,
    /has no entry named make/g,
    /raising failed: ZeroDivisionError/g,
    /from the folder/g,
  ])
    assert.equal(stderr.match(named)?.length, 1, stderr);
  assert.doesNotMatch(stderr, /plugin witness/);
});

test("the example plugin works on both sides", () => {
  const project = copyOf("samples/plugin");
  const before = succeeded(project.annotate("run", "--", python(), "jobs.py")).stdout;
  const { stderr } = succeeded(project.annotate("-w", "-v", "--checker", "none", "jobs.py"));
  assert.deepEqual(project.read("jobs.py").match(/^def .*/gm), [
    "def describe(total: Deferred[float]) -> str:",
    "def report_path(job_id: int | str) -> str:",
    "def double(amount):",
  ]);
  assert.match(stderr, /double is skipped, as a task converts its arguments by annotation/);
  assert.equal(project.run(python(), "jobs.py").stdout, before);
});
