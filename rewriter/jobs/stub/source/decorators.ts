/** Keeps the decorators that have types. An untyped one would only erase the types. */
import type { ClassDef, Expr, FunctionDef } from "../../../python/source/syntax.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import { excerpt, isLiteral, isNamed, type Source } from "./stub-source.ts";

const PROPERTY = /^(builtins\.property|abc\.abstractproperty|functools\.cached_property)$/;
/** They describe the implementation, or would need what a stub leaves out. */
const OMITTED =
  /^(functools\.wraps|typing\.no_type_check|unittest\..*|(six|django\.utils\.encoding)\..*)$/;

export function decoratorTexts(
  source: Source,
  scopes: Scopes,
  def: FunctionDef | ClassDef,
): string[] {
  return def.decorators.flatMap((expr) => {
    const head = expr.kind === "call" ? expr.callee : expr;
    if (isAccessor(head, def.name)) return [excerpt(source.module, expr)];
    if (!isTypedDecorator(source, scopes, head)) return [];
    if (expr.kind !== "call") return [excerpt(source.module, expr)];
    if (expr.arguments.some(({ name, value }) => !name && !isLiteral(value))) return [];
    const given = expr.arguments
      .filter(({ value }) => isLiteral(value))
      .map(({ name, value }) => (name ? `${name}=` : "") + excerpt(source.module, value));
    return [`${excerpt(source.module, head)}(${given.join(", ")})`];
  });
}

function isAccessor(head: Expr, name: string): boolean {
  if (head.kind !== "attribute" || !/^(setter|deleter)$/.test(head.name)) return false;
  return head.value.kind === "name" && head.value.id === name;
}

function isTypedDecorator(source: Source, scopes: Scopes, head: Expr): boolean {
  const site = source.symbols.names.ofExpr(source.module, scopes, head)?.site;
  if (!site || isNamed(source, scopes, head, OMITTED)) return false;
  if (site.module.isStub) return true;
  if (site.binding.kind === "function") return site.binding.defs.some(({ returns }) => returns);
  if (site.binding.kind === "variable") return isNamed(source, scopes, head, /^attrs?\.\w+$/);
  return (
    site.binding.kind === "class" &&
    site.binding.def.arguments.some(({ value }) => value.kind === "subscript")
  );
}

/** A custom property, such as a cached or lazy one: to its users it is an attribute. */
export function isUntypedDescriptor(source: Source, scopes: Scopes, def: FunctionDef): boolean {
  if (scopes.length === 0 || def.parameters.length !== 1) return false;
  const { names, classes } = source.symbols;
  return def.decorators.some((expr) => {
    const head = expr.kind === "call" ? expr.callee : expr;
    const found = names.ofExpr(source.module, scopes, head);
    if (!found || isTypedDecorator(source, scopes, head)) return false;
    if (found.site?.binding.kind !== "class")
      return /property$/i.test(found.name) || isNamed(source, scopes, head, PROPERTY);
    return (
      classes.ownerOf(found.name, "__get__") !== undefined &&
      !classes.ownerOf(found.name, "__call__")
    );
  });
}
