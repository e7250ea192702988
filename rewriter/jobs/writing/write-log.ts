/**
 * Keeps the old bytes of the files that a write replaces. The log is on disk before the first file
 * changes, as `unfinished`, and becomes `last` when the write ends.
 */

import { createHash } from "node:crypto";
import {
  closeSync,
  existsSync,
  fsyncSync,
  openSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import * as v from "valibot";
import { makeStoreFolder } from "../../../collector/store/journal-folder.ts";
import { lockFile } from "../../../collector/store/lock.ts";
import { Failure } from "../../../messages/message.ts";
import { isInside } from "../../../project/inside.ts";
import type { Project } from "../../../project/project.ts";
import { describeError } from "../../python/source/messages.ts";
import { LOG_NAMES } from "./log-names.ts";
import { message } from "./messages.ts";

const schema = v.object({
  format: v.literal(1),
  /** The writer's, which is in the names of its temporary files. */
  pid: v.number(),
  /** The write is being tried, and must not stay unless it is finished. */
  isTrial: v.boolean(),
  files: v.array(
    v.object({
      path: v.string(),
      /** In base 64. */
      before: v.string(),
      /** Of each version that may have been written. */
      digests: v.array(v.string()),
    }),
  ),
});

export type WriteLog = v.InferOutput<typeof schema>;
export type LoggedFile = WriteLog["files"][number];
export type Folders = Pick<Project, "root" | "dataFolder">;
type Stage = keyof typeof LOG_NAMES;

export function digestOf(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

function unavailable(what: string, error: unknown): Failure {
  return new Failure(
    message("undo-unavailable", `Cannot ${what} beside the store: ${describeError(error)}.`),
  );
}

/** Holds the project's lock until it is closed. */
export class WriteLogs {
  readonly #project: Folders;
  readonly close: () => void;

  constructor(project: Folders, waitMs: number) {
    this.#project = project;
    const file = join(project.dataFolder, "write.lock");
    let release: (() => void) | undefined;
    try {
      makeStoreFolder(file);
      release = lockFile(file, waitMs);
    } catch (error) {
      throw unavailable("keep the old text", error);
    }
    if (!release)
      throw new Failure(
        message("write-in-progress", "Another annotate is writing to this project."),
      );
    this.close = release;
  }

  read(stage: Stage): WriteLog | undefined {
    if (!existsSync(this.#fileOf(stage))) return undefined;
    try {
      const log = v.parse(schema, JSON.parse(readFileSync(this.#fileOf(stage), "utf8")));
      // The log may have come with the checkout.
      const stray = log.files.find(
        ({ path }) => !isInside(this.#project.root, resolve(this.#project.root, path)),
      );
      if (stray) throw new Error(`${stray.path} lies outside the project`);
      return log;
    } catch (error) {
      throw unavailable(`read ${LOG_NAMES[stage]}`, error);
    }
  }

  save(stage: Stage, files: LoggedFile[], isTrial = false): void {
    const draft = `${this.#fileOf(stage)}.tmp`;
    try {
      rmSync(draft, { force: true });
      const descriptor = openSync(draft, "wx", 0o600);
      try {
        writeFileSync(
          descriptor,
          JSON.stringify({ format: 1, pid: process.pid, isTrial, files } satisfies WriteLog),
        );
        fsyncSync(descriptor);
      } finally {
        closeSync(descriptor);
      }
      renameSync(draft, this.#fileOf(stage));
    } catch (error) {
      rmSync(draft, { force: true });
      throw unavailable("keep the old text", error);
    }
  }

  /** The unfinished write becomes the one that `undo` takes back. */
  finish(): void {
    renameSync(this.#fileOf("unfinished"), this.#fileOf("last"));
  }

  remove(stage: Stage): void {
    rmSync(this.#fileOf(stage), { force: true });
  }

  #fileOf(stage: Stage): string {
    return join(this.#project.dataFolder, LOG_NAMES[stage]);
  }
}
