/** Opens SQLite files, and turns SQLite's errors into messages. */
import { closeSync, openSync, readSync, statSync } from "node:fs";
import Database from "better-sqlite3";
import { Failure } from "../../messages/message.ts";
import { message } from "../messages.ts";
import { FACT_TABLE, FORMAT_1_FACTS, SCHEMA, STORE_ID, STORE_VERSION } from "./schema.ts";

export type Connection = Database.Database;

const LOCK_TIMEOUT_MS = 60_000;
const APPLICATION_ID_OFFSET = 68;

export function errorCode(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code ?? "");
}

export function isDamage(error: unknown): boolean {
  return (
    error instanceof SyntaxError || /^(SQLITE_(CORRUPT|NOTADB|ERROR)|Z_)/.test(errorCode(error))
  );
}

/** The failure that an error from SQLite or the file system amounts to; others pass unchanged. */
export function storeFailure(error: unknown, path: string): unknown {
  if (error instanceof Failure || !(error instanceof Error)) return error;
  const code = errorCode(error);
  if (isDamage(error)) {
    return new Failure(message("store-damaged", `${path} cannot be read: ${error.message}.`));
  }
  if (code.startsWith("SQLITE_BUSY")) {
    return new Failure(message("store-busy", `${path} is locked by another process.`));
  }
  if (!/^(SQLITE_|E[A-Z]+$)/.test(code)) return error;
  return new Failure(message("store-unwritable", `${path} cannot be used: ${error.message}.`));
}

/** The first bytes of a file, with zeros for what it lacks. */
export function readHeader(path: string, length: number): Buffer {
  const header = Buffer.alloc(length);
  const descriptor = openSync(path, "r");
  try {
    readSync(descriptor, header);
  } finally {
    closeSync(descriptor);
  }
  return header;
}

/** Whether a file says that it is a store, whatever its name, version and state. */
export function hasStoreHeader(path: string): boolean {
  try {
    if (!statSync(path).isFile()) return false;
    const header = readHeader(path, APPLICATION_ID_OFFSET + 4);
    return header.readUInt32BE(APPLICATION_ID_OFFSET) === STORE_ID;
  } catch {
    return false;
  }
}

export function pragma(connection: Connection, name: string): number {
  return connection.pragma(name, { simple: true }) as number;
}

export function hasTables(connection: Connection): boolean {
  return connection.prepare("select 1 from sqlite_master limit 1").get() !== undefined;
}

/** False for an empty database. Refuses one that is not a store that we can read. */
export function isStore(connection: Connection, path: string): boolean {
  if (!hasTables(connection)) return false;
  if (pragma(connection, "application_id") !== STORE_ID) {
    throw new Failure(message("store-damaged", `${path} is not a typewitness store.`));
  }
  const version = pragma(connection, "user_version");
  if (version > STORE_VERSION) {
    const text = `${path} has format ${version}, and this release reads up to ${STORE_VERSION}.`;
    throw new Failure(message("store-too-new", text));
  }
  return true;
}

/** The query for a store's facts, in the columns of today's format. */
export function factsOf(store: Connection): string {
  return pragma(store, "user_version") < 2 ? FORMAT_1_FACTS : "select * from fact";
}

/** Creates the tables, or migrates those of an earlier format. */
export function prepareStore(connection: Connection, path: string): void {
  if (!isStore(connection, path)) {
    connection.exec(SCHEMA);
    connection.pragma(`application_id = ${STORE_ID}`);
  } else if (pragma(connection, "user_version") < 2) {
    connection.exec(`
      alter table fact rename to old_fact; ${FACT_TABLE}
      insert into fact ${FORMAT_1_FACTS.replace("from fact", "from old_fact")};
      drop table old_fact`);
  } else return;
  connection.pragma(`user_version = ${STORE_VERSION}`);
}

/** Not read-only even to read, so that SQLite can undo the write of a process that was killed. */
export function connect(path: string, options: Database.Options = {}): Connection {
  return new Database(path, { timeout: LOCK_TIMEOUT_MS, ...options });
}
