import assert from "node:assert/strict";
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import Database from "better-sqlite3";
import fc from "fast-check";
import type { Call, Value } from "../../collector/observations.ts";
import { SCHEMA } from "../../collector/store/schema.ts";
import { addRecordings, addStore, digestOf, observationsOf } from "../../collector/store.ts";
import { packageRoot } from "../../project/installation.ts";
import { succeeded } from "../support/cli.ts";
import { tempFolder, tempProject } from "../support/project.ts";
import { python } from "../support/python.ts";
import { observationsIn, record, storeOf } from "./record.ts";
import { seenIn } from "./seen.ts";

const SOURCE = "def f(x): return x\n";
const bytes = Buffer.from(SOURCE);
const code = { path: "lib.py", digest: digestOf(bytes), line: 1, name: "f" };
const recordings = (calls: readonly Call[]) => ({
  files: [{ path: code.path, bytes }],
  functions: [{ code, calls }],
});

const classId = fc.constantFrom("builtins:int", "builtins:list", 'odd:Näme"');
const { value } = fc.letrec<{ value: Value }>((self) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    classId.map((id): Value => ({ kind: "object", class: id })),
    classId.map((id): Value => ({ kind: "class", class: id })),
    fc.constantFrom<Value>(
      { kind: "unknown" },
      { kind: "double" },
      { kind: "double", spec: "a:B" },
      { kind: "function", code, bound: true, arity: 0 },
      { kind: "suspended", form: "coroutine", code },
    ),
    fc.array(self("value"), { maxLength: 2 }).map((items): Value => ({ kind: "tuple", items })),
    fc
      .array(self("value"), { maxLength: 2 })
      .map((items): Value => ({ kind: "object", class: "builtins:set", contents: [items] })),
  ),
}));
const witness = fc.constantFrom<Call["witness"]>(
  {},
  { test: "test_a" },
  { test: "test_b", caller: { path: "c:d.py", line: 3 } },
  { caller: { path: "a.py", line: 10 } },
);
const callOf = (values: fc.Arbitrary<Value>) =>
  fc.tuple(values, witness).map(
    ([x, seenBy]): Call => ({
      arguments: { x: [x] },
      outcome: { kind: "returned", value: x, line: 1, sameAs: "x" },
      witness: seenBy,
    }),
  );

function rowsOf(path: string): unknown {
  const store = new Database(path);
  const rows = ["fact", "snapshot"].map((table) =>
    store.prepare(`select * from ${table} order by 1, 2`).all(),
  );
  store.close();
  return rows;
}

test("a call comes out of the store as it went in", () => {
  const survives = (call: Call) =>
    assert.deepEqual(observationsOf(recordings([call])).functionsIn("lib.py")[0]?.calls, [call]);
  fc.assert(fc.property(callOf(value), survives), { seed: 1, numRuns: 150 });
});

test("stores merge alike in any order, and twice", () => {
  const plain = classId.map((id): Value => ({ kind: "object", class: id }));
  const shards = fc.array(fc.array(callOf(plain), { minLength: 1 }), {
    minLength: 2,
    maxLength: 3,
  });
  const mergeAlike = (calls: Call[][]) => {
    const folder = tempFolder();
    const paths = calls.map((some, index) => {
      addRecordings(join(folder, `${index}.db`), recordings(some));
      return join(folder, `${index}.db`);
    });
    for (const path of paths) addStore(join(folder, "one.db"), path);
    for (const path of [...paths.toReversed(), ...paths]) addStore(join(folder, "two.db"), path);
    assert.deepEqual(rowsOf(join(folder, "one.db")), rowsOf(join(folder, "two.db")));
  };
  fc.assert(fc.property(shards, mergeAlike), { seed: 1, numRuns: 10 });
});

function shard(argument: string) {
  const checkout = tempProject({ "pyproject.toml": "", "lib.py": SOURCE });
  record(checkout, [python(), "-c", `import lib; lib.f(${argument})`]).observations.close();
  return checkout;
}

test("shards from other checkouts combine, and a bad source costs only itself", () => {
  const project = tempProject({ "pyproject.toml": "", "lib.py": SOURCE, "notes.txt": "hello" });
  cpSync(storeOf(shard("1")), project.file("shards/a/store.db"));
  cpSync(shard("'a'").file(".typewitness"), project.file("shards/b"), { recursive: true });
  const torn = readFileSync(storeOf(shard("1.0")));
  writeFileSync(project.file("torn.db"), torn.fill(0xff, 4096, 8192));

  const { status, stderr } = project.annotate("merge", "gone.db", "torn.db", "shards", "notes.txt");
  assert.equal(status, 2);
  assert.match(
    stderr,
    /gone\.db does not exist.*torn\.db cannot be read.*notes\.txt.*Merged 2 sources/s,
  );
  assert.equal(seenIn(observationsIn(project), "lib.py").f, "(x: int | str) -> int | str");
  assert.match(succeeded(project.annotate("merge", "shards")).stderr, /: 0 new facts\./);
});

test("docs/store.md shows the schema as it is", () => {
  assert.ok(readFileSync(join(packageRoot, "docs", "store.md"), "utf8").includes(SCHEMA));
});
