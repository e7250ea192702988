/** Which of the project's modules import each other. */

import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Observations } from "../../collector/observations.ts";
import { Failure } from "../../messages/message.ts";
import { isTestPath } from "../../project/test-files.ts";
import type { ModuleLoader, SourceModule } from "../python/source/module.ts";
import type { Stmt } from "../python/source/syntax.ts";
import { blocksOf } from "../python/source/walk.ts";
import { absoluteModule } from "../python/symbols/bindings.ts";

/** Names that may be modules: `from a import b` gives both `a` and `a.b`. */
export function importedNames(
  module: SourceModule,
  block: readonly Stmt[] = module.body,
): string[] {
  return block.flatMap((stmt) => {
    if (stmt.kind === "import") return stmt.names.map(({ name }) => name);
    if (stmt.kind !== "import-from")
      return blocksOf(stmt).flatMap((it) => importedNames(module, it));
    const from = absoluteModule(module, stmt.level, stmt.module);
    return [from, ...stmt.names.map(({ name }) => `${from}.${name}`)];
  });
}

function lastPart(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

/** Spares parsing most files: an import has the last part of the module's name, or is relative. */
function mayImport(file: string, words: ReadonlySet<string>): boolean {
  const lines = readFileSync(file, "utf8").match(/\b(from|import)\b(\\\r?\n|\([^)]*\)|.)*/g) ?? [];
  const mentions = (line: string) => line.split(/[\s.,()]+/).some((word) => words.has(word));
  return lines.some((line) => /^from\s*\.+\s*import/.test(line) || mentions(line));
}

/**
 * The recorded modules that import one of `modules` or that one of them imports. Their code is
 * evidence too, so that one file gets about the same diff as it does with its whole package.
 */
export function neighboursOf(
  {
    root,
    loader,
    observations,
  }: { root: string; loader: ModuleLoader; observations: Observations },
  modules: readonly SourceModule[],
): SourceModule[] {
  const known = new Set(modules.map(({ path }) => path));
  const others = observations.paths().filter((path) => !known.has(path) && !isTestPath(path, root));
  if (others.length === 0) return [];
  const names = new Set(modules.map(({ name }) => name));
  const imported = new Set(modules.flatMap((module) => importedNames(module)));
  const ownWords = new Set([...names].map(lastPart));
  const importedWords = new Set([...imported].map(lastPart));
  return others.flatMap((path) => {
    const file = join(root, path);
    const word = /([^/]*?)(\/__init__)?(\.py)?$/.exec(path)?.[1] ?? "";
    try {
      if (!importedWords.has(word) && !mayImport(file, ownWords)) return [];
      const other = loader.open(file);
      return imported.has(other.name) || importedNames(other).some((it) => names.has(it))
        ? other
        : [];
    } catch (error) {
      // A neighbour that is gone or broken is only less evidence.
      if (error instanceof Failure || "errno" in (error as Error)) return [];
      throw error;
    }
  });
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
