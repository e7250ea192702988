import type { ParsedText } from "../../rewriter/python/source/module.ts";
import type { Annotation, Expr, Stmt } from "../../rewriter/python/source/syntax.ts";
import { blocksOf, childExprs, exprsOf } from "../../rewriter/python/source/walk.ts";

function annotationsOf(statement: Stmt): (Annotation | undefined)[] {
  if (statement.kind === "assign") return [statement.annotation];
  if (statement.kind !== "function") return [];
  return [statement.returns, ...statement.parameters.map(({ annotation }) => annotation)];
}

/** Our tree in the form that reference_tree.py gives Python's. */
export function spansOf({ body }: ParsedText): string[] {
  const found: string[] = [];
  const visitExpr = (expr: Expr): void => {
    // Python has one node for a whole chain of `and`; the operands still tell the grouping.
    if (expr.kind !== "boolean") found.push(`${expr.kind} ${expr.start} ${expr.end}`);
    childExprs(expr).forEach(visitExpr);
  };
  const visit = (statement: Stmt): void => {
    const blocks = blocksOf(statement);
    found.push(`${statement.kind} ${startOf(statement)} ${blocks.length ? 0 : statement.end}`);
    if (statement.kind === "match") {
      visitExpr(statement.subject);
      for (const { guard } of statement.cases) if (guard) visitExpr(guard);
    } else exprsOf(statement).forEach(visitExpr);
    for (const annotation of annotationsOf(statement))
      if (annotation?.form === "inline") visitExpr(annotation.expr);
    for (const block of blocks) block.forEach(visit);
  };
  body.forEach(visit);
  return found;
}

function startOf(statement: Stmt): number {
  if (statement.kind === "class") return 0;
  return statement.kind === "function" ? statement.header.start : statement.start;
}

/** The entries that only one side has, with the text that they cover. */
export function differences(text: string, ours: string[], theirs: string[]): string[] {
  const only = (side: string, entries: string[], others: Set<string>) =>
    entries
      .filter((entry) => !others.has(entry))
      .map((entry) => {
        const [kind, start, end] = entry.split(" ");
        return `${side}: ${kind} ${JSON.stringify(text.slice(Number(start), Number(end) || Number(start) + 20).slice(0, 80))}`;
      });
  return [...only("ours", ours, new Set(theirs)), ...only("Python's", theirs, new Set(ours))];
}
