/** Stores and journals of format 1, as the first release wrote them, open whole. */
import assert from "node:assert/strict";
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { openObservations } from "../../collector/store.ts";
import { packageRoot } from "../../project/installation.ts";
import { succeeded } from "../support/cli.ts";
import { copyOf, type TempProject } from "../support/project.ts";
import { python } from "../support/python.ts";
import { everythingIn } from "./observations.ts";

const FIXTURES = join(packageRoot, "tests", "released", "fixtures");
const RECORDINGS = [
  { folder: "store", listing: "tests.jsonl" },
  { folder: "journal", listing: "tests.jsonl" },
  { folder: "killed-journal", listing: "killed.jsonl" },
];

/** Objects may have gained fields, and lists entries. */
function includes(actual: unknown, expected: unknown): boolean {
  if (Array.isArray(expected)) {
    if (!Array.isArray(actual)) return false;
    let next = 0;
    for (const item of actual) if (next < expected.length && includes(item, expected[next])) next++;
    return next === expected.length;
  }
  if (typeof expected !== "object" || expected === null) return actual === expected;
  return Object.entries(expected).every(([key, value]) => includes(actual?.[key], value));
}

function assertWhole(project: TempProject, listing: string): void {
  const store = project.file(".typewitness/observations.sqlite");
  const observations = openObservations(store, ({ text }) => assert.fail(text));
  const entries = everythingIn(observations);
  observations.close();
  const released = readFileSync(join(FIXTURES, listing), "utf8").trimEnd().split("\n");
  const lost = released.filter((line) => !entries.some((it) => includes(it, JSON.parse(line))));
  assert.deepEqual(lost, []);
}

for (const { folder, listing } of RECORDINGS) {
  const projectWith = (destination: string) => {
    const project = copyOf(join(FIXTURES, "project"));
    cpSync(join(FIXTURES, folder), project.file(destination), { recursive: true });
    return project;
  };

  describe(folder, () => {
    test("is read whole", () => assertWhole(projectWith(".typewitness"), listing));

    test("gives annotations, and is still whole afterwards", () => {
      const project = projectWith(".typewitness");
      const flags = ["--checker", "none", "--python", python()];
      succeeded(project.annotate("-w", ...flags, "kinds"));
      assert.match(project.read("kinds/values.py"), /^def double\(number: int\) -> int:$/m);
      assertWhole(project, listing);
    });

    test("is merged whole", () => {
      const project = projectWith("shards");
      succeeded(project.annotate("merge", "shards"));
      assertWhole(project, listing);
    });

    test("is whole after another run has added to it", () => {
      const project = projectWith(".typewitness");
      project.write({ "more.py": "def half(n):\n    return n / 2\n\n\nhalf(1)\n" });
      succeeded(project.annotate("run", "--", python(), "-B", "more.py"));
      assertWhole(project, listing);
    });
  });
}
