/**
 * Which files can affect what a checker says of a file: all that it imports, directly or not. Any
 * folder may be a root for imports, so a name stands for every file whose path ends in it.
 */

import { readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import type { Overlay } from "../../../checker/checker.ts";
import { lineageOf } from "../../python/imports/module-names.ts";
import { scanImports } from "../../python/imports/scan.ts";
import { cached } from "../../python/memoize.ts";
import { hashOf } from "./cache-file.ts";

interface Reading {
  readonly digest: string;
  readonly imports: readonly string[];
}

/** The path without `.py` or `/__init__.py`. */
function modulePathOf(file: string): string {
  return file.replace(/([\\/]__init__)?\.pyi?$/, "").replace(/-stubs(?=[\\/]|$)/g, "");
}

export class FileGraph {
  readonly #byName = new Map<string, string[]>();
  readonly #byPath = new Map<string, string[]>();
  readonly #byFolder = new Map<string, string[]>();
  readonly #onDisk = new Map<string, Reading>();
  readonly #lastShown = new Map<string, Reading & { readonly text: string }>();

  /** `files` are all the project's `.py` and `.pyi` files, absolute. */
  constructor(root: string, files: readonly string[]) {
    for (const file of files) {
      const path = modulePathOf(file);
      cached(this.#byPath, path, () => []).push(file);
      cached(this.#byFolder, dirname(path), () => []).push(file);
      const parts = relative(dirname(root), path).split(sep);
      for (const first of parts.keys())
        cached(this.#byName, parts.slice(first).join("."), () => []).push(file);
    }
  }

  /** Of the file alone, as it is on disk. */
  digestOf(file: string): string {
    return this.#read(file, new Map()).digest;
  }

  /** These files, and all that they import. */
  closureOf(files: readonly string[], overlay: Overlay): Set<string> {
    const found = new Set(files);
    for (const file of found) for (const next of this.#read(file, overlay).imports) found.add(next);
    return found;
  }

  /** For each file, a digest of its text and of its whole closure's. Tarjan's algorithm finds the cycles. */
  keysOf(files: readonly string[], overlay: Overlay): Map<string, string> {
    const keys = new Map<string, string>();
    const stack: string[] = [];
    const positions = new Map<string, number>();
    const visit = (file: string): number => {
      const position = stack.push(file) - 1;
      positions.set(file, position);
      let lowest = position;
      for (const next of this.#read(file, overlay).imports)
        if (!keys.has(next)) lowest = Math.min(lowest, positions.get(next) ?? visit(next));
      if (lowest < position) return lowest;
      const cycle = stack.splice(position).sort();
      const parts = cycle.flatMap((member) => {
        const { digest, imports } = this.#read(member, overlay);
        return [member, digest, ...imports.map((next) => keys.get(next) ?? "")];
      });
      const shared = hashOf(parts.join("\0"));
      for (const member of cycle) keys.set(member, hashOf(shared, member));
      return position;
    };
    for (const file of files) if (!keys.has(file)) visit(file);
    return keys;
  }

  #read(file: string, overlay: Overlay): Reading {
    const text = overlay.get(file);
    if (text === undefined) {
      return cached(this.#onDisk, file, () => {
        const bytes = bytesOf(file);
        return { digest: hashOf(bytes), imports: this.#importsIn(file, bytes.toString()) };
      });
    }
    const last = this.#lastShown.get(file);
    const reading =
      last?.text === text ? last : { digest: hashOf(text), imports: this.#importsIn(file, text) };
    // With this very string, the next comparison need not read it.
    this.#lastShown.set(file, { ...reading, text });
    return reading;
  }

  #importsIn(file: string, text: string): string[] {
    // A stub stands in for the module beside it.
    const found = new Set(this.#byPath.get(modulePathOf(file)));
    for (const { module, names = [] } of scanImports(text)) {
      const dotted = module.replace(/^\.+/, "");
      const base = [...module.slice(0, module.length - dotted.length)].reduce(
        (path) => dirname(path),
        file,
      );
      const filesOf = (name: string) =>
        (base === file
          ? this.#byName.get(name)
          : this.#byPath.get(join(base, ...name.split(".")))) ?? [];
      const members = names.map((name) => (dotted ? `${dotted}.${name}` : name));
      // `from a.b import c` takes nothing from `a`, whereas `import a.b` binds it.
      const modules = [...(names.length ? [dotted] : lineageOf(dotted)), ...members].flatMap(
        filesOf,
      );
      const packages = names.includes("*") ? modules.map(modulePathOf) : [];
      for (const next of [...modules, ...packages.flatMap((it) => this.#byFolder.get(it) ?? [])])
        found.add(next);
    }
    found.delete(file);
    return [...found];
  }
}

export function bytesOf(file: string): Uint8Array {
  try {
    return statSync(file).isFile() ? readFileSync(file) : Buffer.alloc(0);
  } catch {
    return Buffer.alloc(0);
  }
}
