import type { FunctionDef, Stmt } from "../source/syntax.ts";

const IGNORED = new Set(
  "start end nameEnd header annotation returns typeComment typeParameters qualname".split(" "),
);

/** Docstrings, and declarations such as `x: int`. */
function isInert(statement: Stmt): boolean {
  if (statement.kind === "assign") return !statement.value;
  return statement.kind === "expression" && statement.value.kind === "constant";
}

/** Equal for two functions that differ only in annotations, comments, docstrings and layout. */
export function fingerprint(def: FunctionDef): string {
  return JSON.stringify(def, (key, value: unknown) => {
    if (IGNORED.has(key)) return undefined;
    const isBlock = Array.isArray(value) && ["body", "otherwise", "finally"].includes(key);
    return isBlock ? (value as Stmt[]).filter((statement) => !isInert(statement)) : value;
  });
}
