/** Moves what processes have journalled into the store. */
import { renameSync, statSync } from "node:fs";
import { basename } from "node:path";
import { Failure, type Message } from "../../messages/message.ts";
import { listJournals, removeJournalFolderIfEmpty } from "./journal-folder.ts";
import { Journal, removeJournal } from "./journals.ts";
import { updateStore, type Writer } from "./writer.ts";

/** Reads each journal that can be read; one that cannot costs only itself. */
export function readJournals(
  journals: readonly Journal[],
  writer: Writer,
): { read: Journal[]; problems: Message[] } {
  const read: Journal[] = [];
  const problems: Message[] = [];
  for (const journal of journals) {
    try {
      writer.atomically(() => journal.read(writer));
      read.push(journal);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      problems.push(error.reason);
    }
  }
  return { read, problems };
}

/** Returns what had to be left out. */
export function foldJournals(storePath: string): Message[] {
  if (listJournals(storePath).length === 0) return [];
  const { read, problems } = updateStore(storePath, (writer) =>
    readJournals(
      listJournals(storePath).map((path) => new Journal(path)),
      writer,
    ),
  );
  // Only now that the transaction has committed.
  for (const journal of read) journal.removeIfFinished();
  removeJournalFolderIfEmpty(storePath);
  return problems;
}

/** Folds a run's journals while they grow, so that little is left to wait for at its end. */
export class RunFolder {
  readonly #storePath: string;
  readonly #run: string;
  #replacing: readonly string[] | undefined;
  /** Each as far as the store with this identity has it. */
  readonly #journals = new Map<string, Journal>();
  #identity = "";

  /** With `replacing`, the run's first facts take the place of the store's and of these journals'. */
  constructor(storePath: string, run: string, replacing?: readonly string[]) {
    this.#storePath = storePath;
    this.#run = run;
    this.#replacing = replacing;
  }

  /** Waits for no lock, and leaves any problem for `finish`. False if nothing was new. */
  catchUp(): boolean {
    try {
      if (!this.#ownJournals().some((journal) => journal.hasChanged())) return false;
      this.#fold(0);
    } catch {
      this.#journals.clear();
    }
    return true;
  }

  /** Folds the journals of others too. Gives by path a key for each function that the run called. */
  finish(): { functions: Map<string, Set<string>>; problems: Message[] } {
    const functions = new Map<string, Set<string>>();
    for (const journal of this.#ownJournals().length > 0 ? this.#fold() : []) {
      journal.removeIfFinished();
      for (const [file, called] of journal.functions) {
        functions.set(file, new Set([...(functions.get(file) ?? []), ...called]));
      }
    }
    removeJournalFolderIfEmpty(this.#storePath);
    return { functions, problems: foldJournals(this.#storePath) };
  }

  #ownJournals(): Journal[] {
    return listJournals(this.#storePath)
      .filter((path) => basename(path).startsWith(`${this.#run}-`))
      .map((path) => this.#journals.get(path) ?? new Journal(path));
  }

  /** Returns the journals that the store now holds, as far as they go. */
  #fold(lockTimeout?: number): Journal[] {
    const folded = this.#update(lockTimeout, (writer) => {
      if (this.#replacing) writer.clear();
      // Since the last time, `git clean` may have removed the store, or another run cleared it.
      const { ino, birthtimeMs } = statSync(this.#storePath);
      const identity = `${ino} ${birthtimeMs} ${writer.generation()}`;
      if (identity !== this.#identity) this.#journals.clear();
      this.#identity = identity;
      const journals = this.#ownJournals();
      const changed = new Set(journals.filter((journal) => journal.hasChanged()));
      const unchanged = journals.filter((journal) => !changed.has(journal));
      return [...unchanged, ...readJournals([...changed], writer).read];
    });
    this.#journals.clear();
    for (const journal of folded) this.#journals.set(journal.path, journal);
    for (const path of this.#replacing ?? []) removeJournal(path);
    this.#replacing = undefined;
    return folded;
  }

  #update<Result>(lockTimeout: number | undefined, work: (writer: Writer) => Result): Result {
    try {
      return updateStore(this.#storePath, work, lockTimeout);
    } catch (error) {
      const name = error instanceof Failure && this.#replacing ? error.reason.name : "";
      if (name !== "store-damaged" && name !== "store-too-new") throw error;
      renameSync(this.#storePath, `${this.#storePath}.old`);
      return updateStore(this.#storePath, work, lockTimeout);
    }
  }
}
