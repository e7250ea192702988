/** Finds the syntax at a span. */
import type { SourceModule } from "./module.ts";
import type { ClassDef, Expr, FunctionDef, Span, Stmt } from "./syntax.ts";
import { blocksOf, childExprs, exprsOf } from "./walk.ts";

export interface Place {
  readonly module: SourceModule;
  readonly scopes: readonly (ClassDef | FunctionDef)[];
  /** The innermost one. For a span in a function's header, that function. */
  readonly statement: Stmt | undefined;
  /** The expressions that cover the span, innermost first. */
  readonly exprs: readonly Expr[];
}

export function placeOf(module: SourceModule, { start, end }: Span): Place {
  const holds = (span: Span) => span.start <= start && start < span.end;
  let scopes: Place["scopes"] = [];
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
export function functionsAround({ scopes }: Pick<Place, "scopes">): FunctionDef[] {
  return scopes.filter((scope) => scope.kind === "function").reverse();
}
