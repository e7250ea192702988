/** Which way a module's conditions go. */

import type { PythonVersion } from "../../../../project/settings.ts";
import { absoluteModule } from "../../../python/imports/module-names.ts";
import type { SourceModule } from "../../../python/source/module.ts";
import type { Expr, StmtOf } from "../../../python/source/syntax.ts";
import { dottedName, staticTruth } from "../../../python/symbols/conditions.ts";
import type { Source } from "./stub-source.ts";

const NEWEST: PythonVersion = [3, 99];
/** Stops at a cycle such as `a = b; b = a`. */
const MAX_DEPTH = 5;

/** `kept` is for a test that checkers follow, and that goes either way among the stub's users. */
export function branchOf(source: Source, test: Expr): boolean | "kept" | undefined {
  const oldest = staticTruth(test, source.target);
  if (oldest !== undefined && oldest === staticTruth(test, NEWEST)) return oldest;
  return isStaticCondition(test) ? "kept" : truthOf(source, source.module, test, 0);
}

function isStaticCondition(test: Expr): boolean {
  if (test.kind === "boolean") return isStaticCondition(test.left) && isStaticCondition(test.right);
  if (test.kind !== "compare" || test.operands.length !== 2) return false;
  const [left, right] = test.operands;
  const subject = left && dottedName(left);
  const [operator = ""] = test.operators;
  if (subject === "sys.platform") return right?.kind === "constant" && /^[=!]=$/.test(operator);
  return (
    subject === "sys.version_info" &&
    right?.kind === "tuple" &&
    right.items.length === 2 &&
    /^(>=|<)$/.test(operator)
  );
}

function truthOf(
  source: Source,
  module: SourceModule,
  test: Expr,
  depth: number,
): boolean | undefined {
  const of = (expr: Expr) => truthOf(source, module, expr, depth);
  switch (test.kind) {
    case "constant":
      return test.type === "bool" || test.type === "int"
        ? !/^(False|0)$/.test(test.value)
        : undefined;
    case "unary": {
      const inner = test.operator === "not" ? of(test.operand) : undefined;
      return inner === undefined ? undefined : !inner;
    }
    case "boolean": {
      const [decisive, sides] = [test.operator === "or", [of(test.left), of(test.right)]];
      return sides.includes(decisive)
        ? decisive
        : sides.includes(undefined)
          ? undefined
          : !decisive;
    }
    case "compare":
      return compare(source, module, test.operators[0] ?? "", test.operands);
    case "name":
    case "attribute": {
      if (/(^|\.)(TYPE_CHECKING|MYPY)$/.test(dottedName(test) ?? "")) return true;
      const site = source.symbols.names.ofExpr(module, [], test)?.site;
      const [only, ...others] = site?.binding.kind === "variable" ? site.binding.statements : [];
      if (!site || !only?.value || others.length || depth > MAX_DEPTH) return undefined;
      return truthOf(source, site.module, only.value, depth + 1);
    }
    default:
      return undefined;
  }
}

/** `sys.version_info[0] == 2`, `sys.version < "3"`, `__name__ == "__main__"` and the like. */
function compare(
  source: Source,
  module: SourceModule,
  operator: string,
  [left, right]: readonly Expr[],
) {
  if (!left || !right) return undefined;
  const subject = module.text.slice(left.start, left.end);
  if (subject === "__name__") return operator !== "==";
  const part = /^(?:\w+\.)?version(?:_info)?(\[0\]|\.major|\[0?:\d\])?$/.exec(subject);
  const numbers = module.text.slice(right.start, right.end).match(/\d+/g)?.map(Number);
  if (!part || !numbers || !/sys|version_info/.test(subject)) return undefined;
  const order =
    numbers
      .slice(0, 2)
      .map((number, index) => (source.running[index] ?? 0) - number)
      .find(Boolean) ?? 0;
  // A whole version is longer than what it is compared with, and so greater where they agree.
  const sign = Math.sign(order) || (part[1] ? 0 : 1);
  const holds: Record<string, boolean> = {
    "==": sign === 0,
    "!=": sign !== 0,
    "<": sign < 0,
    "<=": sign <= 0,
    ">": sign > 0,
    ">=": sign >= 0,
  };
  return holds[operator];
}

/** Whether the body of a `try` imports a module that is not there, so that its handler runs. */
export function failsToImport(source: Source, { body, handlers }: StmtOf<"try">): boolean {
  const { module, symbols } = source;
  const isMissing = (statement: StmtOf<"try">["body"][number]) => {
    if (statement.kind === "import")
      return statement.names.some(({ name }) => !source.isImportable(name));
    if (statement.kind !== "import-from") return false;
    const origin = absoluteModule(module, statement.level, statement.module);
    if (!source.isImportable(origin)) return true;
    const isKnown = symbols.module(origin)?.origin === "stdlib";
    return (
      isKnown &&
      statement.names.some(
        ({ name }) => name !== "*" && !symbols.names.member({ name: `${origin}:` }, name),
      )
    );
  };
  return handlers.length > 0 && body.some(isMissing);
}
