/** One write to a project's source files, logged so that it can be undone, or ended after a kill. */

import { Failure, type Message } from "../../../messages/message.ts";
import { cached } from "../../python/memoize.ts";
import { writeBytes } from "../../python/source/write.ts";
import { LOCK_WAIT_MS, type Restored, recoverWith, restore } from "./undo.ts";
import { digestOf, type Folders, type LoggedFile, WriteLogs } from "./write-log.ts";

export interface Replacement {
  /** Relative to the root. */
  readonly path: string;
  readonly file: string;
  readonly before: Uint8Array;
  readonly after: Uint8Array;
}

export class Transaction {
  readonly warnings: Message[] = [];
  readonly #root: string;
  readonly #isTrial: boolean;
  readonly #logged = new Map<string, LoggedFile>();
  /** What this has put in each file that is not as it was. */
  readonly #written = new Map<string, Uint8Array>();
  #logs?: WriteLogs;

  /** A trial is taken back if the process dies. It cannot do without a log; a plain write can. */
  constructor(project: Folders, isTrial = false) {
    const { root } = project;
    this.#root = root;
    this.#isTrial = isTrial;
    this.#logging(() => {
      this.#logs = new WriteLogs(project, LOCK_WAIT_MS);
      this.warnings.push(...recoverWith(this.#logs, root));
    });
  }

  /** Must come before `write`, for all that it is to write. */
  declare(replacements: readonly Replacement[]): void {
    for (const { path, before, after } of replacements) {
      const logged = cached(this.#logged, path, () => ({
        path,
        before: Buffer.from(before).toString("base64"),
        digests: [],
      }));
      logged.digests.push(digestOf(after));
    }
    this.#logging(() => this.#logs?.save("unfinished", [...this.#logged.values()], this.#isTrial));
  }

  /** Throws a `Failure` if the file is not as this left it, or cannot be written. */
  write({ path, file, before, after }: Replacement): void {
    const bytes = this.#written.get(path) ?? before;
    if (Buffer.compare(bytes, after) === 0) return;
    writeBytes({ path, file, bytes }, after);
    if (Buffer.compare(before, after) === 0) this.#written.delete(path);
    else this.#written.set(path, after);
  }

  /** Keeps what is written. If that is nothing, the write before stays the one to undo. */
  commit(): void {
    const files = [...this.#logged.values()].filter(({ path }) => this.#written.has(path));
    this.#logging(() => {
      if (files.length && files.length === this.#logged.size) this.#logs?.finish();
      else if (files.length) this.#logs?.save("last", files);
    });
    this.#close();
  }

  rollBack(): Restored {
    const restored = restore(
      this.#root,
      [...this.#logged.values()].filter(({ path }) => this.#written.has(path)),
    );
    const left = [...this.#logged.values()].filter(({ path }) =>
      restored.problems.some((it) => it.path === path),
    );
    if (left.length) this.#logs?.save("last", left);
    this.#close();
    return restored;
  }

  #close(): void {
    this.#logs?.remove("unfinished");
    this.#logs?.close();
    this.#logs = undefined;
  }

  #logging(work: () => void): void {
    try {
      work();
    } catch (error) {
      const isOptional =
        !this.#isTrial && error instanceof Failure && error.reason.name === "undo-unavailable";
      if (!isOptional) throw error;
      this.warnings.push(error.reason);
      // `undo` must not take an older write for this one.
      this.#logs?.remove("last");
      this.#close();
    }
  }
}
