/** Reads the file of one Python process, whether that has ended, was killed or still runs. */
import { copyFileSync, existsSync, mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Failure } from "../../messages/message.ts";
import { message } from "../messages.ts";
import {
  type Connection,
  connect,
  errorCode,
  hasTables,
  isDamage,
  pragma,
  readHeader,
} from "./database.ts";
import { type Fact, JOURNAL_ID, JOURNAL_VERSION } from "./schema.ts";
import type { Writer } from "./writer.ts";

const LOG_HEADER_BYTES = 32;
const COPY_ATTEMPTS = 5;

export interface JournalSummary {
  /** No process will add to it, so it can go once its facts are stored. */
  readonly isFinished: boolean;
  /** By path, a key for each function that was called. */
  readonly functions: ReadonlyMap<string, ReadonlySet<string>>;
}

const EMPTY_SUMMARY: JournalSummary = { isFinished: false, functions: new Map() };

/** A journal is named RUN-PID-RANDOM.sqlite. */
function isWriterAlive(path: string): boolean {
  const pid = Number(basename(path).split("-")[1]);
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === "EPERM";
  }
}

function unreadable(path: string, cause: string): Failure {
  return new Failure(message("journal-unreadable", `${path} was left out: ${cause}.`));
}

function copyFacts(journal: Connection, path: string, writer: Writer): JournalSummary["functions"] {
  const functions = new Map<string, Set<string>>();
  // With this, SQLite needs no shared memory file to read the write-ahead log.
  journal.pragma("locking_mode = exclusive");
  journal.pragma("synchronous = off");
  if (!hasTables(journal)) return functions;
  if (pragma(journal, "application_id") !== JOURNAL_ID) throw unreadable(path, "it is no journal");
  if (pragma(journal, "user_version") > JOURNAL_VERSION) {
    throw unreadable(path, "a newer release wrote it");
  }
  for (const row of journal.prepare("select digest, bytes from snapshot").raw().iterate()) {
    writer.addSnapshot(...(row as [string, Uint8Array]));
  }
  const facts = journal.prepare("select topic, subject, body, test, caller from fact").raw();
  for (const fact of facts.all() as Fact[]) {
    writer.addFact(fact);
    const [topic, subject, body] = fact;
    if (topic !== "call") continue;
    if (!functions.has(subject)) functions.set(subject, new Set());
    functions.get(subject)?.add(body.slice(0, body.indexOf("{")));
  }
  return functions;
}

function readFile(file: string, path: string, writer: Writer): JournalSummary["functions"] {
  const journal = connect(file, { timeout: 0, fileMustExist: true });
  try {
    return writer.atomically(() => copyFacts(journal, path, writer));
  } catch (error) {
    throw isDamage(error) ? unreadable(path, (error as Error).message) : error;
  } finally {
    journal.close();
  }
}

function logHeader(path: string): string {
  const log = `${path}-wal`;
  return existsSync(log) ? readHeader(log, LOG_HEADER_BYTES).toString("hex") : "";
}

/**
 * Reads a copy, which takes no lock. SQLite drops a torn end of the log by its checksums; the two
 * files can disagree only if the log began anew between them, which changes its header.
 */
export function readJournalCopy(path: string, writer: Writer): JournalSummary {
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
      return { isFinished: false, functions: readFile(copy, path, writer) };
    }
    return EMPTY_SUMMARY;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function readJournal(path: string, writer: Writer): JournalSummary {
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  if (size === undefined) return EMPTY_SUMMARY;
  if (size === 0) return { ...EMPTY_SUMMARY, isFinished: !isWriterAlive(path) };
  // The lock alone does not tell: a program that copies its own folder releases it by accident.
  if (existsSync(`${path}-wal`) && isWriterAlive(path)) return readJournalCopy(path, writer);
  try {
    return { isFinished: true, functions: readFile(path, path, writer) };
  } catch (error) {
    if (/^SQLITE_(BUSY|CANTOPEN|READONLY|IOERR)/.test(errorCode(error))) {
      return readJournalCopy(path, writer);
    }
    throw error;
  }
}

export function removeJournal(path: string): void {
  for (const suffix of ["", "-wal", "-journal"]) rmSync(path + suffix, { force: true });
}
