/** Puts back the bytes that a write log holds. */

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Failure, type Message } from "../../../messages/message.ts";
import { eachFile } from "../../../messages/problem.ts";
import { removeDrafts, writeBytes } from "../../python/source/write.ts";
import { message } from "./messages.ts";
import { digestOf, type Folders, type LoggedFile, WriteLogs } from "./write-log.ts";

/** Long enough for a write without `--test`, as when pre-commit runs several at once. */
export const LOCK_WAIT_MS = 30_000;

export interface Restored {
  readonly paths: readonly string[];
  readonly problems: readonly Message[];
}

function bytesOf(file: string): Buffer | undefined {
  try {
    return readFileSync(file);
  } catch {
    return undefined;
  }
}

export function restore(root: string, files: readonly LoggedFile[]): Restored {
  const problems: Message[] = [];
  const paths = eachFile(
    files,
    ({ path }) => path,
    problems,
    ({ path, before, digests }) => {
      const file = join(root, path);
      const [bytes, original] = [bytesOf(file), Buffer.from(before, "base64")];
      if (bytes?.equals(original)) return undefined;
      if (!bytes || !digests.includes(digestOf(bytes))) {
        const text = `The file was ${bytes ? "edited" : "removed"} after it was written, and is left as it is.`;
        throw new Failure(message("edited-since-write", text));
      }
      writeBytes({ file, path, bytes }, original);
      return path;
    },
  );
  return { paths, problems };
}

/** Files that are refused stay in the log, for another try. */
export function undoLastWrite(project: Folders): Restored {
  const { root, dataFolder } = project;
  const nothing = new Failure(message("nothing-to-undo", `There is no write to undo in ${root}.`));
  if (!existsSync(dataFolder)) throw nothing;
  const logs = new WriteLogs(project, LOCK_WAIT_MS);
  try {
    const log = logs.read("last");
    if (!log) throw nothing;
    const restored = restore(root, log.files);
    const left = log.files.filter(({ path }) => restored.problems.some((it) => it.path === path));
    if (left.length) logs.save("last", left);
    else logs.remove("last");
    return restored;
  } finally {
    logs.close();
  }
}

/** Ends a write whose process was killed: a trial is taken back, and any other stays as far as it got. */
export function recoverWith(logs: WriteLogs, root: string): Message[] {
  const log = logs.read("unfinished");
  if (!log) return [];
  removeDrafts(
    log.files.map(({ path }) => join(root, path)),
    log.pid,
  );
  if (log.isTrial) {
    const { problems } = restore(root, log.files);
    const left = log.files.filter(({ path }) => problems.some((it) => it.path === path));
    if (left.length) logs.save("last", left);
    logs.remove("unfinished");
    const text = "An earlier write was killed while its test ran, and has now been taken back.";
    return [message("test-interrupted", text), ...problems];
  }
  const written = log.files.filter(({ path, digests }) =>
    digests.includes(digestOf(bytesOf(join(root, path)) ?? Buffer.alloc(0))),
  );
  if (written.length) logs.finish();
  else logs.remove("unfinished");
  return [
    message(
      "write-interrupted",
      `An earlier write was killed after ${written.length} of its ${log.files.length} files.`,
    ),
  ];
}

/** Says nothing while the writer is still at work. */
export function recover(project: Folders): Message[] {
  let logs: WriteLogs | undefined;
  try {
    logs = new WriteLogs(project, 0);
    return recoverWith(logs, project.root);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    if (error.reason.name === "write-in-progress") return [];
    return [error.reason];
  } finally {
    logs?.close();
  }
}
