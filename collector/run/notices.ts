/** The file in which a run's processes say that they started or stopped, and what went wrong in them. */
import { mkdirSync, readFileSync, rmSync, watch, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Message } from "../../messages/message.ts";
import { catalogue, type MessageName, message } from "../messages.ts";
import { journalFolder } from "../store/journal-folder.ts";

// Allocates a disk block now, so that a process can still leave its notice once the disk is full.
const HEADER = "\n";

export interface Notices {
  readonly hasPythonStarted: boolean;
  /** Each once, however many processes left it. */
  readonly messages: readonly Message[];
}

function noticeFile(storePath: string, run: string): string {
  return join(journalFolder(storePath), `${run}.log`);
}

export function openNotices(storePath: string, run: string): void {
  // A run that ends removes the folder if it is empty, perhaps between these two steps.
  for (let attemptsLeft = 3; ; attemptsLeft--) {
    try {
      mkdirSync(journalFolder(storePath), { recursive: true });
      writeFileSync(noticeFile(storePath, run), HEADER);
      return;
    } catch (error) {
      if (attemptsLeft === 0) throw error;
    }
  }
}

/** Returns a function that stops the watching. Some file systems report no change. */
export function watchNotices(storePath: string, run: string, onChange: () => void): () => void {
  try {
    const watcher = watch(noticeFile(storePath, run), { persistent: false }, onChange);
    watcher.on("error", () => {});
    return () => watcher.close();
  } catch {
    return () => {};
  }
}

export function takeNotices(storePath: string, run: string): Notices {
  const file = noticeFile(storePath, run);
  let text: string;
  try {
    text = readFileSync(file, "utf8");
    rmSync(file);
  } catch {
    // The command itself removed it, as `git clean` would.
    return { hasPythonStarted: true, messages: [] };
  }
  const messages = [...new Set(text.split("\n"))].sort().flatMap((line) => {
    const [, name = "", sentence = ""] = /^(\S+) (.*)/.exec(line) ?? [];
    return Object.hasOwn(catalogue, name) ? [message(name as MessageName, sentence)] : [];
  });
  return { hasPythonStarted: text !== HEADER, messages };
}
