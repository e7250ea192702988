/** The project's own isort finds nothing to change in the imports that a rewrite adds. */
import assert from "node:assert/strict";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { copyOf, dedent, tempProject } from "../support/project.ts";
import { venv } from "../support/python.ts";

const tools = venv(["isort==9.0.2"]);

const recorded = tempProject({
  "kinds.py": ["Alpha", "Bravo", "Charlie", "Delta", "Echo", "Foxtrot", "Golf", "Hotel"]
    .map((name) => `class ${name}Measurement: ...\n`)
    .join(""),
  "guarded.py": "def f(a, b, c, d, e, g, h):\n    return [a, b, c, d, e, g, h] and None\n",
  "joined.py": dedent`
    from kinds import AlphaMeasurement, HotelMeasurement

    USED = AlphaMeasurement, HotelMeasurement


    def f(a, b, c, d, e, g, h):
        return [a, b, c, d, e, g, h] and None
  `,
  "drive.py": dedent`
    import guarded, joined, kinds
    values = [getattr(kinds, name + "Measurement")() for name in "Alpha Bravo Charlie Delta Echo Foxtrot Golf".split()]
    guarded.f(*values), joined.f(*values)
  `,
});
succeeded(recorded.annotate("run", "--", tools.python, "-B", "drive.py"));

const CONFIGURATIONS = [
  ...[0, 1, 2, 3, 4, 5].map((mode) => ["setup.cfg", `[isort]\nmulti_line_output = ${mode}\n`]),
  [".isort.cfg", "[settings]\nprofile = django\nline_length = 60\n"],
  ["pyproject.toml", '[tool.isort]\nprofile = "black"\n'],
  ["tox.ini", "[isort]\nforce_single_line = True\nlines_after_imports = 2\n"],
];

for (const [path, text] of CONFIGURATIONS) {
  test(`isort is content under ${JSON.stringify(text)}`, () => {
    const project = copyOf(recorded.root);
    const files = ["guarded.py", "joined.py"];
    project.write({ [path]: text });
    succeeded(project.run(tools.bin("isort"), ...files));
    succeeded(project.annotate("-wq", "--checker", "none", ...files));
    for (const file of files) assert.match(project.read(file), /import [^:]*FoxtrotMeasurement/);
    succeeded(project.run(tools.bin("isort"), "--check", "--diff", ...files));
  });
}
