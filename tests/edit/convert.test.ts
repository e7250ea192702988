import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { assertOnlyAnnotationsChanged } from "../../rewriter/emit/edit/guard.ts";
import { createRenderContext } from "../../rewriter/emit/render/context.ts";
import { convertModule } from "../../rewriter/jobs/convert/convert.ts";
import { createPlugins } from "../../rewriter/plugins/index.ts";
import { tempProject } from "../support/project.ts";
import { readCases } from "./case-files.ts";
import { assertImports, openProject } from "./harness.ts";

const cases = readCases(fileURLToPath(new URL("conversions.txt", import.meta.url)));

for (const { name, settings: changes, files, path, result, update } of cases) {
  test(name, () => {
    const { project, settings, symbols, open } = openProject(files, changes);
    const shared = {
      symbols,
      observations: { class: () => undefined },
      settingsFor: () => settings,
    };
    const { text, left } = convertModule(open(path), {
      to: settings.style === "comment" ? "comment" : "inline",
      context: createRenderContext(shared),
      plugins: createPlugins(shared),
      settings,
    });
    const actual = text + left.map((reason) => `!! ${reason.line} ${reason.name}\n`).join("");
    if (process.env.UPDATE_CASES) update(actual);
    else assert.equal(actual, result);
    assertOnlyAnnotationsChanged(open(path), text, settings.targetVersion);
    assertImports(project, path, text, settings.targetVersion);
  });
}

test("the command shows a diff, writes with -w, and goes back to the same bytes", () => {
  const comments = "def f(a, b=1):\r\n    # type: (int, int) -> str\r\n    pass\r\n";
  const project = tempProject({ "pyproject.toml": "", "m.py": comments });
  const shown = project.annotate("convert", "--exit-code", "m.py");
  assert.equal(shown.status, 1, shown.stderr);
  assert.match(shown.stdout, /^\+def f\(a: int, b: int = 1\) -> str:/m);
  assert.equal(project.read("m.py"), comments);

  assert.match(project.annotate("convert", "-w", "m.py").stderr, /Converted 1 function/);
  assert.equal(project.read("m.py"), "def f(a: int, b: int = 1) -> str:\r\n    pass\r\n");
  project.annotate("convert", "-w", "--to", "comment", "m.py");
  assert.equal(project.read("m.py"), comments);
});

test("a Python 2 file is refused, and does not stop the others", () => {
  const typed = "def f():\n    # type: () -> None\n";
  const project = tempProject({
    "pyproject.toml": "",
    "old.py": `${typed}    print 1\n`,
    "new.py": `${typed}    pass\n`,
  });
  const { status, stderr } = project.annotate("convert", "-w", ".");
  assert.equal(status, 2);
  assert.match(stderr, /old\.py: error: .*inline-needs-python-3/);
  assert.equal(project.read("new.py"), "def f() -> None:\n    pass\n");
});
