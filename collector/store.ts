/** The store of observations, as the rest of the program sees it. */
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { Failure, type Message } from "../messages/message.ts";
import type { Call, CodePlace, Observations } from "./observations.ts";
import { encodeCall } from "./store/calls.ts";
import { type Connection, connect, isStore, storeFailure } from "./store/database.ts";
import { foldJournals } from "./store/fold.ts";
import { copyStore } from "./store/merge.ts";
import { StoreReader } from "./store/reader.ts";
import { update, updateStore, type Writer } from "./store/writer.ts";

export { hasRecordings } from "./store/journal-folder.ts";

const DIGEST_LENGTH = 16;

export interface OpenObservations extends Observations {
  close(): void;
}

/** Calls that another tool recorded. Each `code.digest` is `digestOf` one of the files. */
export interface Recordings {
  readonly files: readonly { readonly path: string; readonly bytes: Uint8Array }[];
  readonly functions: readonly { readonly code: CodePlace; readonly calls: readonly Call[] }[];
}

export interface Added {
  /** How many facts the store did not have before. */
  readonly newFacts: number;
  readonly problems: readonly Message[];
}

export function digestOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex").slice(0, DIGEST_LENGTH);
}

function inMemory(fill: (writer: Writer) => void): Connection {
  const connection = connect(":memory:");
  update(connection, "the store in memory", fill);
  return connection;
}

function openStore(storePath: string, report: (problem: Message) => void): Connection {
  try {
    foldJournals(storePath).forEach(report);
  } catch (error) {
    if (!(error instanceof Failure && error.reason.name === "store-unwritable")) throw error;
    return inMemory((writer) => copyStore(storePath, writer).forEach(report));
  }
  if (existsSync(storePath)) {
    const connection = connect(storePath, { fileMustExist: true });
    if (isStore(connection, storePath)) return connection;
    connection.close();
  }
  return inMemory(() => {});
}

/**
 * All that is recorded, including by processes that were killed or still run. Empty where there
 * is no store. `report` is called for journals that had to be left out.
 */
export function openObservations(
  storePath: string,
  report: (problem: Message) => void = () => {},
): OpenObservations {
  try {
    return new StoreReader(openStore(storePath, report), storePath);
  } catch (error) {
    throw storeFailure(error, storePath);
  }
}

function write({ files, functions }: Recordings, writer: Writer): Message[] {
  for (const { path, bytes } of files) {
    const digest = digestOf(bytes);
    writer.addSnapshot(digest, bytes);
    writer.addFact(["file", path, JSON.stringify(digest), null, null, "", 0]);
  }
  for (const { code, calls } of functions) {
    for (const call of calls) writer.addFact(encodeCall(code, call));
  }
  return [];
}

function add(storePath: string, fill: (writer: Writer) => Message[]): Added {
  return updateStore(storePath, (writer) => {
    const before = writer.countFacts();
    const problems = fill(writer);
    return { newFacts: writer.countFacts() - before, problems };
  });
}

/** Adds all of the recordings, or none. */
export function addRecordings(storePath: string, recordings: Recordings): Added {
  return add(storePath, (writer) => write(recordings, writer));
}

/** Adds all of another store, or none of it. */
export function addStore(storePath: string, source: string): Added {
  return add(storePath, (writer) => copyStore(source, writer));
}

/** Reads recordings as a store would give them back, without writing anything. */
export function observationsOf(recordings: Recordings): OpenObservations {
  return new StoreReader(
    inMemory((writer) => write(recordings, writer)),
    "the imported data",
  );
}
