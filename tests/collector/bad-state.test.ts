/** Whatever is wrong with the disk or the store, the program goes on and nothing stored is harmed. */
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import Database from "better-sqlite3";
import { openObservations } from "../../collector/store.ts";
import { Failure } from "../../messages/message.ts";
import { tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";
import { observationsIn, record, storeOf } from "./record.ts";
import { seenIn } from "./seen.ts";

const calling = (argument: string) => [python(), "-Bc", `import lib; print(lib.f(${argument}))`];

function recordedOnce() {
  const project = tempProject({ "pyproject.toml": "", "lib.py": "def f(x): return x\n" });
  record(project, calling("1")).observations.close();
  return project;
}

const named = (name: string) => (error: unknown) =>
  error instanceof Failure && error.reason.name === name;

test("a disk that fills up stops collection with one warning", () => {
  const project = recordedOnce();
  // A limit on file size fails a write as a full disk does.
  const limited = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh", ...calling("'a'")];
  const { status, stdout, stderr } = project.annotate("run", "--", ...limited);
  assert.deepEqual([status, stdout], [0, "a\n"]);
  assert.deepEqual(stderr.match(/\[[a-z-]+\]/g), ["[journal-unwritable]"]);
  assert.equal(seenIn(observationsIn(project), "lib.py").f, "(x: int) -> int");
});

test("where the folder cannot be made, the program runs unrecorded", () => {
  const project = tempProject({ "lib.py": "def f(x): return x\n", ".typewitness": "a file" });
  const { status, stdout, stderr } = project.annotate("run", ...calling("2"));
  assert.deepEqual([status, stdout], [0, "2\n"]);
  assert.match(
    stderr,
    /Nothing will be recorded: E[A-Z]+: .*\.typewitness.*\[journal-unwritable\]/,
  );
});

const SPOILERS = {
  "store-damaged": (path: string) => writeFileSync(path, "Not SQLite at all. ".repeat(20)),
  "store-too-new": (path: string) => new Database(path).exec("pragma user_version = 99").close(),
};

for (const [name, spoil] of Object.entries(SPOILERS)) {
  test(`${name}: the file is left alone, and the run's observations wait`, () => {
    const project = recordedOnce();
    const store = storeOf(project);
    const healthy = readFileSync(store);
    spoil(store);
    const spoiled = readFileSync(store);
    const { status, stdout, stderr } = project.annotate("run", ...calling("'a'"));
    assert.deepEqual([status, stdout], [0, "a\n"]);
    assert.match(stderr, new RegExp(`\\[${name}\\]`));
    assert.throws(() => observationsIn(project), named(name));
    assert.deepEqual(readFileSync(store), spoiled);

    writeFileSync(store, healthy);
    assert.equal(seenIn(observationsIn(project), "lib.py").f, "(x: int | str) -> int | str");
  });
}

test("--fresh sets a damaged store aside", () => {
  const project = recordedOnce();
  SPOILERS["store-damaged"](storeOf(project));
  project.annotate("run", "--fresh", ...calling("'a'"));
  assert.equal(seenIn(observationsIn(project), "lib.py").f, "(x: str) -> str");
  assert.match(readFileSync(`${storeOf(project)}.old`, "utf8"), /^Not SQLite/);
});

test("somebody else's database is not taken for a store", () => {
  const path = tempProject().file("app.db");
  new Database(path).exec("create table users (name)").close();
  assert.throws(() => openObservations(path), named("store-damaged"));
});

test("a damaged journal costs only itself", () => {
  const project = recordedOnce();
  mkdirSync(`${storeOf(project)}.journals`);
  writeFileSync(`${storeOf(project)}.journals/run-0-00.sqlite`, "Not SQLite at all. ".repeat(20));
  const { stderr } = project.annotate("run", ...calling("'a'"));
  assert.match(stderr, /run-0-00\.sqlite was left out: .*\[journal-unreadable\]/);
  assert.equal(seenIn(observationsIn(project), "lib.py").f, "(x: int | str) -> int | str");
});

test("a program that deletes the data folder loses nothing of its own run", () => {
  const project = recordedOnce();
  const code = "import lib, shutil; lib.f(1); shutil.rmtree('.typewitness'); lib.f('a')";
  const { observations } = record(project, [python(), "-c", code]);
  assert.equal(seenIn(observations, "lib.py").f, "(x: int | str) -> int | str");
  const [called] = observations.functionsIn("lib.py");
  assert.equal(String(observations.snapshot(called?.code.digest ?? "")), project.read("lib.py"));
});

test("a fault in the shim stops collection with one warning, not the program", () => {
  const project = recordedOnce();
  const code = [
    "import lib, typewitness.values as values",
    "del values.Values.at_depth",
    "print(lib.f([1]), lib.f({2}))",
  ].join("\n");
  const { status, stdout, stderr, notices } = record(project, [python(), "-c", code]);
  assert.deepEqual([status, stdout, stderr], [0, "[1] {2}\n", ""]);
  assert.deepEqual(
    notices.map(({ name }) => name),
    ["collection-stopped"],
  );
});
