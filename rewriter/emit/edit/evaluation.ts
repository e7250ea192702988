/** Finds a new annotation that would raise when Python evaluates it. */

import { atLeast, type PythonVersion } from "../../../project/settings.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Annotation, Expr, Stmt } from "../../python/source/syntax.ts";
import { childExprs, forEachStatement } from "../../python/source/walk.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import {
  declaresTypeParameter,
  evaluatesAnnotations,
  executedUpTo,
  ownerOf,
  type Place,
} from "../render/place.ts";
import { isBuiltinClass } from "../render/stdlib.ts";
import type { Fault } from "./same-tree.ts";

export function failingAnnotation(
  module: SourceModule,
  annotations: ReadonlySet<Annotation>,
  version: PythonVersion = [3, 13],
): Fault | undefined {
  if (!annotations.size || !evaluatesAnnotations(module)) return undefined;
  let fault: Fault | undefined;
  forEachStatement(module.body, (statement, scopes) => {
    const def = statement.kind === "function" ? statement : undefined;
    const place = { scopes, function: def, offset: statement.start, isEvaluated: true };
    for (const annotation of evaluatedIn(statement, scopes)) {
      if (fault || !annotation || !annotations.has(annotation)) continue;
      const problem = problemOf(module, annotation.expr, place, version);
      if (problem) fault = { problem, offset: annotation.start };
    }
  });
  return fault;
}

function evaluatedIn(statement: Stmt, scopes: Scopes): (Annotation | undefined)[] {
  if (statement.kind === "function")
    return [...statement.parameters.map(({ annotation }) => annotation), statement.returns];
  return statement.kind === "assign" && scopes.at(-1)?.kind !== "function"
    ? [statement.annotation]
    : [];
}

function problemOf(
  module: SourceModule,
  expr: Expr,
  place: Place,
  version: PythonVersion,
): string | undefined {
  if (expr.kind === "name")
    return isBound(module, expr.id, place) ? undefined : `${expr.id} would not be defined yet`;
  if (expr.kind === "binary" && expr.operator === "|") {
    if (!atLeast(version, 3, 10)) return "`|` between types needs Python 3.10";
    if ([expr.left, expr.right].some((side) => side.kind === "constant" && side.type === "str"))
      return "`|` does not take a string";
  }
  if (expr.kind === "subscript" && expr.value.kind === "name" && !atLeast(version, 3, 9)) {
    const { id } = expr.value;
    if (isBuiltinClass(id) && !scopeOf(module).binders.has(id))
      return `\`${id}[...]\` needs Python 3.9`;
  }
  for (const child of childExprs(expr)) {
    const problem = problemOf(module, child, place, version);
    if (problem) return problem;
  }
  return undefined;
}

function isBound(module: SourceModule, name: string, place: Place): boolean {
  const owner = ownerOf(module, place, name);
  if (owner && declaresTypeParameter(owner, name)) return true;
  const scope = scopeOf(module, owner);
  if (scope.binders.has(name)) return scope.isBoundAt(name, executedUpTo(place, owner));
  return isBuiltinClass(name) || scope.starImports.length > 0;
}
