/** Adds what was recorded elsewhere, or by another tool, to the project's store. */
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { Failure, type Message } from "../messages/message.ts";
import type { Project } from "../project/project.ts";
import { message } from "./messages.ts";
import { hasStoreHeader } from "./store/database.ts";
import { JOURNALS_SUFFIX, listJournals } from "./store/journal-folder.ts";
import { type Added, addRecordings, addStore, hasRecordings, type Recordings } from "./store.ts";

function storeOf(path: string): string {
  return path.endsWith(JOURNALS_SUFFIX) ? path.slice(0, -JOURNALS_SUFFIX.length) : path;
}

/** The source itself or, for a folder, the stores below it. A store may be only journals so far. */
export function filesToMerge(source: string): string[] {
  const named = storeOf(source.replace(/(?<=.)[\\/]+$/, ""));
  if (!hasRecordings(named)) {
    throw new Failure(message("merge-source-unknown", `${source} does not exist.`));
  }
  if (!statSync(named, { throwIfNoEntry: false })?.isDirectory()) return [named];
  const stores = readdirSync(source, { recursive: true, encoding: "utf8" })
    .map((name) => join(source, name))
    .filter((path) => path.endsWith(JOURNALS_SUFFIX) || hasStoreHeader(path))
    .map(storeOf)
    .filter(hasRecordings);
  if (stores.length > 0) return [...new Set(stores)].sort();
  throw new Failure(message("merge-source-unknown", `There is no store below ${source}.`));
}

function isSameFile(a: string, b: string): boolean {
  return existsSync(a) && existsSync(b) && realpathSync(a) === realpathSync(b);
}

/** Reads another tool's file; undefined where it is of no kind that it knows. */
export type Importer = (
  file: string,
) => Promise<{ recordings: Recordings; messages: readonly Message[] } | undefined>;

export async function mergeFile(file: string, project: Project, read: Importer): Promise<Added> {
  if (isSameFile(file, project.storePath)) return { newFacts: 0, problems: [] };
  if (hasStoreHeader(file) || listJournals(file).length > 0) {
    return addStore(project.storePath, file);
  }
  const imported = await read(file);
  if (!imported)
    throw new Failure(message("merge-source-unknown", `${file} holds no observations.`));
  return { ...addRecordings(project.storePath, imported.recordings), problems: imported.messages };
}
