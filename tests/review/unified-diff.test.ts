import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import fc from "fast-check";
import { lineChanges } from "../../rewriter/jobs/review/line-changes.ts";
import { unifiedDiff } from "../../rewriter/jobs/review/unified-diff.ts";
import { run, succeeded } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";

const line = fc.constantFrom("a\n", "b\n", "c\r\n", "\n", "\xe9\n", "d\re\n", "--- x\n", "\f\n");
const lines = fc.array(line, { minLength: 1, maxLength: 30, size: "max" });
const file = fc
  .tuple(lines, fc.constantFrom("", "no line end"))
  .map(([body, end]) => Buffer.from(body.join("") + end, "latin1"));

test("the line changes turn the old lines into the new", () => {
  fc.assert(
    fc.property(lines, lines, (before, after) => {
      const result: string[] = [...before];
      for (const { oldStart, oldEnd, newStart, newEnd } of lineChanges(before, after).reverse()) {
        result.splice(oldStart, oldEnd - oldStart, ...after.slice(newStart, newEnd));
      }
      assert.deepEqual(result, after);
    }),
    { seed: 1, numRuns: 500 },
  );
});

for (const tool of [
  ["git", "apply"],
  ["patch", "-p1", "--binary"],
]) {
  test(`${tool.join(" ")} reproduces every byte, whatever the file's name and line ends`, () => {
    const names = ["plain.py", "with space.py", "größe.py", 'quo"te.py', "tab\there.py"];
    const pairs = fc.sample(fc.tuple(file, file), { seed: 2, numRuns: 100 });
    const pathOf = (index: number) => `d${index}/${names[index % names.length]}`;
    const project = tempProject(
      Object.fromEntries(pairs.map(([before], i) => [pathOf(i), before])),
    );
    const input = Buffer.concat(
      pairs.map(([before, after], i) => unifiedDiff(pathOf(i), before, after)),
    );
    succeeded(run(tool, { cwd: project.root, input }));
    for (const [index, [, after]] of pairs.entries()) {
      assert.deepEqual(readFileSync(project.file(pathOf(index))), after);
    }
  });
}

test("equal files give no diff", () => {
  assert.equal(unifiedDiff("a.py", Buffer.from("a\n"), Buffer.from("a\n")).length, 0);
});
