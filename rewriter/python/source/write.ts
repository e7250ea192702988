import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  openSync,
  readdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../../../messages/message.ts";
import { encodeSource } from "./encoding.ts";
import { describeError, message } from "./messages.ts";
import type { SourceModule } from "./module.ts";

type FileAsRead = Pick<SourceModule, "file" | "path" | "bytes">;

/** The text as bytes, with the file's own encoding and byte-order mark. */
export function encodeModule(module: FileAsRead, text: string): Buffer {
  return encodeSource(text, module.bytes, module.path);
}

/**
 * Replaces the file whole or not at all, keeping its mode and owner and any symbolic link to it.
 * Throws a `Failure` if the user may not write to it, or it has changed since it was read.
 */
export function writeBytes(module: FileAsRead, bytes: Uint8Array): void {
  const { path } = module;
  try {
    replace(realpathSync(module.file), bytes, module);
  } catch (error) {
    if (error instanceof Failure) throw error;
    if ((error as NodeJS.ErrnoException).code === "ENOENT")
      throw new Failure(
        message("file-changed", "the file was removed after it was read", { path }),
      );
    const what =
      (error as NodeJS.ErrnoException).syscall === "fchown"
        ? "keep the file's owner"
        : "write the file";
    throw new Failure(
      message("file-unwritable", `cannot ${what}: ${describeError(error)}`, { path }),
    );
  }
}

const draftPrefix = (pid: number) => `.typewitness-${pid}-`;

/** Removes the temporary files that a killed process left beside these. */
export function removeDrafts(files: readonly string[], pid: number): void {
  for (const folder of new Set(
    files.filter(existsSync).map((file) => dirname(realpathSync(file))),
  )) {
    for (const name of readdirSync(folder))
      if (name.startsWith(draftPrefix(pid))) rmSync(join(folder, name), { force: true });
  }
}

/** write-file-atomic will not do: it takes a short write on a full disk for success. */
function replace(file: string, bytes: Uint8Array, { path, bytes: expected }: FileAsRead): void {
  const { mode, uid, gid } = statSync(file);
  // A rename would get past the file's own permissions.
  accessSync(file, constants.W_OK);
  const draft = join(dirname(file), `${draftPrefix(process.pid)}${process.hrtime.bigint()}.tmp`);
  const descriptor = openSync(draft, "wx", 0o600);
  try {
    try {
      writeFileSync(descriptor, bytes);
      const own = fstatSync(descriptor);
      if (own.uid !== uid || own.gid !== gid) fchownSync(descriptor, uid, gid);
      fchmodSync(descriptor, mode & 0o7777);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    if (!readFileSync(file).equals(expected))
      throw new Failure(message("file-changed", "the file changed after it was read", { path }));
    renameSync(draft, file);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}
