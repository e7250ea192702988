/** Every place where a scope gives one of its names a value. */
import type { Expr, Stmt } from "../../python/source/syntax.ts";
import { childExprs, exprsOf } from "../../python/source/walk.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";

export interface Store {
  readonly statement: Stmt;
  readonly value: Expr | undefined;
  /** False where the name takes an item or another part of the value. */
  readonly isWhole: boolean;
}

const known = new WeakMap<readonly Stmt[], Map<string, Store[]>>();

/** In source order. The variables of comprehensions count as the scope's own. */
export function storesIn(body: readonly Stmt[]): ReadonlyMap<string, readonly Store[]> {
  let stores = known.get(body);
  if (!stores) {
    stores = new Map();
    const statements = statementsIn(body);
    for (const statement of statements) collect(statement, stores);
    for (const statement of statements) {
      if (statement.kind === "global" || statement.kind === "nonlocal")
        for (const name of statement.names) stores.delete(name);
    }
    known.set(body, stores);
  }
  return stores;
}

function collect(statement: Stmt, stores: Map<string, Store[]>): void {
  const add = (name: string, value: Expr | undefined, isWhole: boolean) =>
    stores.set(name, [...(stores.get(name) ?? []), { statement, value, isWhole }]);
  const bind = (target: Expr, value: Expr | undefined, isWhole: boolean): void => {
    if (target.kind === "name") add(target.id, value, isWhole);
    else if (target.kind === "starred") bind(target.value, value, false);
    else if (target.kind === "tuple" || target.kind === "list") {
      const isPaired =
        isWhole && value?.kind === "tuple" && value.items.length === target.items.length;
      for (const [index, item] of target.items.entries())
        bind(item, isPaired ? value.items[index] : value, isPaired);
    }
  };
  const search = (expr: Expr): void => {
    if (expr.kind === "walrus") add(expr.id, expr.value, true);
    if (expr.kind === "comprehension")
      for (const { target, source } of expr.clauses) bind(target, source, false);
    childExprs(expr).forEach(search);
  };

  if (statement.kind === "assign")
    for (const target of statement.targets) bind(target, statement.value, true);
  else if (statement.kind === "augmented") bind(statement.target, statement.value, false);
  else if (statement.kind === "for") bind(statement.target, statement.source, false);
  else if (statement.kind === "with") {
    for (const { target, context } of statement.items) if (target) bind(target, context, false);
  } else if (statement.kind === "match") {
    for (const name of statement.cases.flatMap(({ captures }) => captures))
      add(name, statement.subject, false);
  }
  exprsOf(statement).forEach(search);
}
