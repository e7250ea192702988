/** The ways in which a place can already name a class. */

import { isWithin, topPackage } from "../../python/imports/module-names.ts";
import { cached } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { ClassDef, FunctionDef } from "../../python/source/syntax.ts";
import { type Binder, type Imported, scopeOf } from "../../python/symbols/scope.ts";
import { splitName, type TypeName } from "../../types/term.ts";
import type { RenderContext } from "./context.ts";
import { declaresTypeParameter, executedUpTo, ownerOf, type Place } from "./place.ts";
import { headOf } from "./public-names.ts";

/** A class, alias or special form to be named. */
export interface Importable {
  /** Where it is defined. */
  readonly name: TypeName;
  /** The names that lead to it, best first. */
  readonly importPaths: readonly TypeName[];
}

export interface Access {
  readonly text: string;
  readonly importPath: TypeName;
  /** Whether looking it up at the place surely finds the thing. */
  readonly isBound: boolean;
  /** It goes through a module, as `t.Any` does. */
  readonly isQualified?: boolean;
}

type ImportedAccess = Omit<Access, "isBound">;

type Owner = ClassDef | FunctionDef | undefined;

export class ExistingNames {
  readonly #context: RenderContext;
  readonly #module: SourceModule;
  readonly #accesses = new Map<string, readonly ImportedAccess[]>();

  constructor(context: RenderContext, module: SourceModule) {
    this.#context = context;
    this.#module = module;
  }

