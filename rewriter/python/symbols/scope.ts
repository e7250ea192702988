/** Which names a scope binds when it runs, and from where on each is sure to be bound. */

import { absoluteModule } from "../imports/module-names.ts";
import { cached } from "../memoize.ts";
import type { SourceModule } from "../source/module.ts";
import type { ClassDef, Expr, ExprOf, FunctionDef, Span, Stmt, StmtOf } from "../source/syntax.ts";
import { blocksOf, childExprs, exprsOf } from "../source/walk.ts";
import { dottedName } from "./conditions.ts";

export interface Imported {
  /** Absolute. For `import a.b`, which binds `a`, it is `a.b`. */
  readonly module: string;
  /** Absent in a plain `import`. */
  readonly name?: string;
  /** What reaches the imported thing: `a.b` for `import a.b`, else the bound name. */
  readonly path: string;
}

/** One arm of an `if`. */
export interface Branch {
  readonly test: Expr;
  readonly isTaken: boolean;
}

export interface Binder {
  readonly statement: Stmt;
  /** The arms that it stands in. */
  readonly branches: readonly Branch[];
  /** The name among an assignment's targets. */
  readonly target?: Expr;
  readonly imported?: Imported;
  /** Under `if TYPE_CHECKING`. */
  readonly forCheckers: boolean;
}

export function isCheckerBlock(statement: Stmt): statement is StmtOf<"if"> {
  if (statement.kind !== "if") return false;
  return /(^|\.)_?TYPE_CHECKING$|^MYPY$|^False$/.test(testText(statement.test));
}

function testText(test: Expr): string {
  return test.kind === "constant" ? test.value : (dottedName(test) ?? "");
}

export class Scope {
  /** The statement that binds the parameters. */
  readonly owner?: ClassDef | FunctionDef;
  readonly binders = new Map<string, Binder[]>();
  readonly starImports: (Binder & { readonly imported: Imported })[] = [];
  /** Declared `global` or `nonlocal`. */
  readonly outerNames = new Set<string>();
  readonly #certain = new Map<string, Span[]>();
  readonly #module: SourceModule;
  readonly #hasWalrus: boolean;
  #branches: readonly Branch[] = [];

  constructor(module: SourceModule, owner?: ClassDef | FunctionDef) {
    this.#module = module;
    this.owner = owner;
    this.#hasWalrus = module.text.slice(owner?.start, owner?.end).includes(":=");
    if (owner?.kind === "function") {
      for (const { name } of owner.parameters) this.#bind(name, owner, false);
    }
    this.#readBlock((owner ?? module).body, false, owner?.end ?? Number.POSITIVE_INFINITY);
    for (const name of this.outerNames) if (owner) this.binders.delete(name);
  }

  /** Whether every path to this offset binds the name, or imports the dotted path. */
  isBoundAt(name: string, offset: number): boolean {
    if (this.binders.get(name)?.some(({ statement }) => statement.kind === "delete")) return false;
    return (
      this.#certain.get(name)?.some(({ start, end }) => start <= offset && offset <= end) ?? false
    );
  }

  #bind(name: string, statement: Stmt, forCheckers: boolean, how?: Partial<Binder>): string {
    const binder = { statement, forCheckers, branches: this.#branches, ...how };
    cached(this.binders, name, () => []).push(binder);
    return name;
  }

  /** The names that the block is sure to bind; nothing if it never reaches its end. */
  #readBlock(block: readonly Stmt[], forCheckers: boolean, end = block.at(-1)?.end ?? 0) {
    const bound: string[] = [];
    for (const statement of block) {
      for (const name of this.#read(statement, forCheckers)) {
        bound.push(name);
        cached(this.#certain, name, () => []).push({ start: statement.end, end });
      }
    }
    const last = block.at(-1)?.kind;
    return last === "raise" || last === "return" ? undefined : bound;
  }

  #read(statement: Stmt, forCheckers: boolean): string[] {
    const bind = (name: string, how?: Partial<Binder>) =>
      this.#bind(name, statement, forCheckers, how);
    const read = (block: readonly Stmt[]) => this.#readBlock(block, forCheckers);
    if (this.#hasWalrus) for (const name of exprsOf(statement).flatMap(walrusNames)) bind(name);
    switch (statement.kind) {
      case "class":
      case "function":
      case "type-alias":
        return [bind(statement.name)];
      case "assign": {
        const names = statement.targets
          .flatMap(namesInTarget)
          .map((target) => bind(target.id, { target }));
        return statement.value ? names : [];
      }
      case "import":
        return statement.names.flatMap(({ name, alias }) => {
          const path = alias ?? name;
          return [bind(path.split(".")[0] ?? path, { imported: { module: name, path } }), path];
        });
      case "import-from": {
        const module = absoluteModule(this.#module, statement.level, statement.module);
        return statement.names.map(({ name, alias }) => {
          const imported = { module, name, path: alias ?? name };
          if (name !== "*") return bind(imported.path, { imported });
          this.starImports.push({ statement, forCheckers, branches: this.#branches, imported });
          return `${module}.*`;
        });
      }
      case "global":
      case "nonlocal":
        for (const name of statement.names) this.outerNames.add(name);
        return [];
      case "if": {
        const isGuard = isCheckerBlock(statement);
        const outer = this.#branches;
        this.#branches = [...outer, { test: statement.test, isTaken: true }];
        const body = this.#readBlock(statement.body, forCheckers || isGuard);
        this.#branches = [...outer, { test: statement.test, isTaken: false }];
        const otherwise = read(statement.otherwise);
        this.#branches = outer;
        // What `else` binds after `if TYPE_CHECKING` is a placeholder, and not the type.
        return isGuard ? [] : common([body, otherwise]);
      }
      case "try": {
        const body = read([...statement.body, ...statement.otherwise]);
        for (const { name } of statement.handlers) if (name) bind(name);
        const handlers = statement.handlers.map((handler) => read(handler.body));
        return [...common([body, ...handlers]), ...(read(statement.finally) ?? [])];
      }
      default:
        for (const name of otherTargets(statement)) bind(name);
        blocksOf(statement).forEach(read);
        return [];
    }
  }
}

function common(branches: readonly (string[] | undefined)[]): string[] {
  const [first = [], ...rest] = branches.filter((names) => names !== undefined);
  return first.filter((name) => rest.every((names) => names.includes(name)));
}

function otherTargets(statement: Stmt): readonly string[] {
  switch (statement.kind) {
    case "for":
    case "augmented":
      return targetNames(statement.target);
    case "delete":
      return statement.targets.flatMap(targetNames);
    case "with":
      return statement.items.flatMap(({ target }) => (target ? targetNames(target) : []));
    case "match":
      return statement.cases.flatMap(({ captures }) => captures);
    default:
      return [];
  }
}

function namesInTarget(target: Expr): ExprOf<"name">[] {
  if (target.kind === "name") return [target];
  if (target.kind === "starred") return namesInTarget(target.value);
  return target.kind === "tuple" || target.kind === "list"
    ? target.items.flatMap(namesInTarget)
    : [];
}

export function targetNames(target: Expr): string[] {
  return namesInTarget(target).map(({ id }) => id);
}

function walrusNames(expr: Expr): string[] {
  const inner = expr.kind === "lambda" ? [] : childExprs(expr).flatMap(walrusNames);
  return expr.kind === "walrus" ? [expr.id, ...inner] : inner;
}

const scopes = new WeakMap<object, Scope>();

export function scopeOf(module: SourceModule, owner?: ClassDef | FunctionDef): Scope {
  return cached(scopes, owner ?? module, () => new Scope(module, owner));
}
