import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { run, succeeded } from "../support/cli.ts";
import { dedent, type Files, tempFolder, tempProject } from "../support/project.ts";
import { python, venvAt } from "../support/python.ts";
import { CHECKERS, using, withMypy } from "./tools.ts";

/** An interpreter that has only these files installed. */
function interpreterWith(files: Files): string {
  const made = venvAt(tempFolder());
  succeeded(run([python(), "-m", "venv", "--without-pip", made.folder]));
  const [version] = readdirSync(join(made.folder, "lib"));
  tempProject(files, join(made.folder, "lib", version, "site-packages"));
  return made.python;
}

for (const choice of CHECKERS) {
  test(`${choice} reads trials without touching the project`, async () => {
    const source = "def f(x: int) -> None: ...\n";
    const project = tempProject({ "lib.py": source, "app.py": 'from lib import f\n"é😀"; f(1)\n' });
    const files = ["app.py", "lib.py"].map(project.file);
    // Each trial has the size of the original, by which mypy's cache could be fooled.
    const trial = (type: string) => new Map([[files[1], source.replace("int", type)]]);
    await using(project, { choice }, async (checker) => {
      await checker.headStart(files);
      assert.deepEqual(await checker.check(files), []);
      const [error, ...others] = await checker.check(files, trial("str"));
      assert.deepEqual([error.file, error.start, others], [files[0], { line: 2, column: 9 }, []]);
      assert.match((await checker.check(files, trial("set")))[0].message, /set\[/);
      assert.deepEqual(await checker.check(files), []);
    });
    assert.deepEqual(readdirSync(project.root), ["app.py", "lib.py"]);
    assert.equal(project.read("lib.py"), source);
  });

  test(`${choice}'s missing imports are explained once per package`, async () => {
    const project = tempProject({
      "app.py": "import absent\nimport absent.part\nimport bare\nimport yaml\nimport helper\n",
      "tools/helper.py": "",
      "pyrightconfig.json": '{"reportMissingTypeStubs": true}',
    });
    const trap = "raise SystemExit('imported')\n";
    const python = interpreterWith({ "bare/__init__.py": trap, "yaml/__init__.py": trap });
    const mypy = choice === "mypy" ? withMypy().bin("mypy") : undefined;
    const messages = await using(project, { choice, mypy, python }, async (checker) =>
      checker.explain(await checker.check([project.file("app.py")])),
    );
    assert.deepEqual(
      messages.map(({ name, line }) => `${line} ${name}`),
      [
        "1 import-not-installed",
        "3 import-untyped",
        "5 import-outside-search-path",
        // pyright ships typeshed's stubs.
        ...(choice === "mypy" ? ["4 import-needs-stubs"] : []),
      ],
    );
    assert.ok(messages[0].text.includes(python));
    assert.match(messages[2].next, /"tools"/);
    if (choice === "mypy") assert.match(messages[3].next, /pip install types-PyYAML$/);
  });
}

test("mypy uses the project's sections, search path and plugins", async () => {
  const project = tempProject({
    "pyproject.toml": dedent`
      [tool.mypy]
      mypy_path = "vendor"
      plugins = ["plugin.py"]
      junit_xml = "report.xml"

      [[tool.mypy.overrides]]
      module = "strict"
      disallow_untyped_defs = true
    `,
    "plugin.py": dedent`
      from mypy.plugin import Plugin

      class Forbid(Plugin):
          def get_function_hook(self, name):
              def hook(context):
                  context.api.fail("forbidden", context.context)
                  return context.default_return_type
              return hook if name == "vendored.f" else None

      def plugin(version):
          return Forbid
    `,
    "vendor/vendored.py": "def f() -> None: ...\n",
    "strict.py": "def g(x): ...\n",
    "loose.py": "import vendored\nvendored.f()\ndef g(x): ...\n",
  });
  const before = readdirSync(project.root);
  const found = await using(project, {}, (checker) =>
    checker.check(["loose.py", "strict.py"].map(project.file)),
  );
  assert.deepEqual(found.map(({ code }) => code).sort(), ["misc", "no-untyped-def"]);
  assert.deepEqual(readdirSync(project.root), before);
});

test("mypy checks two modules of one name", async () => {
  const project = tempProject({ "a/run.py": "x: int = ''\n", "b/run.py": "y: str = 1\n" });
  const files = ["a/run.py", "b/run.py"].map(project.file);
  const found = await using(project, { choice: "mypy" }, (checker) => checker.check(files));
  assert.deepEqual(
    found.map(({ file }) => file),
    files,
  );
});

test("the default is mypy only where it is configured and installed", async () => {
  const chosen = (files: Files, options = {}) =>
    using(tempProject(files), options, async (checker) =>
      [checker.name, ...(await checker.explain([])).map(({ name }) => name)].join(" "),
    );
  assert.equal(await chosen({ "setup.cfg": "[metadata]\nname = x\n" }), "pyright");
  assert.equal(await chosen({ "setup.cfg": "[mypy]\n" }), "mypy");
  assert.equal(
    await chosen({ "mypy.ini": "[mypy]\n" }, { python: interpreterWith({}) }),
    "pyright mypy-not-installed",
  );
});
