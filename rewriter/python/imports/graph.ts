/** What importing a module of the project sets off. */

import { cached } from "../memoize.ts";
import type { SourceModule } from "../source/module.ts";
import { forEachStatement } from "../source/walk.ts";
import { type Imported, scopeOf } from "../symbols/scope.ts";
import type { Symbols } from "../symbols/symbols.ts";
import { type ImportIndex, openReadable } from "./index.ts";
import { absoluteModule, isWithin, lineageOf, topPackage } from "./module-names.ts";

/** Names that may be modules: `from a import b` gives both `a` and `a.b`. */
export function importedNames(module: SourceModule): string[] {
  const found: string[] = [];
  forEachStatement(module.body, (stmt) => {
    if (stmt.kind === "import") found.push(...stmt.names.map(({ name }) => name));
    if (stmt.kind !== "import-from") return;
    const from = absoluteModule(module, stmt.level, stmt.module);
    found.push(from, ...stmt.names.map(({ name }) => `${from}.${name}`));
  });
  return found;
}

export class ImportGraph {
  readonly #symbols: Symbols;
  readonly #index: ImportIndex;
  readonly #edges = new Map<string, readonly string[]>();
  readonly #closures = new Map<string, ReadonlySet<string>>();

  readonly #loaded = new WeakMap<SourceModule, ReadonlySet<string>>();
  #starUsers?: readonly SourceModule[];

  constructor(symbols: Symbols, index: ImportIndex) {
    this.#symbols = symbols;
    this.#index = index;
  }

  /** Whether `imported` may be only half run when `importer` has imported it. */
  isCycle(importer: SourceModule, imported: string): boolean {
    return this.#started(importer.name, imported).some((name) =>
      this.#closure(name).has(importer.name),
    );
  }

  /** Whether importing the module surely loads one from outside the project. */
  loads(module: SourceModule, imported: string): boolean {
    const loaded = cached(this.#loaded, module, () => {
      const own = new Set(lineageOf(module.name).flatMap((name) => [...this.#closure(name, true)]));
      const modules = [module, ...[...own].flatMap((name) => this.#projectModule(name) ?? [])];
      return new Set(
        modules
          .flatMap((it) => this.#importsIn(it, true))
          .flatMap(({ module, name }) => lineageOf(name ? `${module}.${name}` : module)),
      );
    });
    return loaded.has(imported);
  }

  /** The modules that see this one's public names through `import *`, directly or not. */
  starImporters(module: SourceModule): SourceModule[] {
    if (scopeOf(module).binders.has("__all__")) return [];
    const packages = lineageOf(module.name).flatMap((name) => this.#projectModule(name) ?? []);
    this.#starUsers ??= openReadable(
      this.#symbols.names.loader,
      this.#index.files.filter((file) =>
        this.#index.importsOf(file).some(({ names }) => names?.includes("*")),
      ),
    );
    const users = [...packages, ...this.#starUsers];
    const found = new Set([module]);
    for (const source of found) {
      if (scopeOf(source).binders.has("__all__")) continue;
      for (const user of users) {
        const stars = scopeOf(user).starImports;
        if (stars.some(({ imported }) => imported.module === source.name)) found.add(user);
      }
    }
    return [...found].slice(1);
  }

  #projectModule(name: string): SourceModule | undefined {
    const module = this.#symbols.module(name);
    return module?.origin === "project" ? module : undefined;
  }

  /** The importer's own packages are under way already, and matter only if they are asked for. */
  #started(importer: string, imported: string): string[] {
    return lineageOf(imported).filter((name) => name === imported || !isWithin(importer, name));
  }

  /** With `isSure`, without the imports that stand under an `if`. */
  #closure(start: string, isSure = false): ReadonlySet<string> {
    return cached(this.#closures, `${start} ${isSure}`, () => {
      const found = new Set([start]);
      for (const name of found) for (const next of this.#importsOf(name, isSure)) found.add(next);
      return found;
    });
  }

  #importsOf(name: string, isSure: boolean): readonly string[] {
    return cached(this.#edges, `${name} ${isSure}`, () => {
      const module = this.#isOurs(name) ? this.#projectModule(name) : undefined;
      return (module ? this.#importsIn(module, isSure) : []).flatMap((imported) => {
        if (!this.#isOurs(imported.module)) return [];
        const submodule = `${imported.module}.${imported.name}`;
        const isSubmodule = imported.name && this.#projectModule(submodule);
        return this.#started(name, isSubmodule ? submodule : imported.module);
      });
    });
  }

  #importsIn(module: SourceModule, isSure: boolean): Imported[] {
    const { binders, starImports } = scopeOf(module);
    return [...[...binders.values()].flat(), ...starImports].flatMap(
      ({ imported, forCheckers, branches }) =>
        imported && !forCheckers && !(isSure && branches.length) ? imported : [],
    );
  }

  /** Spares reading the submodules of every library. A namespace package has no module to ask. */
  #isOurs(name: string): boolean {
    return (this.#symbols.module(topPackage(name))?.origin ?? "project") === "project";
  }
}
