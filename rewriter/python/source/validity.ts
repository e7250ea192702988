/** Rules of Python's compiler about where a statement may stand. The grammar knows none of them. */
import type { Dialect } from "./dialect.ts";
import { TextFault } from "./messages.ts";
import type { Expr, Stmt } from "./syntax.ts";
import { blocksOf } from "./walk.ts";

interface Place {
  readonly scope: "module" | "class" | "function" | "coroutine";
  readonly inLoop: boolean;
}

function assertTarget(target: Expr, verb: string): void {
  if (target.kind === "tuple" || target.kind === "list") {
    for (const item of target.items) assertTarget(item, verb);
  } else if (target.kind === "starred") assertTarget(target.value, verb);
  else if (!isSingleTarget(target) && !(target.kind === "constant" && target.type === "bool"))
    throw new TextFault(`cannot ${verb} this expression`, target.start);
}

function isSingleTarget({ kind }: Expr): boolean {
  return kind === "name" || kind === "attribute" || kind === "subscript";
}

function faultIn(statement: Stmt, { scope, inLoop }: Place): string | false | undefined {
  switch (statement.kind) {
    case "return":
      return (scope === "module" || scope === "class") && '"return" outside a function';
    case "break":
    case "continue":
      return !inLoop && `"${statement.kind}" outside a loop`;
    case "nonlocal":
      return scope === "module" && '"nonlocal" outside a function';
    case "try":
      if (statement.handlers.slice(0, -1).some(({ type }) => !type))
        return 'a bare "except" must come last';
      if (statement.handlers.length) return false;
      return (
        (!statement.finally.length || statement.otherwise.length > 0) &&
        'this "try" has no "except"'
      );
    case "augmented":
      return !isSingleTarget(statement.target) && `"${statement.operator}=" needs a single target`;
    case "assign":
      for (const target of statement.targets) assertTarget(target, "assign to");
      return (
        statement.annotation &&
        (statement.targets.length > 1 || !statement.targets.every(isSingleTarget)) &&
        "only a single target can be annotated"
      );
    case "delete":
      for (const target of statement.targets) assertTarget(target, "delete");
      return false;
    case "with":
      for (const { target } of statement.items) if (target) assertTarget(target, "assign to");
      return statement.isAsync && scope !== "coroutine" && '"async with" outside an async function';
    case "for":
      assertTarget(statement.target, "assign to");
      return statement.isAsync && scope !== "coroutine" && '"async for" outside an async function';
    default:
      return false;
  }
}

function check(block: readonly Stmt[], place: Place, dialect: Dialect): void {
  for (const statement of block) {
    const fault = faultIn(statement, place);
    if (fault) throw new TextFault(fault, statement.start);
    if (statement.kind === "function")
      check(
        statement.body,
        { scope: statement.isAsync ? "coroutine" : "function", inLoop: false },
        dialect,
      );
    else if (statement.kind === "class")
      check(statement.body, { scope: "class", inLoop: false }, dialect);
    else if (statement.kind === "for" || statement.kind === "while") {
      check(statement.body, { ...place, inLoop: true }, dialect);
      check(statement.otherwise, place, dialect);
    } else for (const inner of blocksOf(statement)) check(inner, place, dialect);
    if (["nonlocal", "match", "type-alias"].includes(statement.kind))
      dialect.onlyPython3(`the ${statement.kind.split("-")[0]} statement`, statement.start);
  }
}

function isFutureImport(statement: Stmt): boolean {
  return statement.kind === "import-from" && statement.module === "__future__" && !statement.level;
}

export function assertValid(body: readonly Stmt[], dialect: Dialect): void {
  check(body, { scope: "module", inLoop: false }, dialect);
  const hasDocstring = body[0]?.kind === "expression" && body[0].value.kind === "constant";
  const firstOther = body.findIndex(
    (statement, index) => !isFutureImport(statement) && (index > 0 || !hasDocstring),
  );
  const late = firstOther < 0 ? undefined : body.slice(firstOther).find(isFutureImport);
  if (late) throw new TextFault("imports from __future__ must come first in the file", late.start);
}
