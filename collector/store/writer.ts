/** Adds to the store. Facts are sets, so neither order nor repetition changes the result. */
import { deflateSync } from "node:zlib";
import { type Connection, connect, createTables, isStore, storeFailure } from "./database.ts";
import { makeStoreFolder } from "./journal-folder.ts";
import type { Fact } from "./schema.ts";

// Of two witnesses the lesser stays, and any beats none: the order of runs leaves no trace.
const ADD_FACT = `
  insert into fact values (?, ?, ?, ?, ?)
  on conflict do update set test = excluded.test, caller = excluded.caller
  where (excluded.test is null, excluded.caller is null,
         ifnull(excluded.test, ''), ifnull(excluded.caller, ''))
      < (test is null, caller is null, ifnull(test, ''), ifnull(caller, ''))`;

export interface Writer {
  addFact(fact: Fact): void;
  addSnapshot(digest: string, bytes: Uint8Array): void;
  addCompressedSnapshot(digest: string, compressed: Uint8Array): void;
  /** Undoes what `work` added if it throws. */
  atomically<Result>(work: () => Result): Result;
  countFacts(): number;
  clear(): void;
}

export function writerFor(connection: Connection): Writer {
  const addFact = connection.prepare(ADD_FACT);
  const addSnapshot = connection.prepare("insert or ignore into snapshot values (?, ?)");
  const findSnapshot = connection.prepare("select 1 from snapshot where digest = ?");
  return {
    addFact: (fact) => addFact.run(fact),
    addSnapshot(digest, bytes) {
      if (!findSnapshot.get(digest)) addSnapshot.run(digest, deflateSync(bytes, { level: 1 }));
    },
    addCompressedSnapshot: (digest, compressed) => addSnapshot.run(digest, compressed),
    atomically: (work) => connection.transaction(work)(),
    countFacts: () => connection.prepare("select count(*) from fact").pluck().get() as number,
    clear: () => connection.exec("delete from fact; delete from snapshot"),
  };
}

/** Runs `work` in one transaction, on a store that is created if need be. */
export function updateStore<Result>(storePath: string, work: (writer: Writer) => Result): Result {
  try {
    makeStoreFolder(storePath);
    const connection = connect(storePath);
    try {
      const update = connection.transaction(() => {
        if (!isStore(connection, storePath)) createTables(connection);
        return work(writerFor(connection));
      });
      return update.immediate();
    } finally {
      connection.close();
    }
  } catch (error) {
    throw storeFailure(error, storePath);
  }
}
