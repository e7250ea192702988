/**
 * Which of a project's files import what. Each file is read once and none is parsed, so a module
 * goes by the last part of its name, and answers err towards too many.
 */

import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { Failure } from "../../../messages/message.ts";
import { cached } from "../memoize.ts";
import type { ModuleLoader, SourceModule } from "../source/module.ts";
import { topPackage } from "./module-names.ts";
import { type ScannedImport, scanImports } from "./scan.ts";

/** The last part of a module's name. */
function lastPartOf(file: string): string {
  const stem = basename(file).replace(/\.pyi?$/, "");
  return stem === "__init__" ? basename(dirname(file)) : stem;
}

export class ImportIndex {
  readonly #listFiles: () => readonly string[];
  readonly #texts = new Map<string, string>();
  readonly #imports = new Map<string, readonly ScannedImport[]>();
  #packages?: ReadonlySet<string>;

  /** `listFiles` gives every Python file of the project, absolute, tests included. */
  constructor(listFiles: () => readonly string[] = () => []) {
    this.#listFiles = listFiles;
  }

  get files(): readonly string[] {
    return this.#listFiles();
  }

  textOf(file: string): string {
    try {
      return cached(this.#texts, file, () => readFileSync(file, "utf8"));
    } catch {
      return ""; // reported if the file is a target
    }
  }

  importsOf(file: string): readonly ScannedImport[] {
    return cached(this.#imports, file, () => scanImports(this.textOf(file)));
  }

  /** Whether any file imports from this top-level package. */
  importsPackage(name: string): boolean {
    this.#packages ??= new Set(
      this.files.flatMap((file) => this.importsOf(file).map(({ module }) => topPackage(module))),
    );
    return this.#packages.has(name);
  }

  /** Those of `candidates` that may import one of `files` directly, or be imported by one. */
  neighboursOf(files: readonly string[], candidates: readonly string[]): string[] {
    const own = new Set(files.map(lastPartOf));
    const imported = new Set(files.flatMap((file) => this.#importedParts(file)));
    return candidates.filter(
      (file) =>
        imported.has(lastPartOf(file)) || this.#importedParts(file).some((it) => own.has(it)),
    );
  }

  /** The other files that may import any of these, directly or through others. Sorted. */
  importersOf(files: readonly string[]): string[] {
    const byPart = new Map<string, string[]>();
    for (const file of this.files) {
      for (const part of new Set(this.#importedParts(file)))
        cached(byPart, part, () => []).push(file);
    }
    const reached = new Set(files);
    for (const file of reached)
      for (const other of byPart.get(lastPartOf(file)) ?? []) reached.add(other);
    for (const file of files) reached.delete(file);
    return [...reached].sort();
  }

  #importedParts(file: string): string[] {
    return this.importsOf(file).flatMap(({ module, names = [] }) => [
      ...names,
      // `from .. import name` names a folder.
      ...(/^\.+$/.test(module)
        ? [basename([...module].reduce((path) => dirname(path), file))]
        : module.split(".")),
    ]);
  }
}

/** Leaves out files that cannot be read or parsed. They are reported where they are targets. */
export function openReadable(loader: ModuleLoader, files: readonly string[]): SourceModule[] {
  return files.flatMap((file) => {
    try {
      return loader.open(file);
    } catch (error) {
      if (error instanceof Failure) return [];
      throw error;
    }
  });
}
