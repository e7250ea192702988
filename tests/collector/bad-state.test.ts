/** Whatever is wrong with the disk or the store, the program goes on and nothing stored is harmed. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import Database from "better-sqlite3";
import { listJournals } from "../../collector/store/journal-folder.ts";
import { JournalParser } from "../../collector/store/journal-format.ts";
import { openObservations } from "../../collector/store.ts";
import { Failure } from "../../messages/message.ts";
import { shimFolder } from "../../project/installation.ts";
import { run, succeeded } from "../support/cli.ts";
import { dedent, tempProject } from "../support/project.ts";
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

for (const [name, text, cause] of [
  ["run-0-00.sqlite", "Not SQLite at all. ".repeat(20), "not a database"],
  ["run-0-00.journal", "Not a journal at all. ".repeat(20), "it is no journal"],
  ["run-0-00.journal", 'typewitness journal 2\t1\ncall\t"lib.py"\tnull\tnull\t[[\n', "damaged"],
  ["run-0-00.journal", "typewitness journal 3\n", "a newer release"],
]) {
  test(`a bad journal costs only itself: ${cause}`, () => {
    const project = recordedOnce();
    project.write({ [`.typewitness/observations.sqlite.journals/${name}`]: text ?? "" });
    const { stderr } = project.annotate("run", ...calling("'a'"));
    assert.match(stderr, new RegExp(`${name} was left out: .*${cause}.*\\[journal-unreadable\\]`));
    assert.equal(seenIn(observationsIn(project), "lib.py").f, "(x: int | str) -> int | str");
  });
}

test("a program that deletes the data folder loses nothing of its own run", () => {
  const project = recordedOnce();
  const code = "import lib, shutil; lib.f(1); shutil.rmtree('.typewitness'); lib.f('a')";
  const { observations } = record(project, [python(), "-c", code]);
  assert.equal(seenIn(observations, "lib.py").f, "(x: int | str) -> int | str");
  const [called] = observations.functionsIn("lib.py");
  assert.equal(String(observations.snapshot(called?.code.digest ?? "")), project.read("lib.py"));
});

test("nor does one that deletes the store after part of the run was folded into it", () => {
  const project = tempProject({ "pyproject.toml": "", "lib.py": "def f(x): return x\n" });
  const code = dedent`
    import lib, os, time
    lib.f(1)
    store = ".typewitness/observations.sqlite"
    while not (os.path.exists(store) and os.path.getsize(store)) or os.path.exists(store + "-journal"):
        time.sleep(0.01)
    os.remove(store)
    lib.f("a")
  `;
  succeeded(project.annotate("run", "--", python(), "-c", code));
  assert.equal(seenIn(observationsIn(project), "lib.py").f, "(x: int | str) -> int | str");
});

test("a journal that is cut off anywhere gives the facts before the cut", () => {
  const project = tempProject({ "pyproject.toml": "", "lib.py": "# é\ndef f(x): return x\n" });
  const env = { PYTHONPATH: shimFolder };
  const code = "import typewitness; typewitness.collect().start(); import lib; lib.f(1); lib.f('')";
  succeeded(run([python(), "-Bc", code], { cwd: project.root, env }));
  const bytes = readFileSync(listJournals(storeOf(project))[0] ?? "");
  const parsed = (...ends: number[]) => {
    const [parser, found] = [new JournalParser(), [] as unknown[]];
    const sink = {
      addFact: (fact: unknown) => found.push(fact),
      addSnapshot: (digest: string, content: Uint8Array) => found.push([digest, String(content)]),
    };
    for (const end of ends) parser.parse(bytes.subarray(parser.offset, end), sink);
    return found;
  };
  const whole = parsed(bytes.length);
  assert.ok(JSON.stringify(whole).includes("# é"));
  for (let cut = 0; cut < bytes.length; cut++) {
    assert.deepEqual(parsed(cut), whole.slice(0, parsed(cut).length));
    assert.deepEqual(parsed(cut, bytes.length), whole);
  }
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
