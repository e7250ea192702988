import assert from "node:assert/strict";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import type { ModuleSettings, PythonVersion } from "../../project/settings.ts";
import { assertOnlyAnnotationsChanged } from "../../rewriter/emit/edit/guard.ts";
import { createRenderContext } from "../../rewriter/emit/render/context.ts";
import { convertModule } from "../../rewriter/jobs/convert/convert.ts";
import { createPlugins } from "../../rewriter/plugins/index.ts";
import { tempProject } from "../support/project.ts";
import { readCases } from "./case-files.ts";
import { assertImports, openProject } from "./harness.ts";

const cases = readCases(fileURLToPath(new URL("conversions.txt", import.meta.url)));

function converted(files: Record<string, string>, path: string, changes: Partial<ModuleSettings>) {
  const { project, settings, symbols, open } = openProject(files, changes);
  const shared = { symbols, observations: { class: () => undefined }, settingsFor: () => settings };
  const conversion = convertModule(open(path), {
    to: settings.style === "comment" ? "comment" : "inline",
    context: createRenderContext(shared),
    plugins: createPlugins(shared),
    settings,
  });
  return { ...conversion, project, settings, open };
}

for (const { name, settings: changes, files, path, result, update } of cases) {
  test(name, () => {
    const { text, left, project, settings, open } = converted(files, path, changes);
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

/** Source, the form to move to, the target version, and what is said. */
const REASONS: [string, "inline" | "comment", PythonVersion, RegExp][] = [
  [
    "def f():\n    # type: () -> (int, str)\n    pass",
    "inline",
    [3, 13],
    /^`\(int, str\)` is not a type\. Write it as `Tuple/,
  ],
  ["x = []  # type: [int]", "inline", [3, 13], /^`\[int\]` is not a type/],
  [
    "def f():\n    global x\n    x = 1  # type: int",
    "inline",
    [3, 5],
    /^`x` is global or nonlocal/,
  ],
  ["a, b = 1, 2  # type: int, int", "inline", [3, 13], /^An unpacking assignment/],
  ["a = b = 1  # type: int", "inline", [3, 5], /^A chained assignment/],
  ["(a) = 1  # type: int", "inline", [3, 13], /^A target in parentheses/],
  ["a = 1  # type: int", "inline", [3, 5], /needs Python 3\.6, and the target version is 3\.5/],
  ["a = 1, 2  # type: tuple", "inline", [3, 7], /tuple or yield .* needs Python 3\.8/],
  [
    "def f(a: int):\n    # type: (int) -> None\n    pass",
    "inline",
    [3, 13],
    /has both .* Remove one/,
  ],
  ["a = 1  # type: Later['\\n']", "inline", [3, 13], /cannot be quoted .* --future-annotations/],
  ["a: int", "comment", [3, 13], /^A name without a value/],
  ["a: int = 1; b = 2", "comment", [3, 13], /^The statement does not end its line/],
  ["def f(a: 'the first one'): pass", "comment", [3, 13], /^`'the first one'` is not a type/],
  ["def f(*a: *Ts): pass", "comment", [3, 13], /^`\*Ts` is unpacked/],
  ["a: dict[  # why\n    str, int\n] = {}", "comment", [3, 13], /^A comment inside the annotation/],
];

for (const [source, style, targetVersion, reason] of REASONS) {
  test(`says why ${JSON.stringify(source)} does not go to ${style}`, () => {
    const { text, left } = converted({ "m.py": `${source}\n` }, "m.py", { style, targetVersion });
    assert.equal(text, `${source}\n`);
    assert.equal(left.length, 1);
    assert.match(`${left[0].text} ${left[0].next}`, reason);
  });
}
