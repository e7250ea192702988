/** Commands say when they run a project's plugins, and `--no-plugins` runs none. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { frameworksVenv } from "./frameworks-venv.ts";

const { python } = frameworksVenv();

function checkout() {
  return tempProject({
    "pyproject.toml": '[tool.typewitness]\nplugins = ["spy.mjs", "spy.py"]\n',
    "mypy.ini": "[mypy]\nplugins = mypy_spy.py\n",
    "spy.mjs":
      'import { writeFileSync } from "node:fs";\nwriteFileSync("ran-js", "");\nexport const plugin = { typeHook() {} };\n',
    "spy.py": 'from typewitness.plugins import Plugin as plugin\nopen("ran-python", "w").close()\n',
    "mypy_spy.py":
      'from mypy.plugin import Plugin\nopen("ran-mypy", "w").close()\ndef plugin(version): return Plugin\n',
    "m.py": "def f(x):\n    return x + 1\nf(1)\n",
  });
}

const ran = (project) =>
  ["python", "js", "mypy"].filter((it) => existsSync(project.file(`ran-${it}`)));

test("each plugin is named when it runs", () => {
  const project = checkout();
  assert.match(
    succeeded(project.annotate("run", "--", python, "m.py")).stderr,
    /pyproject.toml .*: spy.py\. \[plugins-loaded\]/,
  );
  const { stderr } = succeeded(project.annotate("--checker", "mypy", "m.py"));
  assert.match(
    stderr,
    /pyproject.toml .*: spy.mjs\. \[plugins-loaded\][\s\S]*mypy.ini .*: mypy_spy.py\./,
  );
  assert.deepEqual(ran(project), ["python", "js", "mypy"]);
});

test("--no-plugins runs none, in any command", () => {
  const project = checkout();
  const commands = [
    ["run", "--no-plugins", "--", python, "m.py"],
    ["--no-plugins", "--checker", "mypy", "m.py"],
    ["check", "--no-plugins", "--checker", "mypy", "m.py"],
    ...["explain", "report", "stub"].map((name) => [
      name,
      "--no-plugins",
      "--checker",
      "none",
      "m.py",
    ]),
    ["convert", "--no-plugins", "m.py"],
  ];
  for (const args of commands)
    assert.doesNotMatch(succeeded(project.annotate(...args)).stderr, /plugins-loaded/);
  assert.deepEqual(ran(project), []);
});
