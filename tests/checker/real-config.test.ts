/** A trial is held against the configuration that the checker's own command would use. */
import assert from "node:assert/strict";
import { test } from "node:test";
import type { Checker } from "../../checker/checker.ts";
import { dedent, type Files, tempProject } from "../support/project.ts";
import { needsPython, venv } from "../support/python.ts";
import { using } from "./tools.ts";

const SOURCE = "def f(x):\n    return x\n\nname: str = 1\n";

/** A project in a folder of a repository that holds these files. */
function inside(outer: Files) {
  const repository = tempProject({ ".git/HEAD": "", ...outer });
  return tempProject({ "pyproject.toml": "", "a.py": SOURCE }, repository.file("app"));
}

async function codesOf(checker: Checker, file: string): Promise<string[]> {
  const found = await checker.check([file]);
  return found.filter(({ severity }) => severity === "error").map(({ code }) => code);
}

test("pyright takes a pyrightconfig.json from a folder above", async () => {
  const settings = { ignore: ["app/b.py"], reportMissingParameterType: "error" };
  const project = inside({ "pyrightconfig.json": JSON.stringify(settings) });
  await using(project, { choice: "pyright" }, async (checker) => {
    assert.ok(checker.ignores(project.file("b.py"), "b"));
    const codes = await codesOf(checker, project.file("a.py"));
    assert.deepEqual(codes.sort(), ["reportAssignmentType", "reportMissingParameterType"]);
  });
});

test("an old mypy is given the mypy.ini from a folder above", needsPython("3.9"), async () => {
  const project = inside({ "mypy.ini": "[mypy]\ndisallow_untyped_defs = true\n" });
  const old = venv(["mypy[python2]==0.971"], "3.9");
  await using(project, { python: old.python, cacheFolder: undefined }, async (checker) => {
    assert.equal(checker.version, "0.971");
    assert.deepEqual(await codesOf(checker, project.file("a.py")), [
      "no-untyped-def",
      "assignment",
    ]);
  });
});

test("settings for basedpyright are not passed over in silence", async () => {
  const project = tempProject({ "pyproject.toml": "[tool.basedpyright]\nstrict = ['.']\n" });
  const [remark] = await using(project, {}, (checker) => checker.explain([]));
  assert.deepEqual([remark.name, remark.path], ["checker-config-ignored", "pyproject.toml"]);
  assert.match(remark.text, /\[tool\.basedpyright\]/);
});

const WITH_PLUGIN = {
  "mypy.ini": "[mypy]\nplugins = plugin.py\n[mypy-a]\ndisallow_untyped_defs = true\n",
  "pyproject.toml": dedent`
    [tool.mypy]
    plugins = ["plugin.py"]
    [[tool.mypy.overrides]]
    module = "a"
    disallow_untyped_defs = true
  `,
};

for (const [name, text] of Object.entries(WITH_PLUGIN)) {
  test(`noPlugins keeps all of ${name} but its plugins`, async () => {
    const project = tempProject({
      [name]: text,
      "a.py": SOURCE,
      "plugin.py": "raise SystemExit(3)",
    });
    assert.deepEqual(await using(project, {}, async ({ plugins }) => plugins), ["plugin.py"]);
    await using(project, { noPlugins: true }, async (checker) => {
      assert.deepEqual(checker.plugins, []);
      assert.deepEqual(await codesOf(checker, project.file("a.py")), [
        "no-untyped-def",
        "assignment",
      ]);
    });
  });
}
