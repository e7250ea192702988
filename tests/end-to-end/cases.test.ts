/**
 * Each folder of tests/cases is a small program, with the types that it should get (model-labelled).
 * CASES_PYTHON chooses another interpreter version, and CASES_CHECKER another checker.
 */
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { packageRoot } from "../../project/installation.ts";
import { annotate, run, succeeded } from "../support/cli.ts";
import { copyOf, type TempProject, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";

interface Case {
  readonly about: string;
  readonly python: string;
  readonly files: readonly string[];
  readonly present?: Record<string, string[]>;
  readonly absent?: Record<string, string[]>;
}

const { CASES_PYTHON, CASES_CHECKER } = process.env;
const executable = python(CASES_PYTHON);
const DRIVE = [executable, "-B", "drive.py"];
const VERIFIED = CASES_CHECKER ? ["--checker", CASES_CHECKER] : [];
const UNVERIFIED = ["--checker", "none"];
const cases = join(packageRoot, "tests", "cases");
const minor = (version) => Number(version.split(".")[1]);
const running = minor(succeeded(run([executable, "-V"])).stdout);

const behaviour = ({ status, stdout }) => ({ status, stdout });
const hashSeed = ({ root }: TempProject, seed: number) => ({
  cwd: root,
  env: { PYTHONHASHSEED: String(seed) },
});
const drive = (project: TempProject) => behaviour(run(DRIVE, hashSeed(project, 1)));
const record = (project: TempProject, seed: number) =>
  behaviour(annotate(["run", "--", ...DRIVE], hashSeed(project, seed)));

function assertExpectedTypes(project: TempProject, spec: Case): void {
  const env = { PYTHONPATH: join(packageRoot, "bench", "recover") };
  const reader = join(packageRoot, "tests", "end-to-end", "wrong_slots.py");
  assert.equal(succeeded(run([python(), "-B", reader], { cwd: project.root, env })).stdout, "");
  for (const key of ["present", "absent"] as const) {
    for (const [path, texts] of Object.entries(spec[key] ?? {})) {
      for (const text of texts) {
        assert.equal(project.read(path).includes(text), key === "present", `${text}: ${key}`);
      }
    }
  }
}

/** By the name of the case. */
const verifiedResults = new Map<string, { project: TempProject; spec: Case }>();

for (const name of readdirSync(cases)) {
  const spec: Case = JSON.parse(readFileSync(join(cases, name, "case.json"), "utf8"));
  const skip = minor(spec.python) > running && `SKIPPED: needs Python ${spec.python}`;

  test(`${name}: ${spec.about}`, { skip }, async (context) => {
    const recorded = copyOf(join(cases, name));
    const plain = drive(recorded);
    assert.equal(plain.status, 0);
    assert.deepEqual(record(recorded, 1), plain, "under the collector");

    const rewrite = (project: TempProject, flags: string[]) => {
      succeeded(project.annotate("-w", ...flags, ...spec.files));
      return spec.files.map((path) => readFileSync(project.file(path), "latin1"));
    };
    const assertSound = (project: TempProject, flags: string[]) => {
      assert.deepEqual(drive(project), plain, "after the rewrite");
      assertExpectedTypes(project, spec);
      succeeded(project.annotate("check", ...UNVERIFIED, ...spec.files));
      const again = succeeded(project.annotate("--exit-code", ...flags, ...spec.files));
      assert.equal(again.stdout, "", "a second rewrite changes nothing");
    };
    const unverified = copyOf(recorded.root);
    const texts = rewrite(unverified, UNVERIFIED);

    await context.test("without a checker", () => assertSound(unverified, UNVERIFIED));
    await context.test("with another hash seed", () => {
      const project = copyOf(join(cases, name));
      assert.equal(record(project, 2).status, 0);
      assert.deepEqual(rewrite(project, UNVERIFIED), texts);
    });
    await context.test("with the default checker", () => {
      const isSame = rewrite(recorded, VERIFIED).every((text, index) => text === texts[index]);
      verifiedResults.set(name, { project: recorded, spec });
      if (!isSame) assertSound(recorded, VERIFIED);
    });
  });
}

/** Starting pyright costs more than a case does, so each is an environment of one project. */
function pyrightErrors(folderOf: (name: string) => string): string[] {
  const names = [...verifiedResults.keys()];
  const executionEnvironments = names.map((root) => ({ root }));
  const all = tempProject({ "pyrightconfig.json": JSON.stringify({ executionEnvironments }) });
  for (const name of names) {
    for (const file of readdirSync(folderOf(name), { recursive: true, encoding: "utf8" })) {
      if (/\.pyi?$/.test(file))
        all.write({ [join(name, file)]: readFileSync(join(folderOf(name), file)) });
    }
  }
  const paths = [...verifiedResults].flatMap(([name, { spec }]) =>
    spec.files.map((file) => join(name, file)),
  );
  const { stdout } = all.annotate("check", "--json", "--python", executable, ...paths);
  const { summary, diagnostics } = JSON.parse(stdout);
  assert.equal(summary.files, paths.length);
  return diagnostics
    .filter(({ severity }) => severity === "error")
    .map(({ path, code }) => `${path} ${code}`);
}

const skip = CASES_CHECKER && CASES_CHECKER !== "pyright" && "SKIPPED: pyright did not verify";

test("`annotate check` finds no new checker error in any verified result", { skip }, () => {
  assert.ok(verifiedResults.size > 0);
  const added = pyrightErrors((name) => verifiedResults.get(name).project.root);
  for (const error of pyrightErrors((name) => join(cases, name))) {
    if (added.includes(error)) added.splice(added.indexOf(error), 1);
  }
  assert.deepEqual(added, []);
});
