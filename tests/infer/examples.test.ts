import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { runExamples } from "./examples.ts";

const RULES = join(packageRoot, "docs", "rules.md");

describe("docs/rules.md", () => {
  for (const { heading, actual, expected, rules, secondDiff } of runExamples(RULES)) {
    test(heading, () => {
      assert.equal(actual, expected);
      assert.equal(secondDiff, "");
      const rule = /^`(.*)`$/.exec(heading)?.[1];
      if (rule) assert.ok(rules.includes(rule), `chosen by ${rules}`);
    });
  }

  test("names every rule", () => {
    const page = readFileSync(RULES, "utf8");
    const path = join(packageRoot, "rewriter", "infer");
    const sources = readdirSync(path, { recursive: true, encoding: "utf8" })
      .filter((name) => name.endsWith(".ts"))
      .map((name) => readFileSync(join(path, name), "utf8"));
    const rules = new Set(
      [...sources.join().matchAll(/rule: "([\w-]+)"/g)].map(([, rule]) => rule),
    );
    assert.ok(rules.size > 15);
    assert.deepEqual(
      [...rules].filter((rule) => !page.includes(`\`${rule}\``)),
      [],
    );
  });
});

describe("cases.md", () => {
  for (const { heading, actual, expected, secondDiff } of runExamples(
    join(import.meta.dirname, "cases.md"),
  )) {
    test(heading, () => {
      assert.equal(actual, expected);
      assert.equal(secondDiff, "");
    });
  }
});
