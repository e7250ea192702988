/**
 * The dotted names by which hooks are looked up. A thing has several: where it is defined, and
 * each package above that re-exports it. So a plugin need not know a library's inner layout.
 */
import { cached } from "../python/memoize.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { ClassDef, Expr } from "../python/source/syntax.ts";
import { type Definition, isModule, type Scopes, type Site } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { splitName, type TypeName } from "../types/term.ts";
import { alternatives } from "../types/transform.ts";

/** `*.get` is the method `get` of an object whose class the source does not tell. */
export const UNKNOWN_OWNER = "*";

export function dotted(name: TypeName): string {
  return name.replace(/:$/, "").replace(":", ".");
}

export class FullNames {
  readonly #symbols: Symbols;
  readonly #exprs = new WeakMap<Expr, readonly string[]>();
  readonly #definitions = new Map<string, Definition | undefined>();
  readonly #spellings = new Map<TypeName, readonly string[]>();

  constructor(symbols: Symbols) {
    this.#symbols = symbols;
  }

  ofName(name: TypeName): readonly string[] {
    return cached(this.#spellings, name, () => {
      const { names } = this.#symbols;
      const [module, qualname] = splitName(name);
      const parts = module.split(".");
      const defined = names.byTypeName(name)?.name ?? name;
      const exports = parts
        .map((_, index) => `${parts.slice(0, index).join(".")}:${qualname}`)
        .slice(1)
        .filter((other) => names.byTypeName(other)?.name === defined);
      return [...new Set([name, defined, ...exports].map(dotted))];
    });
  }

  /** A class and its ancestors. */
  ofClass(name: TypeName): string[] {
    return this.#symbols.classes.lineage(name).flatMap((ancestor) => this.ofName(ancestor));
  }

  /** A call, and a variable that holds its result, go by the names of the callee. */
  ofExpr(module: SourceModule, scopes: Scopes, expr: Expr): readonly string[] {
    return cached(this.#exprs, expr, () => {
      this.#exprs.set(expr, []); // ends `a = b; b = a`
      return [...new Set(this.#ofNewExpr(module, scopes, expr))];
    });
  }

  #ofNewExpr(module: SourceModule, scopes: Scopes, expr: Expr): readonly string[] {
    if (expr.kind === "subscript") return this.ofExpr(module, scopes, expr.value);
    if (expr.kind === "call") {
      const callee = this.ofExpr(module, scopes, expr.callee);
      const wrapped = callee.includes("functools.partial") ? expr.arguments[0] : undefined;
      return wrapped ? this.ofExpr(module, scopes, wrapped.value) : callee;
    }
    if (expr.kind === "name") {
      const parameter = this.#ofParameter(module, scopes, expr.id);
      if (parameter) return parameter;
    }
    const definition = this.#symbols.names.ofExpr(module, scopes, expr);
    const own = definition ? this.#ofDefinition(definition) : [];
    if (expr.kind === "name") return [...own, ...this.#asImported(module, expr.id)];
    if (expr.kind !== "attribute") return [];
    const members = this.ofOwner(module, scopes, expr.value).map(
      (owner) => `${owner}.${expr.name}`,
    );
    return [...own, ...members, ...this.#ofStored(module, scopes, expr)];
  }

  /** Decorators, bases and the metaclass. */
  ofMakers(module: SourceModule, scopes: Scopes, def: ClassDef): (readonly string[])[] {
    const named = def.arguments.filter(({ name }) => !name || name === "metaclass");
    const exprs = [...def.decorators, ...named.map(({ value }) => value)];
    return exprs.map((expr) => this.ofExpr(module, scopes, expr));
  }

  /** The names of an object whose attribute is taken. */
  ofOwner(module: SourceModule, scopes: Scopes, owner: Expr): readonly string[] {
    const names = this.ofExpr(module, scopes, owner);
    const definition = this.#symbols.names.ofExpr(module, scopes, owner);
    const site = definition?.site;
    if (site?.binding.kind === "function") {
      const decorators = site.binding.defs.flatMap((def) => def.decorators);
      return [...names, ...decorators.flatMap((it) => this.#at(site, it))];
    }
    const isPlain = (definition && isModule(definition)) || site?.binding.kind === "class";
    if (isPlain) return names;
    // `a.b.c` is worth a name only where `a.b` is defined somewhere, or lies in a missing library.
    const owners = names.filter((name) => this.#mayOwn(name));
    return this.#hasKnownClass(owners) ? owners : [...owners, UNKNOWN_OWNER];
  }

  #mayOwn(name: string): boolean {
    const [top = name] = name.split(".", 1);
    if (top === UNKNOWN_OWNER) return false;
    return !this.#symbols.module(top) || this.definitionOf(name) !== undefined;
  }

  #hasKnownClass(names: readonly string[]): boolean {
    return names.some((name) => this.definitionOf(name)?.site?.binding.kind === "class");
  }

  /** What a full name leads to, wherever the module's part of it ends. */
  definitionOf(fullName: string): Definition | undefined {
    return cached(this.#definitions, fullName, () => this.#find(fullName));
  }

  #find(fullName: string): Definition | undefined {
    const parts = fullName.split(".");
    if (parts[0] === UNKNOWN_OWNER) return undefined;
    for (let cut = parts.length - 1; cut > 0; cut--) {
      const name = `${parts.slice(0, cut).join(".")}:${parts.slice(cut).join(".")}`;
      const found = this.#symbols.names.byTypeName(name);
      if (found) return found;
    }
    return undefined;
  }

  #ofDefinition({ name, site }: Definition): string[] {
    if (name.endsWith(":")) return [dotted(name)];
    if (site?.binding.kind === "class") return this.ofClass(name);
    if (site?.binding.kind !== "variable") return [...this.ofName(name)];
    const sources = site.binding.statements.flatMap(({ annotation, value }) => [
      ...(annotation ? this.#ofAnnotation(site.module, site.scopes, annotation.expr) : []),
      ...(value ? this.#at(site, value) : []),
    ]);
    return [...this.ofName(name), ...sources];
  }

  #at(site: Site, expr: Expr): readonly string[] {
    return this.ofExpr(site.module, site.scopes, expr);
  }

  #ofAnnotation(module: SourceModule, scopes: Scopes, expr: Expr): string[] {
    return alternatives(this.#symbols.typeOf(module, expr, scopes)).flatMap((term) =>
      term.kind === "instance" ? this.ofClass(term.name) : [],
    );
  }

  /** Undefined where the name is no parameter. A receiver goes by its class. */
  #ofParameter(module: SourceModule, scopes: Scopes, id: string) {
    const index = scopes.findLastIndex(
      (scope) => scope.kind === "function" && scope.parameters.some(({ name }) => name === id),
    );
    const def = scopes[index];
    if (def?.kind !== "function") return undefined;
    const outer = scopes.slice(0, index);
    const owner = outer.at(-1);
    const parameter = def.parameters.find(({ name }) => name === id);
    if (owner?.kind === "class" && parameter === def.parameters[0])
      return this.ofClass(`${module.name}:${owner.qualname}`);
    if (parameter?.annotation) return this.#ofAnnotation(module, outer, parameter.annotation.expr);
    return parameter?.default ? this.ofExpr(module, outer, parameter.default) : [];
  }

  /** `self.router`, by what the class's methods assign to it. */
  #ofStored(module: SourceModule, scopes: Scopes, expr: Expr): string[] {
    if (expr.kind !== "attribute" || expr.value.kind !== "name") return [];
    const { classes } = this.#symbols;
    return this.ofExpr(module, scopes, expr.value).flatMap((owner) => {
      const definition = this.definitionOf(owner);
      const info = definition?.site?.module.origin === "project" && classes.info(definition.name);
      if (!info) return [];
      return (classes.stores(info).get(expr.name) ?? []).flatMap(({ method, statement }) =>
        statement.value ? this.ofExpr(info.module, [...info.scopes, method], statement.value) : [],
      );
    });
  }

  /** `attrs.define` is defined in `attr._next_gen`, which no package above it tells. */
  #asImported(module: SourceModule, id: string): string[] {
    const binding = this.#symbols.names.bindings(module).names.get(id);
    if (binding?.kind !== "import") return [];
    return [binding.name ? `${binding.module}.${binding.name}` : binding.module];
  }
}
