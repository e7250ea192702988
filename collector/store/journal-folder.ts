/** Where processes write their journals: a folder beside the store. */
import { existsSync, readdirSync, rmdirSync } from "node:fs";
import { join } from "node:path";

export const JOURNALS_SUFFIX = ".journals";

export function journalFolder(storePath: string): string {
  return storePath + JOURNALS_SUFFIX;
}

export function listJournals(storePath: string): string[] {
  const folder = journalFolder(storePath);
  try {
    const names = readdirSync(folder).filter((name) => name.endsWith(".sqlite"));
    return names.sort().map((name) => join(folder, name));
  } catch {
    return [];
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
