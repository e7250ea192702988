import { readFileSync } from "node:fs";
import writeFileAtomic from "write-file-atomic";
import { Failure } from "../../messages/message.ts";
import { encodeSource } from "./encoding.ts";
import { message } from "./messages.ts";
import type { SourceModule } from "./module.ts";

/** The bytes that `writeModule` would write: the file's own encoding and byte-order mark. */
export function encodeModule(module: SourceModule, text: string): Buffer {
  return encodeSource(text, module.bytes, module.path);
}

/** Replaces the file whole or not at all. Throws a `Failure` if it changed since it was read. */
export function writeModule(module: SourceModule, text: string): void {
  const { file, path } = module;
  if (!readFileSync(file).equals(module.bytes))
    throw new Failure(message("file-changed", "the file changed after it was read", { path }));
  writeFileAtomic.sync(file, encodeModule(module, text));
}
