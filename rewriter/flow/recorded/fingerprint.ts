import type { Expr, FunctionDef, Stmt } from "../../python/source/syntax.ts";

const IGNORED = new Set(
  "start end nameEnd header annotation returns typeComment typeParameters qualname".split(" "),
);
const BLOCKS = new Set(["body", "otherwise", "finally"]);

/** Docstrings, and declarations such as `x: int`. */
function isInert(statement: Stmt): boolean {
  if (statement.kind === "assign") return !statement.value;
  return statement.kind === "expression" && statement.value.kind === "constant";
}

/** Formatters change a literal's quotes, escapes, line ends, prefix and the case of its digits. */
function literal({ type, value }: Expr & { kind: "constant" }): string {
  if (type === "str" || type === "unicode" || type === "bytes")
    return `${type === "bytes" ? "b" : ""}"${value.replace(/\\(?=["'])|\r(?=\n)/g, "")}`;
  return `${type} ${type === "float" ? Number(value.replaceAll("_", "")) : value.toLowerCase()}`;
}

const fingerprints = new WeakMap<FunctionDef, string>();

/** Equal for two functions that differ only in annotations, comments, docstrings and layout. */
export function fingerprint(def: FunctionDef): string {
  const known =
    fingerprints.get(def) ??
    JSON.stringify(def, (key, value: unknown) => {
      if (IGNORED.has(key)) return undefined;
      if (Array.isArray(value))
        return BLOCKS.has(key) ? (value as Stmt[]).filter((it) => !isInert(it)) : value;
      const expr = value as Expr | undefined;
      return expr?.kind === "constant" ? literal(expr) : value;
    });
  fingerprints.set(def, known);
  return known;
}
