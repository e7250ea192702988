import type { Term, TypeName } from "../../types/term.ts";
import type { SourceModule } from "../source/module.ts";
import type { ClassDef, Expr, FunctionDef } from "../source/syntax.ts";
import type { Classes } from "./classes.ts";
import type { Names } from "./names.ts";
import type { TypeExpressions } from "./type-expressions.ts";

/** What names and annotations mean, by reading sources and stubs. */
export interface Symbols {
  readonly names: Names;
  readonly types: TypeExpressions;
  readonly classes: Classes;
  module(name: string): SourceModule | undefined;
  /**
   * Follows a dotted name in a module's top-level scope, through imports and re-exports, to its
   * definition. A module comes back as `name:`. Builtins are not looked at. A name imported from
   * a module that cannot be found keeps the name it was imported under.
   */
  resolve(module: SourceModule, dotted: string): TypeName | undefined;
  /** The same for a name or attribute chain in the source, with builtins. */
  resolveExpr(module: SourceModule, expr: Expr): TypeName | undefined;
  /** The meaning of a type expression, quoted or not, inside the given classes and functions. */
  typeOf(module: SourceModule, expr: Expr, scopes: readonly (ClassDef | FunctionDef)[]): Term;
  /** Whether a checker would accept `value` where `declared` is wanted. Unknown classes pass. */
  admits(declared: Term, value: Term): boolean;
  /** The same for a value seen at run time, to which invariance and literal types do not apply. */
  admitsSeen(declared: Term, seen: Term): boolean;
}
