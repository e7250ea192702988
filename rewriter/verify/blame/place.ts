/** Finds the syntax that an error points at. */
import type { SourceModule } from "../../python/source/module.ts";
import type { Expr, FunctionDef, Span, Stmt } from "../../python/source/syntax.ts";
import { blocksOf, childExprs, exprsOf } from "../../python/source/walk.ts";
import type { Scopes } from "../../python/symbols/names.ts";

/** Where names are looked up. */
export interface Site {
  readonly module: SourceModule;
  readonly scopes: Scopes;
}

export interface Place extends Site {
  /** The innermost one. For an error in a function's header, that function. */
  readonly statement: Stmt | undefined;
  /** The expressions that cover the error, innermost first. */
  readonly exprs: readonly Expr[];
}

export function placeOf(module: SourceModule, { start, end }: Span): Place {
  const holds = (span: Span) => span.start <= start && start < span.end;
  let scopes: Scopes = [];
  let statement = module.body.find(holds);
  while (statement) {
    const inner: Stmt | undefined = blocksOf(statement).flat().find(holds);
    if (!inner) break;
    if (statement.kind === "function" || statement.kind === "class")
      scopes = [...scopes, statement];
    statement = inner;
  }
  const exprs: Expr[] = [];
  const covers = (expr: Expr) => holds(expr) && end <= expr.end;
  let expr = statement && exprsOf(statement).find(covers);
  for (; expr; expr = childExprs(expr).find(covers)) exprs.unshift(expr);
  return { module, scopes, statement, exprs };
}

/** Innermost first. */
export function functionsAround({ scopes }: Site): FunctionDef[] {
  return scopes.filter((scope) => scope.kind === "function").reverse();
}