  /** For something that this module defines. Nothing if it is hidden, or local to another function. */
  own(name: TypeName, place: Place): Access | undefined {
    const parts = splitName(name)[1]
      .split(".")
      .filter((part) => part !== "<locals>");
    const enclosing = place.scopes.filter((scope) =>
      parts.join(".").startsWith(`${scope.qualname}.`),
    );
    const site = this.#context.symbols.names.byTypeName(
      `${this.#module.name}:${parts.join(".")}`,
    )?.site;
    const local = site?.scopes.findLast((scope) => scope.kind === "function");
    const owner = local && enclosing.find((scope) => scope.qualname === local.qualname);
    if (local && !owner) return undefined;
    if (
      !site &&
      !enclosing.length &&
      (parts.length > 1 || !scopeOf(this.#module).binders.has(parts[0] ?? ""))
    )
      return undefined;

    const from = (scope: Owner): Access | undefined => {
      const path = parts.slice(scope?.qualname.split(".").length ?? 0);
      const head = path[0] ?? "";
      if (ownerOf(this.#module, place, head) !== scope) return undefined;
      if (scope && declaresTypeParameter(scope, head)) return undefined;
      return {
        text: path.join("."),
        importPath: name,
        isBound: this.isBound(place, path.join(".")),
      };
    };
    const innermost = enclosing.at(-1);
    const sibling = innermost?.kind === "class" && place.isEvaluated ? from(innermost) : undefined;
    return sibling?.isBound ? sibling : from(owner);
  }

  /** Through the imports that are there: bare names first. */
  imported({ name, importPaths }: Importable, place: Place): Access[] {
    const found: Access[] = [];
    for (const owner of [...place.scopes.toReversed(), undefined]) {
      for (const access of this.#importsOf(owner, importPaths)) {
        if (ownerOf(this.#module, place, headOf(access.text)) !== owner) continue;
        const exists =
          !access.isQualified || this.#context.publicNames.existsAtRunTime(name, access.importPath);
        found.push({ ...access, isBound: exists && this.isBound(place, access.text) });
      }
    }
    found.push(...this.#unimported(importPaths, place));
    const rank = ({ importPath, isQualified }: Access) =>
      (isQualified ? importPaths.length : 0) + importPaths.indexOf(importPath);
    return found.sort((a, b) => rank(a) - rank(b));
  }

  /** Whether evaluating a dotted name at the place surely finds what a checker takes it for. */
  isBound(place: Place, dotted: string): boolean {
    const module = this.#module;
    const head = headOf(dotted);
    // Inside a class, Python would look for `_Class__name` instead.
    if (
      /(^|\.)__\w*[^_.]_?(\.|$)/.test(dotted) &&
      place.scopes.some(({ kind }) => kind === "class")
    )
      return false;
    const owner = ownerOf(module, place, head);
    if (owner && declaresTypeParameter(owner, head)) return true;
    if (owner && place.mustResolve && !place.isEvaluated) return false;
    const scope = scopeOf(module, owner);
    const offset = executedUpTo(place, owner);
    const binders = scope.binders.get(head);
    if (!binders)
      return (
        this.#star(head, offset) === true || this.#context.symbols.names.builtin(head) !== undefined
      );
    const areTypes = binders.every(
      ({ imported, statement }) => imported || statement.kind === "class",
    );
    if (!scope.isBoundAt(head, offset) || (binders.length > 1 && !areTypes)) return false;
    const imports = binders.flatMap(({ imported }) => imported ?? []);
    if (!imports.length || dotted === head) return true;
    // `import a` does not bind `a.b`, and a module that imports this one may be only half run.
    const nearest = imports
      .filter(({ path }) => isWithin(dotted, path))
      .sort((a, b) => b.path.length - a.path.length)[0];
    if (nearest && !scope.isBoundAt(nearest.path, offset)) return false;
    return this.#isLoaded(nearest ?? { module: head, path: head }, dotted);
  }

  /** The ways that one scope's imports offer, wherever in it they are asked for. */
  #importsOf(owner: Owner, importPaths: readonly TypeName[]): readonly ImportedAccess[] {
    const key = `${owner?.start} ${importPaths.join(" ")}`;
    return cached(this.#accesses, key, () => {
      const accesses = [...scopeOf(this.#module, owner).binders.values()].flatMap((binders) => {
        const found = binders.flatMap(
          ({ imported }) => (imported && this.#through(imported, importPaths)) ?? [],
        );
        return found.length && isRebound(this.#module, owner, binders) ? [] : found;
      });
      // With both `import typing` and `import typing as t`, the one in more use.
      const uses = ({ text }: ImportedAccess) =>
        this.#module.text.split(new RegExp(`\\b${headOf(text)}\\.`)).length;
      return accesses.toSorted((a, b) => uses(b) - uses(a));
    });
  }

  #isLoaded(imported: Imported, dotted: string): boolean {
    const { symbols, graph } = this.#context;
    const source = imported.name ? `${imported.module}.${imported.name}` : imported.module;
    const top = symbols.module(topPackage(source));
    if ((top && top.origin !== "project") || !symbols.module(source)) return true;
    const next = headOf(dotted.slice(imported.path.length + 1));
    const loaded = symbols.module(source);
    if (
      loaded &&
      !loaded.isStub &&
      !scopeOf(loaded).isBoundAt(next, loaded.text.length) &&
      scopeOf(loaded).binders.has(next)
    )
      return false;
    // While `a.b` runs, `a` does not have the attribute `b` yet.
    const subpackage = imported.path.split(".").slice(0, 2).join(".");
    if (imported.path.includes(".") && isWithin(this.#module.name, subpackage)) return false;
    return !graph.isCycle(this.#module, source);
  }

  #through(imported: Imported, importPaths: readonly TypeName[]): ImportedAccess | undefined {
    const { symbols } = this.#context;
    const whole = imported.name ? `${imported.module}.${imported.name}` : imported.module;
    for (const importPath of importPaths) {
      const [module, qualname] = splitName(importPath);
      const head = headOf(qualname);
      if (module === whole)
        return { text: `${imported.path}.${qualname}`, importPath, isQualified: true };
      // `import os.path` also binds `os`.
      if (!imported.name && imported.path === whole && isWithin(whole, module))
        return { text: `${module}.${qualname}`, importPath, isQualified: true };
      if (imported.name === head && imported.module === module)
        return { text: imported.path + qualname.slice(head.length), importPath };
    }
    // A project's own `compat` module may pass the name on.
    for (const importPath of importPaths) {
      const [module, qualname] = splitName(importPath);
      const head = headOf(qualname);
      if (imported.name !== head || symbols.module(imported.module)?.origin === "stdlib") continue;
      const meaning = symbols.names.byTypeName(`${imported.module}:${head}`)?.name;
      if (
        meaning &&
        meaning === (symbols.names.byTypeName(`${module}:${head}`)?.name ?? `${module}:${head}`)
      )
        return { text: imported.path + qualname.slice(head.length), importPath };
    }
    return undefined;
  }

  /** Builtins, and names that a star import of their own module brings. */
  #unimported(importPaths: readonly TypeName[], place: Place): Access[] {
    const { binders, starImports } = scopeOf(this.#module);
    return importPaths.flatMap((importPath) => {
      const [module, text] = splitName(importPath);
      const head = headOf(text);
      if (binders.has(head) || ownerOf(this.#module, place, head)) return [];
      const starred = this.#star(head, executedUpTo(place));
      if (module === "builtins")
        return starred === undefined ? [{ text, importPath, isBound: true }] : [];
      const isFromHome = starImports.some(({ imported }) => imported.module === module);
      const { symbols } = this.#context;
      if (!isFromHome || starred === undefined) return [];
      const isSame =
        symbols.resolve(this.#module, text) === symbols.names.byTypeName(importPath)?.name;
      return isSame ? [{ text, importPath, isBound: starred }] : [];
    });
  }

  /** Nothing if no star import brings the name; otherwise whether one has by this offset. */
  #star(name: string, offset: number): boolean | undefined {
    const { symbols, graph } = this.#context;
    const scope = scopeOf(this.#module);
    const suppliers = scope.starImports.flatMap(({ imported }) => {
      const source = symbols.module(imported.module);
      if (!source || !(symbols.names.isInAllList(source, name) ?? !name.startsWith("_"))) return [];
      const meaning = symbols.resolve(source, name);
      return meaning && meaning !== `builtins:${name}` ? [source] : [];
    });
    if (!suppliers.length) return undefined;
    return suppliers.some(
      (source) =>
        scope.isBoundAt(`${source.name}.*`, offset) &&
        (source.origin === "stdlib" || scopeOf(source).isBoundAt(name, source.text.length)) &&
        !graph.isCycle(this.#module, source.name),
    );
  }
}

/** Whether the name is given another meaning outright, and not just as a fallback. */
function isRebound(module: SourceModule, owner: Owner, binders: readonly Binder[]): boolean {
  if (binders.length === 1) return false;
  const { body } = owner ?? module;
  const meaningOf = ({ imported }: Binder) =>
    imported &&
    (imported.name ? `${imported.module}:${imported.name}` : topPackage(imported.module));
  const meanings = new Set(binders.map(meaningOf));
  const isOutright = ({ statement }: Binder) => statement === owner || body.includes(statement);
  return meanings.size > 1 && binders.some(isOutright);
}
