import type { SourceModule } from "../source/module.ts";
import type { Expr } from "../source/syntax.ts";
import { dottedName } from "./conditions.ts";
import { statementsIn } from "./instance-attributes.ts";

interface Resolver {
  ofExpr(
    module: SourceModule,
    scopes: [],
    expr: Expr,
  ): { name: string; site?: { module: SourceModule } } | undefined;
}

function stringIn(expr: Expr): string[] | undefined {
  const isString = expr.kind === "constant" && (expr.type === "str" || expr.type === "unicode");
  return isString ? [expr.value] : undefined;
}

/** The module's `__all__`; nothing where it has none, or computes it. */
export function allListOf(
  known: Resolver,
  module: SourceModule,
  outer: readonly SourceModule[] = [],
): string[] | undefined {
  if (outer.includes(module)) return undefined;
  let names: string[] | undefined;

  const listIn = (expr: Expr): string[] | undefined => {
    if (dottedName(expr) === "__all__") return names;
    if (expr.kind === "binary" && expr.operator === "+") return joined([expr.left, expr.right]);
    if (expr.kind === "list" || expr.kind === "tuple") return joined(expr.items);
    if (expr.kind === "starred") return listIn(expr.value);
    if (expr.kind === "constant") return stringIn(expr);
    if (expr.kind === "call") {
      const {
        callee,
        arguments: [first],
      } = expr;
      if (callee.kind === "attribute" && callee.name === "split" && !first)
        return stringIn(callee.value)?.[0]?.trim().split(/\s+/);
      return /^(list|tuple|sorted)$/.test(dottedName(callee) ?? "") && first
        ? listIn(first.value)
        : undefined;
    }
    const found = known.ofExpr(module, [], expr);
    const home = found?.name.endsWith(":__all__") ? found.site?.module : undefined;
    return home && allListOf(known, home, [...outer, module]);
  };
  const joined = (exprs: readonly Expr[]) => {
    const parts = exprs.map(listIn);
    return parts.includes(undefined) ? undefined : parts.flatMap((part) => part ?? []);
  };

  for (const statement of statementsIn(module.body)) {
    if (
      statement.kind === "assign" &&
      statement.targets.some((it) => dottedName(it) === "__all__")
    ) {
      const given = statement.value && listIn(statement.value);
      // Either branch of a condition may be the one that runs.
      names = given && names && !module.body.includes(statement) ? [...names, ...given] : given;
    } else if (statement.kind === "function") {
      // A decorator such as `@export` adds to the list.
      if (
        /\b__all__(\.(append|extend)|\s*\+=)/.test(
          module.text.slice(statement.start, statement.end),
        )
      )
        return undefined;
    } else if (statement.kind === "augmented" && dottedName(statement.target) === "__all__") {
      names = joined([statement.target, statement.value]);
    } else if (statement.kind === "expression" && statement.value.kind === "call") {
      const method = /^__all__\.(\w+)$/.exec(dottedName(statement.value.callee) ?? "")?.[1];
      if (!method || method === "sort") continue;
      const given = joined(statement.value.arguments.map(({ value }) => value));
      if (!given || !names) names = undefined;
      else
        names =
          method === "remove"
            ? names.filter((name) => !given.includes(name))
            : [...names, ...given];
    }
  }
  return names && [...new Set(names)];
}
