/** What importing a module of the project sets off. */
import type { SourceModule } from "../../python/source/module.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { scopeOf } from "./scope.ts";
import type { Survey } from "./survey.ts";

/** `a`, `a.b` and `a.b.c` for `a.b.c`. */
export function lineageOf(module: string): string[] {
  return module.split(".").map((_, index, parts) => parts.slice(0, index + 1).join("."));
}

export function isWithin(module: string, ancestor: string): boolean {
  return module === ancestor || module.startsWith(`${ancestor}.`);
}

export function topPackage(module: string): string {
  return module.split(".", 1)[0] ?? module;
}

export class ImportGraph {
  readonly #symbols: Symbols;
  readonly #survey: Survey;
  readonly #edges = new Map<string, readonly string[]>();
  readonly #closures = new Map<string, ReadonlySet<string>>();

  #listed?: ReadonlySet<string>;

  constructor(symbols: Symbols, survey: Survey) {
    this.#symbols = symbols;
    this.#survey = survey;
  }

  /** Whether `imported` may be only half run when `importer` has imported it. */
  isCycle(importer: SourceModule, imported: string): boolean {
    return this.#started(importer.name, imported).some((name) =>
      this.#closure(name).has(importer.name),
    );
  }

  /** The modules that see this one's public names through `import *`, directly or not. */
  starImporters(module: SourceModule): SourceModule[] {
    if (scopeOf(module).binders.has("__all__")) return [];
    const packages = lineageOf(module.name).flatMap((name) => this.#projectModule(name) ?? []);
    const users = [...packages, ...this.#survey.starUsers()];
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

  /** Whether another file, be it only a test, goes through this module's names. */
  isListedByOthers({ name }: SourceModule): boolean {
    // What the top of the file does not import, such as `import_module("a.b")`, is named in full.
    this.#listed ??= new Set(
      this.#survey
        .listings()
        .map(({ user, dotted }) => this.#symbols.resolve(user, dotted) ?? `${dotted}:`),
    );
    return this.#listed.has(`${name}:`);
  }

  #projectModule(name: string): SourceModule | undefined {
    const module = this.#symbols.module(name);
    return module?.origin === "project" ? module : undefined;
  }

  /** The importer's own packages are under way already, and matter only if they are asked for. */
  #started(importer: string, imported: string): string[] {
    return lineageOf(imported).filter((name) => name === imported || !isWithin(importer, name));
  }

  #closure(start: string): ReadonlySet<string> {
    let reached = this.#closures.get(start);
    if (!reached) {
      const found = new Set([start]);
      for (const name of found) for (const next of this.#importsOf(name)) found.add(next);
      reached = found;
      this.#closures.set(start, reached);
    }
    return reached;
  }

  #importsOf(name: string): readonly string[] {
    let edges = this.#edges.get(name);
    if (!edges) {
      const module = this.#isOurs(name) ? this.#projectModule(name) : undefined;
      const scope = module && scopeOf(module);
      const binders = scope ? [...[...scope.binders.values()].flat(), ...scope.starImports] : [];
      edges = binders.flatMap(({ imported, forCheckers }) => {
        if (!imported || forCheckers || !this.#isOurs(imported.module)) return [];
        const submodule = `${imported.module}.${imported.name}`;
        const isSubmodule = imported.name && this.#projectModule(submodule);
        return this.#started(name, isSubmodule ? submodule : imported.module);
      });
      this.#edges.set(name, edges);
    }
    return edges;
  }

  /** Spares reading the submodules of every library. A namespace package has no module to ask. */
  #isOurs(name: string): boolean {
    return (this.#symbols.module(topPackage(name))?.origin ?? "project") === "project";
  }
}
