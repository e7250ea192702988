/** Mends the places where tree-sitter groups an expression otherwise than Python does. */
import { child, type Node } from "./concrete.ts";

function withChildren(node: Node, children: Node[]): Node {
  const start = children[0]?.start ?? node.start;
  return { type: node.type, start, end: children.at(-1)?.end ?? node.end, children };
}

/** The grammar binds a star to the first name of `*a.b()`. Gives what follows the star. */
export function withoutStar(node: Node, text: string): Node {
  const [first, ...rest] = node.children;
  if (!first) {
    // A bracket that was moved onto the star.
    const blanks = /(?:\s|\\|#.*)*/y;
    blanks.lastIndex = node.start + 1;
    blanks.test(text);
    return { ...node, start: blanks.lastIndex, end: blanks.lastIndex + 1 };
  }
  if (first.type === "*" || first.type === "~") return child(node, 1);
  return withChildren(node, [withoutStar(first, text), ...rest]);
}

/** `(x := a) if b else c` to `x := (a if b else c)`. */
export function liftWalrus(conditional: Node): Node {
  const [walrus = conditional, ...rest] = conditional.children;
  const value = withChildren(conditional, [child(walrus, 2), ...rest]);
  return withChildren(walrus, walrus.children.with(2, value));
}

/** `await (a ** b)` to `(await a) ** b`. */
export function liftPower(awaited: Node): Node {
  const power = child(awaited, 1);
  const base = withChildren(awaited, [child(awaited, 0), child(power, 0)]);
  return withChildren(power, power.children.with(0, base));
}

/** The grammar takes `as` for an operator, so in `a if b else c as d` it lies deep on the right. */
export function splitAlias(node: Node): [value: Node, alias?: Node] {
  if (node.type === "as_pattern") return [child(node, 0), child(node, 2)];
  const isGroup = node.type === "parenthesized_expression";
  const last = isGroup ? child(node, 1) : node.children.at(-1);
  if (!last) return [node];
  const [value, alias] = splitAlias(last);
  if (!alias) return [node];
  return [isGroup ? value : withChildren(node, node.children.with(-1, value)), alias];
}
