/** What the parts of the source outliner share. */
import type { PythonVersion } from "../../../../project/settings.ts";
import type { FullNames } from "../../../plugins/full-names.ts";
import type { SourceModule } from "../../../python/source/module.ts";
import type {
  Annotation,
  Assignment,
  Expr,
  FunctionDef,
  Parameter,
  Span,
} from "../../../python/source/syntax.ts";
import { childExprs } from "../../../python/source/walk.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import type { Symbols } from "../../../python/symbols/symbols.ts";
import { type Term, union } from "../../../types/term.ts";
import { hasVariables, isUnknown } from "../../../types/transform.ts";
import type { AddedImports } from "../added-imports.ts";
import type { Hole } from "../outline.ts";

export interface Source {
  readonly module: SourceModule;
  readonly symbols: Symbols;
  readonly fullNames: FullNames;
  readonly added: AddedImports;
  readonly incomplete: string;
  /** The oldest version that the stub serves, and the one at hand. */
  readonly target: PythonVersion;
  readonly running: PythonVersion;
  /** Candidates for a parameter, a function's result or the variable that a statement first binds. */
  inferred(node: Parameter | FunctionDef | Assignment): readonly Term[];
  /** What a module or class variable, or an instance attribute, held at run time. */
  recorded(scopes: Scopes, name: string): readonly Term[];
  /** `module.name` for each name that another module imports. */
  readonly importedElsewhere: ReadonlySet<string>;
  isImportable(moduleName: string): boolean;
}

export function isNamed(
  { fullNames, module }: Source,
  scopes: Scopes,
  expr: Expr,
  pattern: RegExp,
): boolean {
  return fullNames.ofExpr(module, scopes, expr).some((name) => pattern.test(name));
}

export function isEnum({ symbols, module }: Source, owner: Scopes[number] | undefined): boolean {
  return (
    !!owner && symbols.classes.lineage(`${module.name}:${owner.qualname}`).includes("enum:Enum")
  );
}

/** A piece of the source on one line, without its comments. */
export function excerpt({ text, comments }: SourceModule, { start, end }: Span): string {
  let piece = text.slice(start, end);
  if (!/[\r\n]/.test(piece)) return piece;
  for (const comment of comments.toReversed()) {
    if (comment.start >= start && comment.end <= end)
      piece = piece.slice(0, comment.start - start) + piece.slice(comment.end - start);
  }
  return piece
    .replace(/([([{])\s*[\r\n]\s*/g, "$1")
    .replace(/,?\s*[\r\n]\s*(?=[)\]}])/g, "")
    .replace(/\s*\\?[\r\n]\s*/g, " ");
}

export function isLiteral(expr: Expr): boolean {
  const isPlain = ["constant", "tuple", "list", "set", "unary"].includes(expr.kind);
  return isPlain && childExprs(expr).every(isLiteral);
}

export function stringsIn(expr: Expr): string[] | undefined {
  if (expr.kind === "constant")
    return expr.type === "str" || expr.type === "unicode" ? [expr.value] : undefined;
  if (expr.kind !== "list" && expr.kind !== "tuple") return undefined;
  const items = expr.items.map((item) => (item.kind === "constant" ? stringsIn(item) : undefined));
  return items.includes(undefined) ? undefined : items.flatMap((item) => item ?? []);
}

/** The annotation as written, unless it is not a readable type. */
export function holeFor(source: Source, scopes: Scopes, { expr, form }: Annotation): Hole {
  const { module, symbols } = source;
  const term = symbols.typeOf(module, expr, scopes);
  // The names in a type comment need not have been imported.
  if (form === "comment") return { candidates: isUnknown(term) ? [] : [term] };
  const isQuoted = expr.kind === "constant" && expr.type === "str";
  if (isQuoted && isUnknown(term)) return {};
  return { text: isQuoted ? expr.value.trim().replace(/\s*\n\s*/g, " ") : excerpt(module, expr) };
}

/** The type of a variable from those of all its values. `None` alone is only a placeholder. */
export function unionIfKnown(types: readonly (Term | undefined)[]): Term[] {
  const known = types.flatMap((type) => (type && !hasVariables(type) ? type : []));
  const isKnown = known.length === types.length && known.some(({ kind }) => kind !== "none");
  return isKnown ? [union(known)] : [];
}
