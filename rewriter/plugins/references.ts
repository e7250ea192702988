/** Finds where the project's code passes a named thing on, without parsing files that cannot. */

import { type ImportIndex, openReadable } from "../python/imports/index.ts";
import { cached, memoize } from "../python/memoize.ts";
import type { ModuleLoader, SourceModule } from "../python/source/module.ts";
import type { Expr, ExprOf } from "../python/source/syntax.ts";
import { childExprs, exprsOf, forEachStatement } from "../python/source/walk.ts";
import type { Scopes } from "../python/symbols/names.ts";

export interface Located<Kind extends Expr = Expr> {
  readonly module: SourceModule;
  readonly scopes: Scopes;
  readonly expr: Kind;
}

/** A name or attribute that is passed to a call, or that gets another name. */
export interface Reference extends Located {
  /** What is passed on is the result of calling it. */
  readonly isCalled: boolean;
  readonly to: { readonly callee: Expr } | { readonly name: string };
}

interface Index {
  readonly references: Map<string, Reference[]>;
  readonly calls: Located<ExprOf<"call">>[];
}

/** The commonest callees of all, which care nothing for annotations. */
const IGNORED_CALLEES = new Set(
  "isinstance issubclass super len str repr getattr hasattr print append join format".split(" "),
);

export function lastName(expr: Expr): string | undefined {
  if (expr.kind === "name") return expr.id;
  return expr.kind === "attribute" ? expr.name : undefined;
}

export class ReferenceIndex {
  readonly #loader: ModuleLoader;
  readonly #imports: ImportIndex;
  readonly #index = memoize(indexOf);
  readonly #keywords: RegExp;

  #words?: Map<string, string[]>;

  /** Unless some file's text has one of the `keywords`, no other file is searched for a name. */
  constructor(loader: ModuleLoader, imports: ImportIndex, keywords: RegExp) {
    this.#loader = loader;
    this.#imports = imports;
    this.#keywords = keywords;
  }

  /** `home` is searched even if it is not among the project's files. */
  of(name: string, home: SourceModule, isCalled: boolean): Reference[] {
    const modules = this.modulesWith(isCalled ? `${name}(` : name);
    return [...new Set([home, ...modules])]
      .flatMap((module) => this.#index(module).references.get(name) ?? [])
      .filter((reference) => reference.isCalled === isCalled);
  }

  callsIn(module: SourceModule): readonly Located<ExprOf<"call">>[] {
    return this.#index(module).calls;
  }

  /** `name(` where it is called, `"name` where it starts a string, else `name`. */
  modulesWith(word: string): SourceModule[] {
    return openReadable(this.#loader, this.#filesByWord().get(word) ?? []);
  }

  #filesByWord(): Map<string, string[]> {
    if (this.#words) return this.#words;
    this.#words = new Map();
    const imports = this.#imports;
    const hasKeyword = imports.files.some((file) => this.#keywords.test(imports.textOf(file)));
    for (const file of hasKeyword ? imports.files : []) {
      const words = imports
        .textOf(file)
        .replaceAll("'", '"')
        .match(/"?[\p{ID_Continue}]+\(?/gu);
      for (const word of new Set(words)) cached(this.#words, word, () => []).push(file);
    }
    return this.#words;
  }
}

function indexOf(module: SourceModule): Index {
  const index: Index = { references: new Map(), calls: [] };
  const aliases = new Map<string, string>();

  const pass = (scopes: Scopes, value: Expr, to: Reference["to"]): void => {
    const expr = value.kind === "call" ? value.callee : value;
    const name = lastName(expr);
    if (!name) return;
    const reference = { module, scopes, expr, to, isCalled: expr !== value };
    for (const key of new Set([name, aliases.get(name) ?? name]))
      cached(index.references, key, () => []).push(reference);
  };

  /** `pager: Pager = Depends()` and `Annotated[Pager, Depends()]` pass the class. */
  const passImplied = (scopes: Scopes, type: Expr | undefined, markers: readonly Expr[]): void => {
    for (const marker of markers) {
      if (type && marker.kind === "call" && marker.arguments.every(({ name }) => name))
        pass(scopes, type, { callee: marker.callee });
    }
  };

  const visitExpr = (scopes: Scopes, expr: Expr): void => {
    if (expr.kind === "call") {
      index.calls.push({ module, scopes, expr });
      if (!IGNORED_CALLEES.has(lastName(expr.callee) ?? ""))
        for (const { value } of expr.arguments) pass(scopes, value, { callee: expr.callee });
    } else if (expr.kind === "subscript" && expr.index.kind === "tuple") {
      passImplied(scopes, expr.index.items[0], expr.index.items.slice(1));
    }
    for (const child of childExprs(expr)) visitExpr(scopes, child);
  };

  forEachStatement(module.body, (statement, scopes) => {
    const exprs = new Set(exprsOf(statement));
    if (statement.kind === "import-from") {
      for (const { name, alias } of statement.names) if (alias) aliases.set(alias, name);
    } else if (statement.kind === "assign" && statement.value) {
      for (const target of statement.targets)
        if (target.kind === "name") pass(scopes, statement.value, { name: target.id });
    } else if (statement.kind === "function") {
      for (const { annotation, default: value } of statement.parameters) {
        if (annotation) exprs.add(annotation.expr);
        passImplied(scopes, annotation?.expr, value ? [value] : []);
      }
    } else if (statement.kind === "class") {
      for (const { name, value } of statement.arguments)
        if (!name) pass(scopes, value, { name: statement.name });
    }
    for (const expr of exprs) visitExpr(scopes, expr);
  });
  return index;
}
