/** Adds other stores to this one. */
import { existsSync } from "node:fs";
import { inflateSync } from "node:zlib";
import type { Message } from "../../messages/message.ts";
import { connect, factsOf, isStore, storeFailure } from "./database.ts";
import { readJournals } from "./fold.ts";
import { listJournals } from "./journal-folder.ts";
import { Journal } from "./journals.ts";
import type { Fact } from "./schema.ts";
import type { Writer } from "./writer.ts";

/** Yields each row after checking it, so that a damaged store cannot spread its damage. */
function* checkedRows(path: string): Generator<Fact | [digest: string, compressed: Uint8Array]> {
  try {
    const source = connect(path, { fileMustExist: true });
    try {
      if (!isStore(source, path)) return;
      for (const row of source.prepare("select digest, bytes from snapshot").raw().iterate()) {
        const snapshot = row as [string, Uint8Array];
        inflateSync(snapshot[1]);
        yield snapshot;
      }
      const facts = source.prepare(factsOf(source)).raw();
      for (const fact of facts.iterate() as Iterable<Fact>) {
        JSON.parse(fact[2]);
        yield fact;
      }
    } finally {
      source.close();
    }
  } catch (error) {
    throw storeFailure(error, path);
  }
}

/** Copies a store, and the journals that wait beside it. Returns what had to be left out. */
export function copyStore(path: string, writer: Writer): Message[] {
  for (const row of existsSync(path) ? checkedRows(path) : []) {
    if (row.length === 2) writer.addCompressedSnapshot(...row);
    else writer.addFact(row);
  }
  const journals = listJournals(path).map((file) => new Journal(file));
  return readJournals(journals, writer).problems;
}
