import assert from "node:assert/strict";
import { test } from "node:test";
import { succeeded } from "../support/cli.ts";
import { onBranch } from "../support/git.ts";
import { python } from "../support/python.ts";
import { reportProject } from "./report-project.ts";

const UNCHECKED = ["--checker", "none"];

test("--since writes only what the branch added, and needs no PATH", () => {
  const project = onBranch(reportProject());
  const unchanged = succeeded(project.annotate("--since", "main", "--exit-code"));
  assert.match(unchanged.stderr, /has changed since main\. \[nothing-changed\]/);

  const [base, user] = [project.read("app/base.py"), project.read("app/user.py")];
  project.write({ "app/base.py": `${base}\n\ndef four(text):\n    return text.upper()\n` });
  succeeded(project.annotate("run", "--", python(), "-Bc", "import app.base as b; b.four('a')"));
  succeeded(project.annotate("-w", "--since", "main", ...UNCHECKED));
  assert.deepEqual(
    [project.read("app/base.py"), project.read("app/user.py")],
    [`${base}\n\ndef four(text: str) -> str:\n    return text.upper()\n`, user],
  );

  const { status, stderr } = project.annotate("--since", "mian");
  assert.match(stderr, /"mian"\. \[ref-unknown\]/);
  assert.equal(status, 2);
});

test("--exclude and its setting leave files out of a rewrite", () => {
  const project = reportProject();
  const changed = (...flags: string[]) =>
    succeeded(project.annotate("app", ...UNCHECKED, ...flags)).stdout.match(/(?<=^--- a.).*/gm);
  assert.deepEqual(changed("--exclude", "app.user", "--exclude", "done.py"), ["app/base.py"]);
  project.write({ "pyproject.toml": '[tool.typewitness]\nexclude = ["base.py"]\n' });
  assert.deepEqual(changed(), ["app/user.py"]);
});
