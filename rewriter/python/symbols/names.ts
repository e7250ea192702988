import type { PythonVersion } from "../../../project/settings.ts";
import { splitName, type TypeName } from "../../types/term.ts";
import { cached } from "../memoize.ts";
import type { ModuleLoader, SourceModule } from "../source/module.ts";
import type { ClassDef, Expr, FunctionDef } from "../source/syntax.ts";
import { allListOf } from "./all-list.ts";
import { type Binding, type Bindings, bindingsOf } from "./bindings.ts";
import { scopeOf } from "./scope.ts";

export type Scopes = readonly (ClassDef | FunctionDef)[];

/** Where a name is bound. A module, or a name from one that was not found, has no `site`. */
export interface Definition {
  readonly name: TypeName;
  readonly site?: Site;
}

export interface Site {
  readonly module: SourceModule;
  readonly scopes: Scopes;
  readonly binding: Exclude<Binding, { kind: "import" }>;
}

export function isModule(definition: Definition): boolean {
  return definition.name.endsWith(":");
}

/** Follows names to their definitions, through scopes, imports and re-exports. */
export class Names {
  readonly loader: ModuleLoader;
  readonly version: PythonVersion;
  readonly #bindings = new WeakMap<object, Bindings>();
  readonly #exports = new WeakMap<SourceModule, Map<string, Definition | undefined>>();
  readonly #allLists = new WeakMap<SourceModule, readonly string[] | undefined>();
  readonly #byTypeName = new Map<TypeName, Definition | undefined>();

  constructor(loader: ModuleLoader, version: PythonVersion) {
    this.loader = loader;
    this.version = version;
  }

  bindings(module: SourceModule, scope?: ClassDef | FunctionDef): Bindings {
    const owner = scope ?? module;
    return cached(this.#bindings, owner, () => bindingsOf(scopeOf(module, scope), this.version));
  }

  /** A name in a module's top-level scope. */
  topLevel(module: SourceModule, name: string): Definition | undefined {
    const known = cached(this.#exports, module, () => new Map());
    if (known.has(name)) return known.get(name);
    known.set(name, undefined); // ends import cycles
    const found = this.inScope(module, [], name) ?? this.#throughStars(module, name);
    known.set(name, found);
    return found;
  }

  /** A name bound directly in the innermost of these scopes. */
  inScope(module: SourceModule, scopes: Scopes, name: string): Definition | undefined {
    const scope = scopes.at(-1);
    const binding = this.bindings(module, scope).names.get(name);
    if (!binding) return undefined;
    if (binding.kind === "import") {
      const source = { name: `${binding.module}:` };
      if (binding.name === undefined) return source;
      return this.member(source, binding.name) ?? { name: `${binding.module}:${binding.name}` };
    }
    const qualname = scope ? `${scope.qualname}.${name}` : name;
    return { name: `${module.name}:${qualname}`, site: { module, scopes, binding } };
  }

  /** A name as code inside these scopes sees it. */
  lookup(module: SourceModule, scopes: Scopes, name: string): Definition | undefined {
    for (let depth = scopes.length; depth > 0; depth--) {
      // A class body's names are out of sight for the scopes inside it.
      if (depth < scopes.length && scopes[depth - 1]?.kind === "class") continue;
      const found = this.inScope(module, scopes.slice(0, depth), name);
      if (found) return found;
    }
    return this.topLevel(module, name) ?? this.builtin(name);
  }

  builtin(name: string): Definition | undefined {
    const found = this.byTypeName(`builtins:${name}`);
    return found?.name.startsWith("builtins:") && !isModule(found) ? found : undefined;
  }

  ofExpr(module: SourceModule, scopes: Scopes, expr: Expr): Definition | undefined {
    if (expr.kind === "name") return this.lookup(module, scopes, expr.id);
    if (expr.kind !== "attribute") return undefined;
    const owner = this.ofExpr(module, scopes, expr.value);
    return owner && this.member(owner, expr.name);
  }

  /** A name inside a module, or directly inside a class or function. */
  member(owner: Definition, name: string): Definition | undefined {
    if (isModule(owner)) return this.#moduleMember(owner.name.slice(0, -1), name);
    if (!owner.site) return { name: `${owner.name}.${name}` };
    const { module, scopes, binding } = owner.site;
    const def =
      binding.kind === "class" ? binding.def : binding.kind === "function" && binding.defs.at(-1);
    return def ? this.inScope(module, [...scopes, def], name) : undefined;
  }

  byTypeName(name: TypeName): Definition | undefined {
    return cached(this.#byTypeName, name, () => {
      const [moduleName, qualname] = splitName(name);
      const module = this.loader.find(moduleName);
      return module && this.dotted(module, qualname);
    });
  }

  dotted(module: SourceModule, dotted: string): Definition | undefined {
    const [first = "", ...rest] = dotted.split(".");
    let found = this.topLevel(module, first);
    for (const part of rest) found = found && this.member(found, part);
    return found;
  }

  #moduleMember(moduleName: string, name: string): Definition | undefined {
    const module = this.loader.find(moduleName);
    const found = module && this.topLevel(module, name);
    if (found) return found;
    const submodule = moduleName ? `${moduleName}.${name}` : name;
    if (this.loader.find(submodule)) return { name: `${submodule}:` };
    return module ? undefined : { name: `${moduleName}:${name}` };
  }

  #throughStars(module: SourceModule, name: string): Definition | undefined {
    if (name.startsWith("_") && !module.isStub) return undefined;
    for (const source of this.bindings(module).starImports) {
      const exporter = this.loader.find(source);
      const found = exporter && this.topLevel(exporter, name);
      if (!found) continue;
      if (exporter.origin === "stdlib" || (this.allList(exporter)?.includes(name) ?? true))
        return found;
    }
    return undefined;
  }

  /** The module's `__all__`; nothing where it has none, or computes it. */
  allList(module: SourceModule): readonly string[] | undefined {
    if (!this.#allLists.has(module)) {
      this.#allLists.set(module, undefined); // reading the list may look up names
      this.#allLists.set(module, allListOf(this, module));
    }
    return this.#allLists.get(module);
  }

  /** Whether `__all__` surely has the name; nothing where the module has no such list. */
  isInAllList(module: SourceModule, name: string): boolean | undefined {
    if (!scopeOf(module).binders.has("__all__")) return undefined;
    return this.allList(module)?.includes(name) ?? false;
  }
}
