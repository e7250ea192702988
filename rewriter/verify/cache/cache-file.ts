/** One value on disk, under a key. The cache is never worth a failure: what is amiss is a miss. */
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { deserialize, serialize } from "node:v8";

const DIGEST_LENGTH = 32;

export function hashOf(...parts: readonly (string | Uint8Array)[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(`${part.length}:`).update(part);
  return hash.digest("hex").slice(0, DIGEST_LENGTH);
}

/** Nothing where it was written under another key, or has been damaged since. */
export function readCacheFile<Value>(file: string, key: string): Value | undefined {
  try {
    const bytes = readFileSync(file);
    const body = bytes.subarray(DIGEST_LENGTH);
    const isSound = bytes.toString("latin1", 0, DIGEST_LENGTH) === hashOf(key, body);
    return isSound ? deserialize(body) : undefined;
  } catch {
    return undefined;
  }
}

export function writeCacheFile(file: string, key: string, value: unknown): void {
  const draft = `${file}.${process.pid}`;
  const body = serialize(value);
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(join(dirname(file), ".gitignore"), "*\n");
    try {
      writeFileSync(draft, Buffer.concat([Buffer.from(hashOf(key, body)), body]));
      renameSync(draft, file);
    } finally {
      rmSync(draft, { force: true });
    }
  } catch {
    // The folder is read-only or full, so the next run does the work again.
  }
}
