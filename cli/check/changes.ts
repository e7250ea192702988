/** Tells when files that affect a check have been saved, added or removed. */
import { once } from "node:events";
import { existsSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { watch } from "chokidar";
import { Failure } from "../../messages/message.ts";
import type { Project } from "../../project/project.ts";
import { message } from "../../rewriter/jobs/check/messages.ts";

const SETTINGS = /^(pyproject\.toml|setup\.cfg|\.?mypy\.ini|pyrightconfig\.json)$/;
const NOT_SOURCE = /^(\..*|__pycache__|node_modules|(site|dist)-packages)$/;
/** An editor's save, or a checkout, is a burst of events. */
const DEBOUNCE_MS = 80;

export function isSettingsFile(file: string): boolean {
  return SETTINGS.test(basename(file));
}

export interface Changes {
  /** Waits for a change, and gives every file that has changed since the last call. */
  next(): Promise<string[]>;
  close(): Promise<void>;
}

export async function watchChanges({ root, storePath }: Project): Promise<Changes> {
  const isRelevant = (file: string) =>
    /\.pyi?$/.test(file) || isSettingsFile(file) || file === storePath;
  const isIgnoredFolder = (folder: string) =>
    dirname(folder) === dirname(storePath) && dirname(folder) !== root
      ? true
      : NOT_SOURCE.test(basename(folder)) || existsSync(join(folder, "pyvenv.cfg"));
  const watcher = watch([root, ...(existsSync(storePath) ? [storePath] : [])], {
    ignoreInitial: true,
    followSymlinks: false,
    ignorePermissionErrors: true,
    ignored(path, stats) {
      if (!stats || path === root || path === dirname(storePath)) return false;
      return stats.isDirectory() ? isIgnoredFolder(path) : !isRelevant(path);
    },
  });
  const changed = new Set<string>();
  let events = 0;
  let fault: unknown;
  let wake = () => {};
  watcher.on("all", (_event, path) => {
    if (!isRelevant(path)) return;
    changed.add(path);
    events++;
    wake();
  });
  watcher.on("error", (error) => {
    fault = error;
    wake();
  });
  await once(watcher, "ready").catch(() => {}); // `next` reports it

  return {
    async next() {
      if (!changed.size && !fault) {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
      if (fault) throw new Failure(message("watch-failed", `Cannot watch ${root}: ${fault}`));
      for (let seen = -1; seen !== events; await sleep(DEBOUNCE_MS)) seen = events;
      const files = [...changed];
      changed.clear();
      return files;
    },
    close: () => watcher.close(),
  };
}
