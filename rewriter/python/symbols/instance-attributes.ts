import type { Assignment, ClassDef, Expr, FunctionDef, Stmt } from "../source/syntax.ts";
import { blocksOf, childExprs, exprsOf } from "../source/walk.ts";
import { dottedName } from "./conditions.ts";

/** An assignment to an attribute of a method's receiver. */
export interface AttributeStore {
  readonly method: FunctionDef;
  readonly statement: Assignment;
}

/** The last part of each decorator's name: `setter` for `@size.setter`, `wraps` for `@functools.wraps(f)`. */
export function decoratorNames(def: FunctionDef | ClassDef): string[] {
  return def.decorators.map((decorator) => {
    const name = dottedName(decorator.kind === "call" ? decorator.callee : decorator) ?? "";
    return name.slice(name.lastIndexOf(".") + 1);
  });
}

/** Every statement of a body, in source order, without entering nested definitions. */
export function statementsIn(body: readonly Stmt[], found: Stmt[] = []): Stmt[] {
  for (const statement of body) {
    found.push(statement);
    if (statement.kind === "function" || statement.kind === "class") continue;
    for (const block of blocksOf(statement)) statementsIn(block, found);
  }
  return found;
}

export function attributeStores(def: ClassDef): Map<string, AttributeStore[]> {
  const stores = new Map<string, AttributeStore[]>();
  for (const method of statementsIn(def.body)) {
    if (method.kind !== "function" || decoratorNames(method).includes("staticmethod")) continue;
    const receiver = method.parameters[0]?.name;
    const add = (target: Expr, statement: Assignment): void => {
      if (target.kind === "tuple") for (const item of target.items) add(item, statement);
      if (target.kind !== "attribute" || dottedName(target.value) !== receiver) return;
      stores.set(target.name, [...(stores.get(target.name) ?? []), { method, statement }]);
    };
    for (const statement of statementsIn(method.body)) {
      if (statement.kind === "assign")
        for (const target of statement.targets) add(target, statement);
    }
  }
  return stores;
}

/** Every expression of a function's own body, with those inside others. */
export function expressionsIn(def: FunctionDef): Expr[] {
  const below = (expr: Expr): Expr[] => [expr, ...childExprs(expr).flatMap(below)];
  return statementsIn(def.body).flatMap(exprsOf).flatMap(below);
}
