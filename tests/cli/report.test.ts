import assert from "node:assert/strict";
import { rmSync } from "node:fs";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { dedent } from "../support/project.ts";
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
