/** Which of the project's modules import each other. */

import { join } from "node:path";
import type { Observations } from "../../collector/observations.ts";
import { isTestPath } from "../../project/test-files.ts";
import { importedNames } from "../python/imports/graph.ts";
import { type ImportIndex, openReadable } from "../python/imports/index.ts";
import type { ModuleLoader, SourceModule } from "../python/source/module.ts";

interface NeighbourContext {
  readonly root: string;
  readonly loader: ModuleLoader;
  readonly imports: ImportIndex;
  readonly observations: Observations;
}

/**
 * The recorded modules that import one of `modules` or that one of them imports. Their code is
 * evidence too, so that one file gets about the same diff as it does with its whole package.
 */
export function neighboursOf(
  { root, loader, imports, observations }: NeighbourContext,
  modules: readonly SourceModule[],
): SourceModule[] {
  const known = new Set(modules.map(({ path }) => path));
  const others = observations.paths().filter((path) => !known.has(path) && !isTestPath(path, root));
  if (others.length === 0) return [];
  const names = new Set(modules.map(({ name }) => name));
  const imported = new Set(modules.flatMap((module) => importedNames(module)));
  const likely = imports.neighboursOf(
    modules.map(({ file }) => file),
    others.map((path) => join(root, path)),
  );
  return openReadable(loader, likely).filter(
    (other) => imported.has(other.name) || importedNames(other).some((it) => names.has(it)),
  );
}

/** For each module, how many of the others import it. */
export function countImporters(modules: readonly SourceModule[]): (module: SourceModule) => number {
  const counts = new Map<string, number>();
  for (const module of modules) {
    for (const name of new Set(importedNames(module))) {
      if (name !== module.name) counts.set(name, (counts.get(name) ?? 0) + 1);
    }
  }
  return ({ name }) => counts.get(name) ?? 0;
}
