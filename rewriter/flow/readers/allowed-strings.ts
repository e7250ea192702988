import type { Expr, FunctionDef, Stmt } from "../../python/source/syntax.ts";
import type { Term } from "../../types/term.ts";

/** A string constant's literal type. One with escapes has none, as its text is not its value. */
export function literalOf(expr: Expr): Term | undefined {
  const isPlain = expr.kind === "constant" && expr.type === "str" && !/[\\\n]/.test(expr.value);
  return isPlain ? { kind: "literal", of: "str", value: expr.value } : undefined;
}

/**
 * The only strings that a parameter may be, where the body opens by refusing all others:
 * `if mode not in ("r", "w"): raise`, or an `if`/`elif` chain on it that ends in `raise`.
 */
export function allowedStrings({ body }: FunctionDef, name: string): Term[] | undefined {
  const steps = body.filter((step) => step.kind !== "expression" || step.value.kind !== "constant");
  const [first] = steps;
  if (first?.kind === "if" && first.body.at(-1)?.kind === "raise") {
    const listed = comparedWith(first.test, name, "not in");
    if (listed) return listed;
  }
  return chain(steps, name);
}

function chain([step, ...later]: readonly Stmt[], name: string): Term[] | undefined {
  if (step?.kind === "raise") return [];
  if (step?.kind !== "if") return undefined;
  const here = comparedWith(step.test, name, "==") ?? comparedWith(step.test, name, "in");
  const leaves = step.body.at(-1)?.kind === "return";
  const rest = chain(step.otherwise.length ? step.otherwise : leaves ? later : [], name);
  return here && rest && [...here, ...rest];
}

function comparedWith(test: Expr, name: string, operator: string): Term[] | undefined {
  if (test.kind !== "compare" || test.operators.join() !== operator) return undefined;
  const [subject, other] = test.operands;
  const isAbout = subject?.kind === "name" && subject.id === name;
  return isAbout && (operator === "==") === (other?.kind === "constant")
    ? stringsIn(other)
    : undefined;
}

/** The literal types of a string constant, or of a display that holds nothing else. */
export function stringsIn(expr: Expr | undefined): Term[] | undefined {
  const items = !expr ? [] : "items" in expr ? expr.items : [expr];
  const literals = items.flatMap((item) => literalOf(item) ?? []);
  return literals.length && literals.length === items.length ? literals : undefined;
}
