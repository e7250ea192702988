/** Reads a journal of format 1, which is a SQLite file. */
import { chmodSync, copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { connect, errorCode, hasTables, isDamage, pragma, readHeader } from "./database.ts";
import { isWriterAlive } from "./journal-folder.ts";
import { JournalFault } from "./journal-format.ts";
import { type Fact, FORMAT_1_FACTS } from "./schema.ts";
import type { FactSink } from "./writer.ts";

/** "TWOJ", in SQLite's `application_id`. */
const JOURNAL_ID = 0x54574f4a;
const LOG_HEADER_BYTES = 32;
const COPY_ATTEMPTS = 5;

function readFile(file: string, sink: FactSink): void {
  const journal = connect(file, { timeout: 0, fileMustExist: true });
  try {
    // With this, SQLite needs no shared memory file to read the write-ahead log.
    journal.pragma("locking_mode = exclusive");
    journal.pragma("synchronous = off");
    if (!hasTables(journal)) return;
    if (pragma(journal, "application_id") !== JOURNAL_ID)
      throw new JournalFault("it is no journal");
    if (pragma(journal, "user_version") > 1) throw new JournalFault("a newer release wrote it");
    for (const row of journal.prepare("select digest, bytes from snapshot").raw().iterate()) {
      sink.addSnapshot(...(row as [string, Uint8Array]));
    }
    for (const fact of journal.prepare(FORMAT_1_FACTS).raw().all()) sink.addFact(fact as Fact);
  } catch (error) {
    throw isDamage(error) ? new JournalFault((error as Error).message) : error;
  } finally {
    journal.close();
  }
}

function logHeader(path: string): string {
  const log = `${path}-wal`;
  return existsSync(log) ? readHeader(log, LOG_HEADER_BYTES).toString("hex") : "";
}

/**
 * Reads a copy, which takes no lock and leaves the file as it is. SQLite drops a torn end of the log
 * by its checksums; the two files can disagree only if the log began anew between them, which
 * changes its header. True if that worked and no process will add to the journal.
 */
export function readSqliteJournal(path: string, sink: FactSink): boolean {
  const mayGrow = statSync(path).size === 0 || existsSync(`${path}-wal`);
  const isFinished = !(mayGrow && isWriterAlive(path));
  const folder = mkdtempSync(join(tmpdir(), "typewitness-"));
  try {
    for (let attempt = 0; attempt < COPY_ATTEMPTS; attempt++) {
      const copy = join(folder, `${attempt}.sqlite`);
      try {
        const header = logHeader(path);
        copyFileSync(path, copy);
        if (header) copyFileSync(`${path}-wal`, `${copy}-wal`);
        if (header !== logHeader(path)) continue;
      } catch (error) {
        if (errorCode(error) === "ENOENT") continue;
        throw error;
      }
      chmodSync(copy, 0o600);
      readFile(copy, sink);
      return isFinished;
    }
    return false;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
