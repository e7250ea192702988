/** Where processes write their journals: a folder beside the store. */
import { existsSync, mkdirSync, readdirSync, rmdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { DATA_FOLDER } from "../../project/root.ts";

export const JOURNALS_SUFFIX = ".journals";

/** Our own data folder ignores itself in git; one that the user named is left as it is. */
export function makeStoreFolder(storePath: string): void {
  const folder = dirname(storePath);
  const ignoreFile = join(folder, ".gitignore");
  mkdirSync(folder, { recursive: true });
  if (basename(folder) === DATA_FOLDER && !existsSync(ignoreFile)) writeFileSync(ignoreFile, "*\n");
}

export function journalFolder(storePath: string): string {
  return storePath + JOURNALS_SUFFIX;
}

export function listJournals(storePath: string): string[] {
  const folder = journalFolder(storePath);
  try {
    const names = readdirSync(folder).filter((name) => /\.(journal|sqlite)$/.test(name));
    return names.sort().map((name) => join(folder, name));
  } catch {
    return [];
  }
}

export function isSqliteJournal(path: string): boolean {
  return path.endsWith(".sqlite");
}

/** A journal's name is RUN-PID-RANDOM. */
export function isWriterAlive(journal: string): boolean {
  const pid = Number(basename(journal).split("-")[1]);
  try {
    return pid > 0 && process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

export function removeJournalFolderIfEmpty(storePath: string): void {
  try {
    rmdirSync(journalFolder(storePath));
  } catch {
    // Another run is using it.
  }
}

/** Whether there is a store, or journals that wait to become one. */
export function hasRecordings(storePath: string): boolean {
  return existsSync(storePath) || listJournals(storePath).length > 0;
}
