/**
 * Each folder of tests/cases is a small program, with the types that it should get (model-labelled).
 * CASES_PYTHON and CASES_CHECKER choose another interpreter version or a checker.
 */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { run, succeeded } from "../support/cli.ts";
import { copyOf } from "../support/project.ts";
import { python } from "../support/python.ts";

const { CASES_PYTHON, CASES_CHECKER = "none" } = process.env;
const executable = python(CASES_PYTHON);
const cases = join(packageRoot, "tests", "cases");
const minor = (version) => Number(version.split(".")[1]);
const running = minor(succeeded(run([executable, "-V"])).stdout);

for (const name of readdirSync(cases)) {
  const spec = JSON.parse(readFileSync(join(cases, name, "case.json"), "utf8"));
  const skip = minor(spec.python) > running && `SKIPPED: needs Python ${spec.python}`;

  test(`${name}: ${spec.about}`, { skip }, () => {
    const project = copyOf(join(cases, name));
    const behaviour = ({ status, stdout }) => ({ status, stdout });
    const drive = () => behaviour(project.run(executable, "-B", "drive.py"));
    const annotate = (flag) =>
      succeeded(project.annotate(flag, "--checker", CASES_CHECKER, ...spec.files));

    const plain = drive();
    assert.equal(plain.status, 0);
    const recorded = project.annotate("run", "--", executable, "-B", "drive.py");
    assert.deepEqual(behaviour(recorded), plain, "under the collector");
    annotate("-w");
    assert.deepEqual(drive(), plain, "after the rewrite");

    const env = { PYTHONPATH: join(packageRoot, "bench", "recover") };
    const reader = join(packageRoot, "tests", "end-to-end", "wrong_slots.py");
    assert.equal(succeeded(run([python(), "-B", reader], { cwd: project.root, env })).stdout, "");
    for (const key of ["present", "absent"]) {
      for (const [path, texts] of Object.entries<string[]>(spec[key] ?? {})) {
        for (const text of texts) {
          assert.equal(project.read(path).includes(text), key === "present", `${text}: ${key}`);
        }
      }
    }
    assert.equal(annotate("--exit-code").stdout, "", "a second rewrite changes nothing");
  });
}
