/** Per-module settings, matched and ranked as mypy does. */
import type { Override } from "./schema.ts";

/** A star stands for any number of whole components, so `shop.*` matches `shop` too. */
function matches(pattern: readonly string[], name: readonly string[]): boolean {
  const [first, ...rest] = pattern;
  if (first === undefined) return name.length === 0;
  if (first !== "*") return first === name[0] && matches(rest, name.slice(1));
  return matches(rest, name) || (name.length > 0 && matches(pattern, name.slice(1)));
}

const INNER_STAR = 1000;
const EXACT = 1001;

function specificity(pattern: readonly string[]): number {
  const star = pattern.indexOf("*");
  if (star === -1) return EXACT;
  return star < pattern.length - 1 ? INNER_STAR : star;
}

/** Weakest first: `a.*`, `a.b.*`, patterns with an inner star, exact names; ties in file order. */
export function overridesFor(overrides: readonly Override[], moduleName: string): Override[] {
  const name = moduleName.split(".");
  return overrides
    .flatMap((override) =>
      [override.module].flat().map((pattern) => ({ override, pattern: pattern.split(".") })),
    )
    .filter(({ pattern }) => matches(pattern, name))
    .sort((a, b) => specificity(a.pattern) - specificity(b.pattern))
    .map(({ override }) => override);
}
