import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { test } from "node:test";
import { coverageMarkdown } from "../../cli/review/markdown.ts";
import { plural } from "../../cli/terminal.ts";
import { succeeded } from "../support/cli.ts";
import { onBranch } from "../support/git.ts";
import { dedent } from "../support/project.ts";
import { python } from "../support/python.ts";
import { recordedShop } from "../support/recorded.ts";
import { reportProject } from "./report-project.ts";

const REPORT = ["report", "--checker", "none"];

test("the table counts each module's slots, and starts with the one that others import", () => {
  assert.equal(
    succeeded(reportProject().annotate(...REPORT)).stdout,
    dedent`
      Module       Slots  Annotated  Ready  Withheld  Never run  Skipped   Cover
      --------------------------------------------------------------------------
      app/base.py      4          0      2         0          2        0    0.0%
      app/done.py      2          2      0         0          0        0  100.0%
      app/user.py      4          0      4         0          0        0    0.0%
      --------------------------------------------------------------------------
      Total           10          2      6         0          2        0   20.0%

      Writing what is ready brings it to 80.0%. Start with:
        app/base.py  2 ready, imported by 2 modules
        app/user.py  4 ready, imported by 1 module

      Ready: 2 sure, 4 likely.
    `,
  );
});

test("--json has the documented shape", () => {
  const project = reportProject();
  const counts = { slots: 4, annotated: 0, ready: 2, withheld: 0, neverRun: 2, skipped: 0 };
  assert.deepEqual(
    JSON.parse(succeeded(project.annotate(...REPORT, "--json", "app/base.py")).stdout),
    {
      root: project.root,
      checker: null,
      percent: 0,
      totals: counts,
      grades: { sure: 1, likely: 1, guess: 0 },
      belowConfidence: 0,
      parameterTypes: [],
      modules: [{ path: "app/base.py", counts, importedBy: 0 }],
      startWith: ["app/base.py"],
      messages: [],
    },
  );
});

test("--fail-under gates on what is annotated, and needs no recording", () => {
  const project = reportProject();
  rmSync(project.file(".typewitness"), { recursive: true });
  assert.equal(project.annotate(...REPORT, "--fail-under", "20").status, 0);
  const { status, stderr } = project.annotate(...REPORT, "--fail-under", "20.1");
  assert.equal(status, 1);
  assert.match(stderr, /\[no-recordings\].*20% is annotated, which is under 20.1%/s);
});

test("what the checker rejects counts as withheld", () => {
  const { totals, checker } = JSON.parse(
    succeeded(recordedShop().annotate("report", "--json", "--variables", "none")).stdout,
  );
  assert.equal(checker.name, "pyright");
  assert.ok(totals.withheld > 0 && totals.ready > 10 * totals.withheld);
  const { slots, ...parts } = totals;
  assert.equal(
    Object.values<number>(parts).reduce((a, b) => a + b),
    slots,
  );
});

test("--html replaces its own page and no other", () => {
  const project = reportProject();
  project.write({ "site/index.html": "mine" });
  const { status, stderr } = project.annotate(...REPORT, "--html", "site");
  assert.match(stderr, /\[report-unwritable\]/);
  assert.deepEqual([status, project.read("site/index.html")], [2, "mine"]);
  succeeded(project.annotate(...REPORT, "--html", "out/deep"));
  const first = project.read("out/deep/index.html");
  succeeded(project.annotate(...REPORT, "--html", "out/deep"));
  assert.equal(project.read("out/deep/index.html"), first);
});

test("--format markdown gives the same figures for a pull request", () => {
  assert.equal(
    succeeded(reportProject().annotate(...REPORT, "--format", "markdown", "--exclude", "app.user"))
      .stdout,
    [
      "### Type annotations",
      "",
      "**33.3%** annotated: 2 of 6 parameters and results.",
      "",
      "| Module | Slots | Annotated | Ready | Withheld | Never run | Skipped | Cover |",
      "| :-- | --: | --: | --: | --: | --: | --: | --: |",
      "| `app/base.py` | 4 | 0 | 2 | 0 | 2 | 0 | 0.0% |",
      "| `app/done.py` | 2 | 2 | 0 | 0 | 0 | 0 | 100.0% |",
      "| **Total** | **6** | **2** | **2** | **0** | **2** | **0** | **33.3%** |",
      "",
      "Writing what is ready brings it to 66.6%. Start with:",
      "",
      "- `app/base.py`: 2 ready, imported by 1 module",
      "",
      "Ready: 1 sure, 1 likely.",
      "",
    ].join("\n"),
  );
});

test("in Markdown a name stays text, and a long table is folded and fits a comment", () => {
  const names = ["@team <img> *a*.py", "a\\|b`<i>[c](d)\n.py"];
  const many = Array.from({ length: 2000 }, (_, index) => `app/module${index}.py`);
  const counts = { slots: 1, annotated: 1, ready: 0, withheld: 0, neverRun: 0, skipped: 0 };
  const coverage = {
    ...{ totals: counts, grades: {}, belowConfidence: 0, parameterTypes: [], startWith: [] },
    modules: [...names, ...many].map((path) => ({ path, counts })),
  };
  const text = coverageMarkdown(coverage, process.cwd(), "`x`");
  const [plain, marked, ...rest] = text.split("\n").filter((line) => /^\| [`<]/.test(line));
  assert.ok(plain.startsWith("| `@team <img> *a*.py` | 1 |"));
  const [, entities] = /^\| <code>((?:\w|&#\d+;)*)<\/code> \| 1 \|/.exec(marked);
  const decoded = entities.replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
  assert.equal(decoded, names[1].replace("\n", "\\n"));
  assert.match(text, /^### .* since <code>&#96;x&#96;<\/code>\n.*<summary>2,002 modules</s);
  assert.ok(text.includes(`| and ${plural(many.length - rest.length, "more module")} |`));
  assert.ok(text.length < 65_536);
});

test("--since counts and checks only what the branch changed", () => {
  const project = reportProject();
  project.write({ "app/done.py": project.read("app/done.py").replace("n: int", "n: str") });
  succeeded(project.annotate("run", "--", python(), "-Bc", "import app.done as d; d.two(1)"));
  onBranch(project);
  const gate = [...REPORT, "--since", "main", "--format", "markdown", "--fail-under", "100"];
  assert.match(succeeded(project.annotate(...gate)).stdout, /since `main`\n\nThere are no /);
  const check = ["check", "--checker", "none"];
  assert.equal(project.annotate(...check).status, 1);

  project.write({
    "app/done.py": `${project.read("app/done.py")}\n\ndef new(a: int):\n    pass\n`,
  });
  const { status, stdout } = project.annotate(...gate);
  assert.match(stdout, /\*\*50.0%\*\* annotated: 1 of 2 /);
  assert.equal(status, 1);
  succeeded(project.annotate(...check, "--since", "main"));
});

test("the setting `exclude` leaves the report's figures alone", () => {
  const project = reportProject();
  project.write({ "pyproject.toml": '[tool.typewitness]\nexclude = ["app.done"]\n' });
  succeeded(project.annotate(...REPORT, "--fail-under", "20"));
});
