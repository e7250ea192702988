/** What the project's own decorators do to the arguments of the functions that they wrap. */

import { cached } from "../python/memoize.ts";
import type { Expr, ExprOf, FunctionDef, Parameter } from "../python/source/syntax.ts";
import { childExprs, functionsOf } from "../python/source/walk.ts";
import { dottedName } from "../python/symbols/conditions.ts";
import {
  decoratorNames,
  expressionsIn,
  statementsIn,
} from "../python/symbols/instance-attributes.ts";
import type { Site } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import type { FunctionInfo } from "./graph.ts";

const MUTATORS = /^(pop|popitem|setdefault|update|clear)$/;

function isVariadic({ kind }: Parameter): boolean {
  return kind.endsWith("star");
}

/** The names that a body assigns to, and those of the containers whose items it sets or deletes. */
function changedNames(def: FunctionDef): Set<string | undefined> {
  const targets = statementsIn(def.body).flatMap((statement) => {
    if (statement.kind === "augmented") return [statement.target];
    return statement.kind === "assign" || statement.kind === "delete" ? statement.targets : [];
  });
  const mutated = expressionsIn(def).flatMap((expr) =>
    expr.kind === "attribute" && MUTATORS.test(expr.name) ? [expr.value] : [],
  );
  const unpacked = targets.flatMap((target) => (target.kind === "tuple" ? target.items : [target]));
  return new Set(
    [...unpacked, ...mutated].map((expr) =>
      dottedName(expr.kind === "subscript" ? expr.value : expr),
    ),
  );
}

/** Whether a wrapper adds to its `*args` or `**kwargs`, or takes from them. */
export function changesVariadics(def: FunctionDef): boolean {
  const changed = changedNames(def);
  return def.parameters.some((parameter) => isVariadic(parameter) && changed.has(parameter.name));
}

/**
 * Whether callers may pass something else than the body receives: a decorator is told the
 * parameter's name or position, or its wrapper passes a value of its own making there.
 */
export function mayBeConverted(
  { names }: Symbols,
  { module, scopes, def }: FunctionInfo,
  parameter: Parameter,
): boolean {
  const position = def.parameters.indexOf(parameter);
  return def.decorators.some((decorator) => {
    const site = names.ofExpr(
      module,
      scopes,
      decorator.kind === "call" ? decorator.callee : decorator,
    )?.site;
    if (site?.module.origin !== "project") return false;
    const found = site.binding.kind === "function" ? wrappersIn(site.binding.defs) : [];
    if (found.some((wrapper) => converts(wrapper, parameter.name, position))) return true;
    if (
      decorator.kind !== "call" ||
      (found.length && found.every((it) => !changesVariadics(it.def) && it.isDirect))
    )
      return false;
    return decorator.arguments
      .flatMap(({ name, value }) => (name ? [] : "items" in value ? value.items : [value]))
      .some(
        (it) =>
          it.kind === "constant" &&
          it.value === (it.type === "int" ? `${position}` : parameter.name),
      );
  });
}

/** A decorator of the project, whose wrappers take any arguments, or which is too dynamic to show one. */
export function keepsArguments(site: Site | undefined): boolean {
  if (site?.module.origin !== "project") return false;
  const found = site.binding.kind === "function" ? wrappersIn(site.binding.defs) : [];
  return found.every(
    ({ def, call }) => def.parameters.some(isVariadic) && call.arguments.every(({ star }) => star),
  );
}

/** Whether a nested function calls the function that its decorator was given. */
export function isWrapper({ scopes, def }: FunctionInfo): boolean {
  const outer = scopes.filter((scope) => scope.kind === "function");
  return outer.length > 0 && wrappersIn(outer.slice(0, 1)).some((wrapper) => wrapper.def === def);
}

interface Wrapper {
  readonly def: FunctionDef;
  /** Of the wrapped function. */
  readonly call: ExprOf<"call">;
  /** It spreads only its own `*args` and `**kwargs`. */
  readonly isDirect: boolean;
}

/** The nested functions that call a parameter of a function around them. */
function wrappersIn(defs: readonly FunctionDef[]): Wrapper[] {
  return defs.flatMap((def) => cached(wrappers, def, () => findWrappers(def)));
}

const wrappers = new WeakMap<FunctionDef, Wrapper[]>();

function findWrappers(outer: FunctionDef): Wrapper[] {
  return functionsOf({ body: [outer] }).flatMap(({ def, scopes }) => {
    const wrapped = scopes.flatMap((scope) =>
      scope.kind === "function" ? (scope.parameters[0]?.name ?? []) : [],
    );
    return expressionsIn(def).flatMap((call) => {
      if (call.kind !== "call" || !wrapped.includes(dottedName(call.callee) ?? "")) return [];
      const isOwn = (value: Expr) => def.parameters.some(({ name }) => name === dottedName(value));
      return [
        { def, call, isDirect: call.arguments.every(({ star, value }) => !star || isOwn(value)) },
      ];
    });
  });
}

function converts({ def, call }: Wrapper, name: string, position: number): boolean {
  const spread = call.arguments.findIndex(({ star, name }) => star || name);
  const positional = spread < 0 ? call.arguments : call.arguments.slice(0, spread);
  const { value } =
    call.arguments.find((argument) => argument.name === name) ?? positional[position] ?? {};
  const taken = def.parameters.map((parameter) => parameter.name);
  // Under another name and without `wraps`, callers see the wrapper's own signature.
  if (!taken.includes(name) && !decoratorNames(def).includes("wraps")) return false;
  const changed = changedNames(def);
  if (!value) return setsKeywordFromItself(def, name);
  if (value.kind === "name")
    return taken.includes(value.id) ? changed.has(value.id) : taken.includes(name);
  // A value that is made of no argument is supplied, and callers pass nothing in its place.
  const mentions = (expr: Expr): boolean =>
    (expr.kind === "name" && taken.includes(expr.id)) || childExprs(expr).some(mentions);
  return mentions(value);
}

/** `kwargs["seed"] = Random(kwargs["seed"])` */
function setsKeywordFromItself(def: FunctionDef, name: string): boolean {
  const mentions = expressionsIn(def).filter(
    (expr) => expr.kind === "constant" && expr.value === name,
  );
  return mentions.length > 1 && changesVariadics(def);
}
