/** A descriptor in a class's body is machinery, and no value of the attribute that it manages. */

import type { Expr, FunctionDef } from "../python/source/syntax.ts";
import type { Classes } from "../python/symbols/classes.ts";
import { decoratorNames } from "../python/symbols/instance-attributes.ts";
import type { Site } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { instance, type Term, type TypeName } from "../types/term.ts";

type Place = Pick<Site, "module" | "scopes">;

export function isDescriptor(classes: Classes, type: Term): boolean {
  // A function has a `__get__` too, but is its attribute's value.
  if (type.kind === "instance" && /^(types:|builtins:function$)/.test(type.name)) return false;
  return (
    type.kind === "instance" &&
    ["__get__", "__set__"].some((name) => classes.ownerOf(type.name, name))
  );
}

/** Whether the expression calls a descriptor's class. */
export function makesDescriptor(
  { names, classes }: Symbols,
  { module, scopes }: Place,
  expr: Expr | undefined,
): boolean {
  const made = expr?.kind === "call" ? names.ofExpr(module, scopes, expr.callee) : undefined;
  return made?.site?.binding.kind === "class" && isDescriptor(classes, instance(made.name));
}

/** The class that an expression names, where that class has a `__get__`. */
function getterClass(
  { names, classes }: Symbols,
  { module, scopes }: Place,
  expr: Expr,
): TypeName | undefined {
  const name = names.ofExpr(module, scopes, expr)?.name;
  return name && classes.info(name) && classes.ownerOf(name, "__get__") ? name : undefined;
}

/** Whether reading this method's name gives its result, as with `@property`. */
export function isComputedAttribute(symbols: Symbols, place: Place, def: FunctionDef): boolean {
  return (
    isProperty(def) ||
    def.decorators.some((decorator) => {
      const name = place.module.isStub ? undefined : getterClass(symbols, place, decorator);
      return (
        name &&
        symbols.classes.origin(name) !== "stdlib" &&
        !symbols.classes.ownerOf(name, "__call__") &&
        def.parameters.length === 1
      );
    })
  );
}

export interface Accessors {
  readonly getter?: FunctionDef;
  readonly setter?: FunctionDef;
}

/** For `name = Descriptor(...)` with a `__get__`; the accessors are known for `property(get, set)`. */
export function accessorsAt(symbols: Symbols, site: Site | undefined): Accessors | undefined {
  const value = site?.binding.kind === "variable" ? site.binding.statements[0]?.value : undefined;
  if (!site || value?.kind !== "call") return undefined;
  const name = getterClass(symbols, site, value.callee);
  if (name !== "builtins:property") return name ? {} : undefined;
  const accessor = (keyword: string, position: number) => {
    const given = value.arguments.find(
      (argument, index) => (argument.name ?? (index === position && keyword)) === keyword,
    );
    const found =
      given?.value.kind === "name"
        ? symbols.names.inScope(site.module, site.scopes, given.value.id)
        : undefined;
    return found?.site?.binding.kind === "function" ? found.site.binding.defs[0] : undefined;
  };
  return { getter: accessor("fget", 0), setter: accessor("fset", 1) };
}

export function isProperty(def: FunctionDef): boolean {
  return decoratorNames(def).some((name) => /property$|^_magic_enum_attr$/i.test(name));
}
