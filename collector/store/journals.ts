/** Reads the file of one Python process, whether that has ended, was killed or still runs. */
import { closeSync, fstatSync, openSync, readSync, rmSync, statSync } from "node:fs";
import { Failure } from "../../messages/message.ts";
import { message } from "../messages.ts";
import { errorCode } from "./database.ts";
import { isSqliteJournal, isWriterAlive } from "./journal-folder.ts";
import { JournalFault, JournalParser } from "./journal-format.ts";
import { readSqliteJournal } from "./sqlite-journals.ts";
import type { FactSink } from "./writer.ts";

export class Journal {
  readonly path: string;
  /** By path, a key for each function that was called. */
  readonly functions = new Map<string, Set<string>>();
  readonly #parser = new JournalParser();
  #size = -1;
  #isFinished = false;

  constructor(path: string) {
    this.path = path;
  }

  /** Gives the sink what was written since the last call. Throws a `Failure` for a bad file. */
  read(sink: FactSink): void {
    const counting: FactSink = { ...sink, addFact: (fact) => this.#add(fact, sink) };
    try {
      if (isSqliteJournal(this.path)) {
        this.#isFinished = readSqliteJournal(this.path, counting);
        return;
      }
      const wasAlive = isWriterAlive(this.path);
      this.#parser.parse(this.#newBytes(), counting);
      this.#isFinished = this.#parser.hasEnded || !wasAlive;
    } catch (error) {
      if (errorCode(error) === "ENOENT") return;
      if (!(error instanceof JournalFault || error instanceof SyntaxError)) throw error;
      const cause = error instanceof JournalFault ? error.message : "it is damaged";
      throw new Failure(message("journal-unreadable", `${this.path} was left out: ${cause}.`));
    }
  }

  hasChanged(): boolean {
    return statSync(this.path, { throwIfNoEntry: false })?.size !== this.#size;
  }

  /** Once its facts are stored. A writer in a container may live, though its process id does not. */
  removeIfFinished(): void {
    const size = statSync(this.path, { throwIfNoEntry: false })?.size;
    if (this.#isFinished && (isSqliteJournal(this.path) || size === this.#size)) {
      removeJournal(this.path);
    }
  }

  #add(fact: Parameters<FactSink["addFact"]>[0], sink: FactSink): void {
    sink.addFact(fact);
    const [topic, subject, body] = fact;
    if (topic !== "call") return;
    if (!this.functions.has(subject)) this.functions.set(subject, new Set());
    this.functions.get(subject)?.add(body.slice(0, body.indexOf("{")));
  }

  #newBytes(): Buffer {
    const descriptor = openSync(this.path, "r");
    try {
      const { offset } = this.#parser;
      const bytes = Buffer.allocUnsafe(Math.max(fstatSync(descriptor).size - offset, 0));
      const length = readSync(descriptor, bytes, 0, bytes.length, offset);
      this.#size = offset + length;
      return bytes.subarray(0, length);
    } finally {
      closeSync(descriptor);
    }
  }
}

export function removeJournal(path: string): void {
  const suffixes = isSqliteJournal(path) ? ["", "-wal", "-journal"] : [""];
  for (const suffix of suffixes) rmSync(path + suffix, { force: true });
}
