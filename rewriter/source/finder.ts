/** Which file a module name leads to, and back. */
import { readdirSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { typeshedFolder } from "../../project/installation.ts";
import type { PythonVersion } from "../../project/settings.ts";
import type { SourceModule } from "./module.ts";

export interface SearchOptions {
  readonly root: string;
  /** Absolute folders of the project that imports start from. */
  readonly sourceRoots: readonly string[];
  /** The recorded `sys.path`; relative entries lie in the project. */
  readonly searchPath: readonly string[];
  readonly targetVersion: PythonVersion;
}

export interface Located {
  readonly file: string;
  readonly name: string;
  readonly origin: SourceModule["origin"];
  /** A folder without `__init__.py`; `file` does not exist. */
  readonly isNamespace?: boolean;
}

const INSTALLED = /[\\/](site|dist)-packages([\\/]|$)|\.egg$/;

function isInside(folder: string, file: string): boolean {
  const path = relative(folder, file);
  return path.split(sep)[0] !== ".." && !isAbsolute(path);
}

export class ModuleFinder {
  readonly #projectRoots: string[];
  readonly #libraryRoots: string[];
  readonly #listings = new Map<string, ReadonlySet<string>>();

  constructor({ root, sourceRoots, searchPath }: SearchOptions) {
    const entries = searchPath.map((entry) => resolve(root, entry));
    const isOwn = (entry: string) => isInside(root, entry) && !INSTALLED.test(entry);
    this.#projectRoots = [...new Set([...sourceRoots, ...entries.filter(isOwn), root])];
    this.#libraryRoots = [...new Set(entries.filter((entry) => !isOwn(entry)))];
  }

  nameOf(file: string): string {
    let top = dirname(file);
    while (this.#isPackage(top) && !this.#projectRoots.includes(top) && top !== dirname(top))
      top = dirname(top);
    const roots = this.#projectRoots.filter((root) => isInside(root, top));
    const root = roots.sort((a, b) => b.length - a.length)[0] ?? top;
    const parts = relative(root, file)
      .replace(/\.pyi?$/, "")
      .split(sep);
    if (parts.at(-1) === "__init__") parts.pop();
    return parts.join(".") || basename(root);
  }

  locate(name: string): Located | undefined {
    const parts = name.split(".");
    if (parts.includes("")) return undefined;
    const [top, ...rest] = parts;
    const search = (roots: readonly string[], path: string[], origin: Located["origin"]) => {
      for (const root of roots) {
        const file = this.#fileIn(
          root,
          path,
          origin === "project" ? [".py", ".pyi"] : [".pyi", ".py"],
        );
        if (file) return { file, name, origin };
      }
      return undefined;
    };
    return (
      search(this.#projectRoots, parts, "project") ??
      search([join(typeshedFolder(), "stdlib")], parts, "stdlib") ??
      search(this.#libraryRoots, [`${top}-stubs`, ...rest], "library") ??
      search(this.#libraryRoots, parts, "library") ??
      this.#namespace(this.#projectRoots, name, "project") ??
      this.#namespace(this.#libraryRoots, name, "library")
    );
  }

  #namespace(
    roots: readonly string[],
    name: string,
    origin: Located["origin"],
  ): Located | undefined {
    const folder = roots
      .map((root) => join(root, ...name.split(".")))
      .find((it) => this.#list(it).size);
    return folder
      ? { file: join(folder, "__init__.py"), name, origin, isNamespace: true }
      : undefined;
  }

  #fileIn(root: string, parts: readonly string[], endings: readonly string[]): string | undefined {
    let folder = root;
    for (const part of parts.slice(0, -1)) {
      if (!this.#list(folder).has(part)) return undefined;
      folder = join(folder, part);
    }
    const last = parts.at(-1) ?? "";
    const names = this.#list(folder);
    if (names.has(last)) {
      const ending = endings.find((it) => this.#list(join(folder, last)).has(`__init__${it}`));
      if (ending) return join(folder, last, `__init__${ending}`);
    }
    const ending = endings.find((it) => names.has(last + it));
    return ending && join(folder, last + ending);
  }

  #isPackage(folder: string): boolean {
    return this.#list(folder).has("__init__.py") || this.#list(folder).has("__init__.pyi");
  }

  /** Listings also keep names case-sensitive, as imports are, on file systems that are not. */
  #list(folder: string): ReadonlySet<string> {
    let names = this.#listings.get(folder);
    if (!names) {
      try {
        names = new Set(readdirSync(folder));
      } catch {
        names = new Set();
      }
      this.#listings.set(folder, names);
    }
    return names;
  }
}
