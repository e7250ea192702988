/** What a `case` clause's pattern binds and matches. */
import { child, type Node } from "./concrete.ts";
import type { ExpressionLowering } from "./lower-expressions.ts";
import type { Expr } from "./syntax.ts";

/** Without `as` and grouping parentheses. */
function core(node: Node): Node {
  if (node.type === "case_pattern" && node.children.length === 1) return core(child(node, 0));
  if (node.type === "as_pattern") return core(child(node, 0));
  return node.type === "tuple_pattern" && node.children.length === 3 ? core(child(node, 1)) : node;
}

function alternatives(pattern: Node): Node[] {
  const node = core(pattern);
  if (node.type !== "union_pattern") return [node];
  return node.children.filter(({ type }) => type !== "|").flatMap(alternatives);
}

/** `True`, `False` and `None` reach the grammar as names. */
function isCapture(node: Node, lowering: ExpressionLowering): boolean {
  return node.children.length <= 1 && !["True", "False", "None"].includes(lowering.source(node));
}

export function matchesAll(pattern: Node, lowering: ExpressionLowering): boolean {
  return alternatives(pattern).some(
    (node) => node.type === "_" || (node.type === "dotted_name" && isCapture(node, lowering)),
  );
}

export function capturesOf(node: Node, lowering: ExpressionLowering): string[] {
  const { type, children } = node;
  if (type === "identifier") return [lowering.source(node)].filter((name) => name !== "_");
  if (type === "dotted_name" && !isCapture(node, lowering)) return [];
  const inner =
    type === "class_pattern" || type === "keyword_pattern" ? children.slice(1) : children;
  return [...new Set(inner.flatMap((part) => capturesOf(part, lowering)))];
}

export function classesOf(pattern: Node, lowering: ExpressionLowering): Expr[] {
  const options = alternatives(pattern);
  if (options.some(({ type }) => type !== "class_pattern")) return [];
  return options.map((option) => {
    const dotted = child(option, 0);
    let value = lowering.expr(child(dotted, 0));
    for (const part of dotted.children.slice(1)) {
      if (part.type === ".") continue;
      value = {
        kind: "attribute",
        start: value.start,
        end: part.end,
        value,
        name: lowering.source(part),
      };
    }
    return value;
  });
}
