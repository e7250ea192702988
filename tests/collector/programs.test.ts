/**
 * Each fixture runs on every supported Python, plain and recorded, and must end alike.
 * `# seen: ...` on a `def` line says what the store must then hold; `# from: 3.6` names the oldest
 * Python for the fixture, and `# flags: ...` gives options to Python.
 */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { atLeast, parseVersion } from "../../project/settings.ts";
import type { Finished } from "../support/cli.ts";
import { tempProject } from "../support/project.ts";
import { needsPython, python, VERSIONS, versionNumber } from "../support/python.ts";
import { record } from "./record.ts";
import { seenIn } from "./seen.ts";

const FIXTURES = join(packageRoot, "tests", "collector", "fixtures");

const ending = ({ status, signal, stdout, stderr }: Finished) => ({
  status,
  signal,
  stdout,
  stderr,
});

for (const name of readdirSync(FIXTURES).filter((file) => file.endsWith(".py"))) {
  const source = readFileSync(join(FIXTURES, name), "utf8");
  const oldest = parseVersion(/^# from: (.*)/m.exec(source)?.[1] ?? "2.7") ?? [2, 7];
  const flags = /^# flags: (.*)/m.exec(source)?.[1]?.split(" ") ?? [];
  const marks = [...source.matchAll(/def (\w+).*# seen: (.*)/g)];
  const expected = Object.fromEntries(marks.map(([, subject, text]) => [subject, text]));

  describe(name, () => {
    for (const version of VERSIONS) {
      if (!atLeast(parseVersion(versionNumber(version)) ?? [2, 7], ...oldest)) continue;
      test(`on ${version}`, needsPython(version), () => {
        const project = tempProject({ "program.py": source });
        const command = [python(version), "-B", ...flags, "program.py"];
        const recorded = record(project, command);
        const plain = project.run(...command);
        assert.deepEqual(ending(recorded), ending(plain));
        assert.deepEqual(recorded.notices, []);
        const found = seenIn(recorded.observations, "program.py");
        const wanted = Object.keys(expected).map((subject) => [subject, found[subject]]);
        assert.notEqual(wanted.length, 0);
        assert.deepEqual(Object.fromEntries(wanted), expected);
      });
    }
  });
}
