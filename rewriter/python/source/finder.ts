/** Which file a module name leads to, and back. */

import { readdirSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { isInside } from "../../../project/inside.ts";
import { typeshedFolder } from "../../../project/installation.ts";
import type { PythonVersion } from "../../../project/settings.ts";
import type { SourceModule } from "./module.ts";
import { lifetimeOf } from "./stdlib-versions.ts";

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

export class ModuleFinder {
  readonly #projectRoots: string[];
  readonly #libraryRoots: string[];
  readonly #recordedRoots: string[];
  readonly #typeshed = join(typeshedFolder(), "stdlib");
  readonly #targetVersion: PythonVersion;

  readonly #listings = new Map<string, ReadonlySet<string>>();

  constructor({ root, sourceRoots, searchPath, targetVersion }: SearchOptions) {
    const entries = searchPath.map((entry) => resolve(root, entry));
    const isOwn = (entry: string) => isInside(root, entry) && !INSTALLED.test(entry);
    this.#targetVersion = targetVersion;
    this.#recordedRoots = entries.filter(isOwn);
    this.#projectRoots = [...new Set([...sourceRoots, ...this.#recordedRoots, root])];
    this.#libraryRoots = [...new Set(entries.filter((entry) => !isOwn(entry)))];
  }

  /** The name that imports the file, or its likeliest name if none does. */
  nameOf(file: string): string {
    let top = dirname(file);
    while (this.#isPackage(top) && top !== dirname(top)) top = dirname(top);
    // `python pkg/main.py` puts the package itself on the path. Its full names still come first
    // if they were in use too.
    const isInPackage = (root: string) =>
      root.length > top.length && this.#recordedRoots.includes(top);
    const roots = this.#projectRoots
      .filter((root) => isInside(root, file) && !isInPackage(root))
      .sort((one, other) => other.length - one.length);
    const names = roots.map((root) => {
      const parts = relative(root, file)
        .replace(/\.pyi?$/, "")
        .split(sep);
      return (parts.at(-1) === "__init__" ? parts.slice(0, -1) : parts).join(".") || basename(root);
    });
    const stem = (path = "") => path.replace(/i$/, "");
    return (
      names.find((name) => stem(this.locate(name)?.file) === stem(file)) ??
      names[0] ??
      basename(file)
    );
  }

  locate(name: string): Located | undefined {
    const parts = name.split(".");
    if (parts.includes("")) return undefined;
    const [top = "", ...rest] = parts;
    const search = (roots: readonly string[], path: string[], origin: Located["origin"]) => {
      for (const root of roots) {
        const file = this.#fileIn(
          root,
          path,
          origin === "project" ? [".py", ".pyi"] : [".pyi", ".py"],
        );
        // Python 2 has modules that typeshed no longer does.
        const isStandard = origin === "library" && this.#list(root).has("os.py");
        if (file) return { file, name, origin: isStandard ? "stdlib" : origin } satisfies Located;
      }
      return undefined;
    };
    const standard = () => search([this.#typeshed], parts, "stdlib");
    return (
      search(this.#projectRoots, parts, "project") ??
      (this.#isInTarget(top) ? standard() : undefined) ??
      search(this.#libraryRoots, [`${top}-stubs`, ...rest], "library") ??
      search(
        this.#libraryRoots.filter((root) => !standard() || !this.#list(root).has("os.py")),
        parts,
        "library",
      ) ??
      standard() ??
      this.#namespace(this.#projectRoots, name, "project") ??
      this.#namespace(this.#libraryRoots, name, "library")
    );
  }

  /** An installed module's source, whatever stubs it has. */
  locateSource(name: string): Located | undefined {
    const files = this.#libraryRoots.map((root) => this.#fileIn(root, name.split("."), [".py"]));
    const file = files.find(Boolean);
    return file ? { file, name, origin: "library" } : undefined;
  }

  /** False for a standard module that the target lacks, whose name an installed package may have. */
  #isInTarget(top: string): boolean {
    const lifetime = lifetimeOf(top);
    const [major, minor] = this.#targetVersion;
    if (!lifetime || major < 3 || top === "typing") return true;
    return lifetime.first <= minor && minor <= (lifetime.last ?? minor);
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
