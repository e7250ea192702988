/** What `ruff format` and its import sorter left alone before a rewrite, they leave alone after. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import type { ModuleSettings } from "../../project/settings.ts";
import { assertOnlyAnnotationsChanged } from "../../rewriter/emit/edit/guard.ts";
import { run, succeeded } from "../support/cli.ts";
import { venv } from "../support/python.ts";
import { OTHER, shapes, stream, types, values } from "./arbitraries.ts";
import { openProject, slotsOf } from "./harness.ts";

const pinned = /^ruff\S+/m.exec(
  readFileSync(new URL("../../.ci/requirements.txt", import.meta.url), "utf8"),
);
const ruff = venv([pinned?.[0] ?? "ruff"]).bin("ruff");

/** A type comment moves a one-line body down, and ruff moves one that follows parentheses. */
function source(seed: number, forComments: boolean): string {
  const [shape, value] = [stream(shapes, seed), stream(values, seed)];
  const pick = stream(fc.nat(7), seed);
  const statements = Array.from({ length: 150 }, (_, index) => {
    const { name, parameters, isMethod } = shape();
    const comma = parameters.length && !pick() ? "," : "";
    const remark = ["  # a remark", "  # noqa: C901"][pick()] ?? "";
    const body =
      pick() || forComments ? `${remark}\n  ${forComments ? "x" : name} = ${value()}` : " ...";
    const def = `def ${name}${index}(${parameters.join(", ")}${comma}):${body}\n`;
    return isMethod ? `class C${index}:\n${def.replace(/^(?=.)/gm, " ")}` : def;
  });
  // ruff breaks a lambda's body in its own way, which docs/rewriting.md lists as an exception.
  const code = statements.join("").replaceAll("lambda a, b: a", "os.sep");
  return `"""Doc."""\n\nimport os\nfrom typing import cast\n\n${code}class Node: pass\n`;
}

const SETTINGS: Partial<ModuleSettings>[] = [
  { targetVersion: [3, 9] },
  { targetVersion: [3, 12] },
  { targetVersion: [3, 9], futureAnnotations: true, lineLength: 79 },
  { targetVersion: [3, 9], style: "comment" },
];

SETTINGS.forEach((changes, seed) => {
  test(`stays formatted with ${JSON.stringify(changes)}`, () => {
    const flags = ["--isolated", "--no-cache", `--line-length=${changes.lineLength ?? 88}`];
    const formatted = succeeded(
      run([ruff, "format", ...flags, "-"], { input: source(seed, changes.style === "comment") }),
    ).stdout;
    const { project, open, choiceOf, rewriter, settings } = openProject(
      { "m.py": formatted, "other.py": OTHER },
      changes,
    );
    const module = open("m.py");
    const type = stream(types, seed);
    const { text, written } = rewriter(
      module,
      slotsOf(module).map((slot) => choiceOf(slot, type())),
    );
    assert.ok(written.length > 500);
    assertOnlyAnnotationsChanged(module, text, settings.targetVersion);
    project.write({ "m.py": text });
    for (const command of [["format"], ["check", "--select=I"]]) {
      const { status, stdout, stderr } = project.run(ruff, ...command, ...flags, "--diff", "m.py");
      assert.equal(status, 0, stdout + stderr);
    }
  });
});
