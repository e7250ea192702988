/** Adds to the store. Facts are sets, so neither order nor repetition changes the result. */
import { deflateSync } from "node:zlib";
import { type Connection, connect, pragma, prepareStore, storeFailure } from "./database.ts";
import { makeStoreFolder } from "./journal-folder.ts";
import { type Fact, SCHEMA } from "./schema.ts";

// The later witness stays; of two from one run the lesser, and any beats none.
const ON_CONFLICT = `
  on conflict do update set test = excluded.test, caller = excluded.caller, time = excluded.time
  where (-excluded.time, excluded.test is null, excluded.caller is null,
         ifnull(excluded.test, ''), ifnull(excluded.caller, ''))
      < (-time, test is null, caller is null, ifnull(test, ''), ifnull(caller, ''))`;

// What a test file called matters only until it runs again.
const DELETE_SUPERSEDED = `
  delete from fact where topic = 'called' and time < (
    select max(time) from fact as run where run.topic = 'driver' and run.subject = fact.driver)`;

export interface FactSink {
  addFact(fact: Fact): void;
  addSnapshot(digest: string, bytes: Uint8Array): void;
}

export interface Writer extends FactSink {
  addCompressedSnapshot(digest: string, compressed: Uint8Array): void;
  /** Undoes what `work` added if it throws. */
  atomically<Result>(work: () => Result): Result;
  /** Of what was observed, however many tests saw each. */
  countFacts(): number;
  clear(): void;
  /** Changes when the store is cleared. */
  generation(): number;
}

function writerFor(connection: Connection): Writer {
  const addFact = connection.prepare(`insert into fact values (?,?,?,?,?,?,?) ${ON_CONFLICT}`);
  const addSnapshot = connection.prepare("insert or ignore into snapshot values (?, ?)");
  const findSnapshot = connection.prepare("select 1 from snapshot where digest = ?");
  const count = `select count(*) from (select distinct topic, subject, body from fact
    where topic not in ('called', 'driver'))`;
  return {
    addFact: (fact) => addFact.run(...fact),
    addSnapshot(digest, bytes) {
      if (!findSnapshot.get(digest)) addSnapshot.run(digest, deflateSync(bytes, { level: 1 }));
    },
    addCompressedSnapshot: (digest, compressed) => addSnapshot.run(digest, compressed),
    atomically: (work) => connection.transaction(work)(),
    countFacts: () => connection.prepare(count).pluck().get() as number,
    clear: () => connection.exec(`drop table fact; drop table snapshot; ${SCHEMA}`),
    generation: () => pragma(connection, "schema_version"),
  };
}

/** Runs `work` in one transaction, on a database that is made a store of today's format first. */
export function update<Result>(
  connection: Connection,
  path: string,
  work: (writer: Writer) => Result,
): Result {
  const transaction = connection.transaction(() => {
    prepareStore(connection, path);
    const result = work(writerFor(connection));
    connection.exec(DELETE_SUPERSEDED);
    return result;
  });
  return transaction.immediate();
}

export function updateStore<Result>(
  storePath: string,
  work: (writer: Writer) => Result,
  lockTimeout?: number,
): Result {
  try {
    makeStoreFolder(storePath);
    const connection = connect(
      storePath,
      lockTimeout === undefined ? {} : { timeout: lockTimeout },
    );
    try {
      return update(connection, storePath, work);
    } finally {
      connection.close();
    }
  } catch (error) {
    throw storeFailure(error, storePath);
  }
}
