/** What counts as a test's stand-in for a real value, for inference and `annotate check` alike. */
import type { Observations, Value } from "../../../collector/observations.ts";

/**
 * The value, less what is no certain fact about it: mocks, plain objects, tests' own classes, and
 * what a function or generator gave to other callers.
 */
export function certainPart(value: Value, observations: Pick<Observations, "class">): Value {
  const inner = (items: readonly Value[]) => items.map((item) => certainPart(item, observations));
  if (value.kind === "tuple") return { ...value, items: inner(value.items) };
  if (value.kind === "function" || value.kind === "suspended") return { ...value, code: undefined };
  const isDouble =
    value.kind === "double" ||
    (value.kind === "object" && value.class === "builtins:object") ||
    ("class" in value && observations.class(value.class)?.origin === "test");
  if (isDouble) return { kind: "unknown" };
  return value.kind === "object" ? { ...value, contents: value.contents?.map(inner) } : value;
}
