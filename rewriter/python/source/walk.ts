/** The parts of each kind of node, in source order. */
import type { ClassDef, Expr, FunctionDef, Parameter, Stmt } from "./syntax.ts";

function present(...exprs: (Expr | undefined)[]): Expr[] {
  return exprs.filter((expr) => expr !== undefined);
}

function defaultsOf(parameters: readonly Parameter[]): Expr[] {
  return parameters.flatMap((parameter) => parameter.default ?? []);
}

export function childExprs(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "name":
    case "constant":
      return [];
    case "attribute":
    case "await":
    case "starred":
    case "yield-from":
    case "walrus":
      return [expr.value];
    case "yield":
      return present(expr.value);
    case "subscript":
      return [expr.value, expr.index];
    case "slice":
    case "f-string":
    case "other":
      return expr.parts;
    case "call":
      return [expr.callee, ...expr.arguments.map(({ value }) => value)];
    case "tuple":
    case "list":
    case "set":
      return expr.items;
    case "dict":
      return expr.entries.flatMap(({ key, value }) => present(key, value));
    case "comprehension":
      return [
        ...present(expr.key, expr.element),
        ...expr.clauses.flatMap(({ target, source, conditions }) => [
          target,
          source,
          ...conditions,
        ]),
      ];
    case "binary":
    case "boolean":
      return [expr.left, expr.right];
    case "unary":
      return [expr.operand];
    case "compare":
      return expr.operands;
    case "conditional":
      return [expr.body, expr.test, expr.otherwise];
    case "lambda":
      return [...defaultsOf(expr.parameters), expr.body];
  }
}

/** The statement's own expressions, targets included: no annotations, and none from its blocks. */
export function exprsOf(statement: Stmt): readonly Expr[] {
  switch (statement.kind) {
    case "function":
      return [...statement.decorators, ...defaultsOf(statement.parameters)];
    case "class":
      return [...statement.decorators, ...statement.arguments.map(({ value }) => value)];
    case "assign":
      return statement.value ? [...statement.targets, statement.value] : statement.targets;
    case "expression":
    case "type-alias":
      return [statement.value];
    case "return":
      return present(statement.value);
    case "augmented":
      return [statement.target, statement.value];
    case "raise":
      return present(statement.value, statement.cause);
    case "assert":
      return present(statement.test, statement.message);
    case "delete":
      return statement.targets;
    case "if":
    case "while":
      return [statement.test];
    case "for":
      return [statement.target, statement.source];
    case "with":
      return statement.items.flatMap(({ context, target }) => present(context, target));
    case "try":
      return statement.handlers.flatMap(({ type }) => type ?? []);
    case "match":
      return [
        statement.subject,
        ...statement.cases.flatMap(({ classes, guard }) => present(...classes, guard)),
      ];
    case "other":
      return statement.parts;
    default:
      return [];
  }
}

const NO_BLOCKS: readonly (readonly Stmt[])[] = [];

/** The bodies of functions and classes included. */
export function blocksOf(statement: Stmt): readonly (readonly Stmt[])[] {
  switch (statement.kind) {
    case "function":
    case "class":
    case "with":
      return [statement.body];
    case "if":
    case "while":
    case "for":
      return [statement.body, statement.otherwise];
    case "try":
      return [
        statement.body,
        ...statement.handlers.map(({ body }) => body),
        statement.otherwise,
        statement.finally,
      ];
    case "match":
      return statement.cases.map(({ body }) => body);
    default:
      return NO_BLOCKS;
  }
}

export interface FunctionInScope {
  readonly def: FunctionDef;
  /** The classes and functions around it, outermost first. */
  readonly scopes: readonly (ClassDef | FunctionDef)[];
}

type Scopes = FunctionInScope["scopes"];

/** Visits every statement, at any depth and in source order, with the definitions around it. */
export function forEachStatement(
  block: readonly Stmt[],
  visit: (statement: Stmt, scopes: Scopes) => void,
  scopes: Scopes = [],
): void {
  for (const statement of block) {
    visit(statement, scopes);
    const isDefinition = statement.kind === "function" || statement.kind === "class";
    const inner = isDefinition ? [...scopes, statement] : scopes;
    for (const nested of blocksOf(statement)) forEachStatement(nested, visit, inner);
  }
}

/** Every `def`, at any depth. */
export function functionsOf(module: { readonly body: readonly Stmt[] }): FunctionInScope[] {
  const found: FunctionInScope[] = [];
  forEachStatement(module.body, (def, scopes) => {
    if (def.kind === "function") found.push({ def, scopes });
  });
  return found;
}
