/** Moves what processes have journalled into the store. */
import { renameSync } from "node:fs";
import { basename } from "node:path";
import { Failure, type Message } from "../../messages/message.ts";
import { connect } from "./database.ts";
import { listJournals, removeJournalFolderIfEmpty } from "./journal-folder.ts";
import { type JournalSummary, readJournal, removeJournal } from "./journals.ts";
import { updateStore, type Writer } from "./writer.ts";

export interface Folded {
  /** The functions that were called in the run that was asked about, by path. */
  readonly functions: ReadonlyMap<string, ReadonlySet<string>>;
  readonly problems: readonly Message[];
}

export interface FoldOptions {
  /** Count the functions of this run only. */
  readonly run?: string;
  /** Forget all that was stored before, and these journals. */
  readonly replacing?: readonly string[];
}

/** Reads each journal that can be read; one that cannot costs only itself. */
export function readJournals(
  paths: readonly string[],
  read: (path: string) => JournalSummary,
): { summaries: Map<string, JournalSummary>; problems: Message[] } {
  const summaries = new Map<string, JournalSummary>();
  const problems: Message[] = [];
  for (const path of paths) {
    try {
      summaries.set(path, read(path));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      problems.push(error.reason);
    }
  }
  return { summaries, problems };
}

function updateOrReplace<Result>(storePath: string, work: (writer: Writer) => Result): Result {
  try {
    return updateStore(storePath, work);
  } catch (error) {
    const name = error instanceof Failure ? error.reason.name : "";
    if (name !== "store-damaged" && name !== "store-too-new") throw error;
    renameSync(storePath, `${storePath}.old`);
    return updateStore(storePath, work);
  }
}

/** Loads SQLite's native code, which otherwise waits for its first use. */
export function warmUp(): void {
  connect(":memory:").close();
}

export function foldJournals(storePath: string, { run, replacing }: FoldOptions = {}): Folded {
  const functions = new Map<string, Set<string>>();
  if (!replacing && listJournals(storePath).length === 0) return { functions, problems: [] };
  const update = replacing ? updateOrReplace : updateStore;
  const { summaries, problems } = update(storePath, (writer) => {
    if (replacing) writer.clear();
    const paths = listJournals(storePath).filter((path) => !replacing?.includes(path));
    return readJournals(paths, (path) => readJournal(path, writer));
  });

  // Only now that the transaction has committed.
  for (const path of replacing ?? []) removeJournal(path);
  for (const [path, summary] of summaries) {
    if (summary.isFinished) removeJournal(path);
    if (run !== undefined && !basename(path).startsWith(`${run}-`)) continue;
    for (const [file, called] of summary.functions) {
      functions.set(file, new Set([...(functions.get(file) ?? []), ...called]));
    }
  }
  removeJournalFolderIfEmpty(storePath);
  return { functions, problems };
}
