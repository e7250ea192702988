/** Who read which annotations. fixtures/reads/app/subjects.py says what must be recorded. */
import assert from "node:assert/strict";
import { test } from "node:test";
import type { AnnotationRead } from "../../collector/observations.ts";
import { succeeded } from "../support/cli.ts";
import { copyOf, dedent, tempProject } from "../support/project.ts";
import { needsPython, python, VERSIONS, venv } from "../support/python.ts";
import { observationsIn, record, storeOf } from "./record.ts";

const FIXTURE = "tests/collector/fixtures/reads";
const SUBJECTS = "app/subjects.py";

function spell({ subject, api, readers }: AnnotationRead): string {
  const name = subject.kind === "function" ? subject.code.name : subject.kind;
  const what = subject.kind === "class" ? subject.class.split(":")[1] : name;
  return `${what}: ${api} by ${readers[0]?.qualifiedName.split(".").at(-1)}`;
}

function expectedIn(source: string): string[] {
  const marks = [...source.matchAll(/(?:def|class) (\w+).*# read: (.*)/g)];
  const module = "module: typing.get_type_hints by main";
  return [module, ...marks.map(([, name, how]) => `${name}: ${how}`)].sort();
}

for (const version of VERSIONS.slice(VERSIONS.indexOf("3.9"))) {
  const options = needsPython(version);
  test(`each read is recorded, and the program does not notice, on ${version}`, options, () => {
    const project = copyOf(FIXTURE);
    const command = [python(version), "-Bbb", "main.py"];
    const { stdout, stderr, notices, observations } = record(project, command);
    assert.deepEqual(
      [stdout, stderr, notices],
      [succeeded(project.run(...command)).stdout, "", []],
    );
    const reads = observations.annotationReadsIn(SUBJECTS);
    assert.deepEqual([...new Set(reads.map(spell))].sort(), expectedIn(project.read(SUBJECTS)));

    const registered = reads.find((read) => spell(read).startsWith("registered"));
    const digest = registered?.subject.kind === "function" ? registered.subject.code.digest : "";
    assert.equal(String(observations.snapshot(digest)), project.read(SUBJECTS));
    const library = { module: "wiring", origin: "library", path: "wiring/__init__.py" };
    assert.deepEqual(registered?.readers.slice(0, 2), [
      { ...library, qualifiedName: "names", firstLine: 4, line: 5 },
      { ...library, qualifiedName: "register", firstLine: 8, line: 9 },
    ]);
    const projectFrames = registered?.readers.slice(2).map((it) => [it.module, it.path, it.origin]);
    assert.deepEqual(projectFrames, [
      ["app.subjects", SUBJECTS, "project"],
      ["main", "main.py", "project"],
    ]);
  });
}

test("beside a tracer, no read is missed on 3.11", needsPython("3.11"), () => {
  const project = copyOf(FIXTURE);
  const code = "import sys, runpy; sys.settrace(lambda *_: None); runpy.run_path('main.py')";
  project.write({ "traced.py": code });
  const { observations } = record(project, [python("3.11"), "-B", "traced.py"]);
  const found = observations.annotationReadsIn(SUBJECTS).map(spell);
  const missed = expectedIn(project.read(SUBJECTS)).filter((read) => !found.includes(read));
  assert.deepEqual(missed, []);
});

test("pytest's reads of fixtures are kept, those of tests are not, and reads survive a merge", () => {
  const source = dedent`
    import dataclasses, pytest
    @dataclasses.dataclass
    class Point:
        x: int
    @pytest.fixture
    def point(): return Point(1)
    def test_point(point): pass
  `;
  const shard = tempProject({ "pyproject.toml": "", "test_it.py": source });
  succeeded(record(shard, [venv(["pytest"]).python, "-m", "pytest"]));
  const project = tempProject({ "pyproject.toml": "" });
  succeeded(project.annotate("merge", storeOf(shard)));
  const found = observationsIn(project)
    .annotationReadsIn("test_it.py")
    .map((read) => `${spell(read).split(":")[0]} ${read.readers[0]?.path.split("/")[0]}`);
  assert.deepEqual([...new Set(found)], ["Point dataclasses.py", "point _pytest"]);
});
