import type { SourceModule } from "../../source/module.ts";
import type { Expr } from "../../source/syntax.ts";
import { dottedName } from "../../symbols/conditions.ts";
import { statementsIn } from "../../symbols/instance-attributes.ts";
import type { Symbols } from "../../symbols/symbols.ts";
import { stringsIn } from "./reading.ts";

/** The module's `__all__`; nothing where it has none, or computes it. */
export function allListOf(
  symbols: Symbols,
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
    if (expr.kind === "constant") return stringsIn(expr);
    if (expr.kind === "call") {
      const {
        callee,
        arguments: [first],
      } = expr;
      if (callee.kind === "attribute" && callee.name === "split" && !first)
        return stringsIn(callee.value)?.[0]?.trim().split(/\s+/);
      return /^(list|tuple|sorted)$/.test(dottedName(callee) ?? "") && first
        ? listIn(first.value)
        : undefined;
    }
    const found = symbols.names.ofExpr(module, [], expr);
    const home = found?.name.endsWith(":__all__") ? found.site?.module : undefined;
    return home && allListOf(symbols, home, [...outer, module]);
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
      names = statement.value && listIn(statement.value);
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
