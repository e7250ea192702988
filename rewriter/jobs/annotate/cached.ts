/** What a job keeps for the next command, in the cache beside the store. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { hashOf, readCacheFile, writeCacheFile } from "../../verify/cache/cache-file.ts";
import { CachedChecker } from "../../verify/cache/cached-checker.ts";
import { bytesOf } from "../../verify/cache/file-graph.ts";
import { Snapshot } from "../../verify/cache/snapshot.ts";
import type { Workspace } from "../workspace.ts";

/** Flags that say what to do with a result, and have no bearing on it. */
const AFTER_THE_JOB = /^(write|quiet|verbose|json|exitCode|processes|html|failUnder)$/;

function cacheFolderOf({ project: { dataFolder } }: Workspace): string | undefined {
  return existsSync(dataFolder) ? join(dataFolder, "cache") : undefined;
}

/** The workspace's checker behind its cache; nothing for `none`. The caller closes it. */
export async function openCachedChecker(workspace: Workspace): Promise<CachedChecker | undefined> {
  const checker = await workspace.openChecker();
  if (!checker) return undefined;
  try {
    const snapshot = new Snapshot(workspace.root, checker, await checker.inputs());
    return new CachedChecker(checker, snapshot, cacheFolderOf(workspace));
  } catch (error) {
    await checker.close();
    throw error;
  }
}

/** A value that holds for as long as the sources, the recordings, the settings and the environment do. */
export class JobCache<Value> {
  readonly #file: string | undefined;
  readonly #key: string;
  readonly #snapshot: Snapshot;

  /** `details` are whatever else the value depends on. */
  constructor(name: string, workspace: Workspace, { snapshot }: CachedChecker, details?: unknown) {
    const { settings, storePath } = workspace.project;
    const folder = cacheFolderOf(workspace);
    const relevant = Object.entries(settings).filter(([key]) => !AFTER_THE_JOB.test(key));
    this.#file = folder && join(folder, name);
    this.#snapshot = snapshot;
    this.#key = hashOf(
      snapshot.wholeDigest(),
      JSON.stringify([relevant.sort(), details]),
      ...[storePath, `${storePath}-wal`].map(bytesOf),
    );
  }

  read(): Value | undefined {
    return this.#file ? readCacheFile(this.#file, this.#key) : undefined;
  }

  write(value: Value): void {
    if (this.#file && this.#snapshot.isCurrent) writeCacheFile(this.#file, this.#key, value);
  }
}
