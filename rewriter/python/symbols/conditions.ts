import type { PythonVersion } from "../../../project/settings.ts";
import type { Expr } from "../source/syntax.ts";

/** `a.b.c` for a name or attribute chain. */
export function dottedName(expr: Expr): string | undefined {
  if (expr.kind === "name") return expr.id;
  if (expr.kind !== "attribute") return undefined;
  const prefix = dottedName(expr.value);
  return prefix && `${prefix}.${expr.name}`;
}

/**
 * The value that a checker gives a test of the version or of `TYPE_CHECKING`. Platform tests stay
 * open, so that what we write does not depend on the machine.
 */
export function staticTruth(test: Expr, version: PythonVersion): boolean | undefined {
  if (test.kind === "unary" && test.operator === "not") {
    const inner = staticTruth(test.operand, version);
    return inner === undefined ? undefined : !inner;
  }
  if (test.kind === "boolean") {
    const decisive = test.operator === "or";
    const sides = [staticTruth(test.left, version), staticTruth(test.right, version)];
    if (sides.includes(decisive)) return decisive;
    return sides.includes(undefined) ? undefined : !decisive;
  }
  if (test.kind === "compare") return versionTest(test.operators[0], test.operands, version);
  return /(^|\.)TYPE_CHECKING$/.test(dottedName(test) ?? "") ? true : undefined;
}

function versionTest(
  operator: string | undefined,
  [left, right]: readonly Expr[],
  version: PythonVersion,
): boolean | undefined {
  if (!left || right?.kind !== "tuple" || dottedName(left) !== "sys.version_info") return undefined;
  const [major = 0, minor = 0] = right.items.map((item) =>
    item.kind === "constant" ? Number(item.value) : 0,
  );
  const reached = (version[0] - major || version[1] - minor) >= 0;
  if (operator === ">=" || operator === ">") return reached;
  return operator === "<" || operator === "<=" ? !reached : undefined;
}
