/** Which names can be added to a module without changing what the program does. */

import { lazy, memoize } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { lastName } from "../../python/source/occurrences.ts";
import type { Expr } from "../../python/source/syntax.ts";
import { childExprs, exprsOf, forEachStatement } from "../../python/source/walk.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import type { TypeName } from "../../types/term.ts";
import type { RenderContext } from "./context.ts";
import { annotationsIn } from "./file-style.ts";
import { isSettingsModule } from "./listed-modules.ts";
import { ownerOf } from "./place.ts";

interface Usage {
  /** Names that code outside annotations looks up in the module, or declares `global`. */
  readonly globals: ReadonlySet<string>;
  /** The module goes through its own names, as in `__all__ = dir()`. */
  readonly listsItself: boolean;
}

function readUsage(module: SourceModule): Usage {
  const globals = new Set<string>();
  const annotations = new Set(annotationsIn(module.body).map(({ expr }) => expr));
  let listsItself = false;

  const visit = (expr: Expr, scopes: Scopes, parent?: Expr): void => {
    if (annotations.has(expr)) return;
    if (expr.kind === "name" && !globals.has(expr.id)) {
      if (!ownerOf(module, { scopes, offset: 0, isEvaluated: true }, expr.id)) globals.add(expr.id);
    } else if (expr.kind === "call") listsItself ||= listsModule(module, expr, scopes, parent);
    for (const child of childExprs(expr)) visit(child, scopes, expr);
  };
  forEachStatement(module.body, (statement, scopes) => {
    if (statement.kind === "global") for (const name of statement.names) globals.add(name);
    for (const expr of exprsOf(statement)) visit(expr, scopes);
  });
  return { globals, listsItself };
}

const LISTS = /^(dir|vars|(inspect\.)?getmembers)$/;
/** They take single names from the namespace that they are given. */
const LOOKS_UP =
  /^(exec\w*|eval|__import__|import_module|get_type_hints|format\w*|substitute|run\w*|timeit|Timer|FunctionType|ChainMap)$/;
const ITERATES = /^(items|keys|values|copy|iter\w+)$/;

function listsModule(
  module: SourceModule,
  call: Expr & { kind: "call" },
  scopes: Scopes,
  parent?: Expr,
): boolean {
  const callee = dottedName(call.callee) ?? "";
  const subject = call.arguments[0]?.value;
  if (subject)
    return (
      LISTS.test(callee) && module.text.slice(subject.start, subject.end).includes("[__name__]")
    );
  const isNamespace =
    callee === "globals" || (!scopes.length && /^(dir|vars|locals)$/.test(callee));
  if (!isNamespace) return false;
  if (parent?.kind === "attribute") return ITERATES.test(parent.name);
  if (parent?.kind === "call") return !LOOKS_UP.test(lastName(parent.callee) ?? "");
  return !parent || parent.kind === "comprehension";
}

const usageOf = memoize(readUsage);

/** Whether code of the module, outside annotations, looks the name up or declares it `global`. */
export function usesGlobal(module: SourceModule, name: string): boolean {
  return module.text.includes(name) && usageOf(module).globals.has(name);
}

function listsItself(module: SourceModule): boolean {
  return (
    /\b(globals|dir|vars|locals|getmembers)\(/.test(module.text) && usageOf(module).listsItself
  );
}

export class FreeNames {
  readonly #context: RenderContext;
  readonly #module: SourceModule;
  #importers?: readonly SourceModule[];

  constructor(context: RenderContext, module: SourceModule) {
    this.#context = context;
    this.#module = module;
  }

  readonly #listings = lazy(() =>
    (this.#module.isStub ? [] : [this.#module, ...this.#starImporters]).map((it) =>
      listsItself(it) || isSettingsModule(it) ? "names" : this.#context.listingOf(it),
    ),
  );

  /** Whether any new name would show up in what the program does, by its mere presence. */
  get isListed(): boolean {
    return this.#listings().includes("names");
  }

  /** Whether a newly imported class might. */
  get areClassesListed(): boolean {
    return this.#listings().some(Boolean);
  }

  /** `meaning` is the definition that the name would lead to, if it is an import. */
  has(name: string, meaning?: TypeName): boolean {
    const { symbols } = this.#context;
    const module = this.#module;
    const isBuiltin = !/^_[^_]/.test(name) && symbols.names.builtin(name);
    if (scopeOf(module).binders.has(name) || isBuiltin) return false;
    // In a package, the attribute of that name belongs to the submodule.
    if (module.isPackage && symbols.module(`${module.name}.${name}`)) return false;
    const affected = name.startsWith("_") ? [module] : [module, ...this.#starImporters];
    return affected.every((user) => {
      const { binders, starImports } = scopeOf(user);
      const known =
        binders.has(name) || starImports.length ? symbols.resolve(user, name) : undefined;
      if (known !== undefined) return known === meaning;
      if (user !== module && user.isPackage && symbols.module(`${user.name}.${name}`)) return false;
      return !binders.has(name) && !usesGlobal(user, name);
    });
  }

  get #starImporters(): readonly SourceModule[] {
    this.#importers ??= this.#module.isStub ? [] : this.#context.graph.starImporters(this.#module);
    return this.#importers;
  }
}
