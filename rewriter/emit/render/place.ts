import type { SourceModule } from "../../python/source/module.ts";
import type { ClassDef, FunctionDef } from "../../python/source/syntax.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { scopeOf } from "../../python/symbols/scope.ts";

/** Where a type is written. */
export interface Place {
  /** The enclosing classes and functions; for a signature, without its function. */
  readonly scopes: Scopes;
  /** The function, for a type in its signature. */
  readonly function?: FunctionDef;
  /** The start of the statement. */
  readonly offset: number;
  /** Whether Python evaluates it on reaching the statement. */
  readonly isEvaluated: boolean;
  /** The program reads it, so it must evaluate in the module's namespace with no quotes. */
  readonly mustResolve?: boolean;
}

export function hasFuture(module: SourceModule, feature: string): boolean {
  const binders = scopeOf(module).binders.get(feature) ?? [];
  return binders.some(({ imported }) => imported?.module === "__future__");
}

/**
 * Whether Python may evaluate this module's signatures as it defines its functions. From 3.14 it
 * waits until they are asked for, but any decorator that calls `inspect.signature` asks at once.
 */
export function evaluatesAnnotations(module: SourceModule): boolean {
  return !module.isStub && !hasFuture(module, "annotations");
}

/** The class or function whose binding of a name is seen at a place, if it is not the module. */
export function ownerOf(
  module: SourceModule,
  place: Place,
  name: string,
): ClassDef | FunctionDef | undefined {
  const declares = (def: ClassDef | FunctionDef) => declaresTypeParameter(def, name);
  if (place.function && declares(place.function)) return place.function;
  return place.scopes.findLast((scope) => {
    // A class body's names are out of sight for the scopes inside it.
    const isVisible = scope.kind === "function" || scope === place.scopes.at(-1);
    return declares(scope) || (isVisible && scopeOf(module, scope).binders.has(name));
  });
}

export function declaresTypeParameter(def: ClassDef | FunctionDef, name: string): boolean {
  return def.typeParameters.some((parameter) => parameter.name === name);
}

/**
 * How far the code of `owner`, or of the module, has surely run when the place is reached.
 * A function may be called as soon as the statement that holds it has begun.
 */
export function executedUpTo(place: Place, owner?: ClassDef | FunctionDef): number {
  return place.scopes[owner ? place.scopes.indexOf(owner) + 1 : 0]?.start ?? place.offset;
}
