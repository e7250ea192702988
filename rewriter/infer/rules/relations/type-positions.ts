import type { Example } from "../../../flow/uses.ts";
import type { Hierarchy } from "../../../types/hierarchy.ts";
import { nominal } from "../../../types/subtyping.ts";
import { distinct, keyOf, membersOf, type Term, union } from "../../../types/term.ts";
import { allowsNone, alternatives, optional, withoutNone } from "../../../types/transform.ts";

/** A place inside a type: the type itself, what iterating it gives, or the class of `type[...]`. */
interface TypePosition {
  /** With `isItem`, of one recorded argument, where a string or a dictionary is iterable too. */
  get(classes: Hierarchy, type: Term, isItem?: boolean): Term | undefined;
  put(classes: Hierarchy, type: Term, variable: Term): Term;
}

export const WHOLE: TypePosition = {
  get: (_, type) => type,
  put: (_, type, variable) => (allowsNone(type) ? optional(variable) : variable),
};

export const ELEMENT: TypePosition = {
  get(classes, type, isItem) {
    const elements = alternatives(withoutNone(type)).map((member) => {
      const actual = nominal(member);
      if (!actual || (!actual.args.length && !isItem)) return undefined;
      if (!isItem && classes.lineage(actual.name).includes("typing:Mapping")) return undefined;
      return (
        classes.upcast(actual, "typing:Iterable") ?? classes.upcast(actual, "typing:AsyncIterable")
      )?.args[0];
    });
    return elements.length && elements.every((each) => each !== undefined)
      ? union(elements)
      : undefined;
  },
  put: (_, type, variable) =>
    union(
      alternatives(type).map((member) => {
        const actual = member.kind === "none" ? undefined : nominal(member);
        return actual ? { ...actual, args: [variable, ...actual.args.slice(1)] } : member;
      }),
    ),
};

export const CLASS: TypePosition = {
  get: (_, type) => (type.kind === "class" ? type.of : undefined),
  put: (_, __, of) => ({ kind: "class", of }),
};

/** In every call the result's part was among the argument's, and there were two kinds at least. */
export function variesTogether(
  classes: Hierarchy,
  examples: readonly Example[],
  name: string,
  from: TypePosition,
  to: TypePosition,
): boolean {
  const kinds = new Set<string>();
  for (const example of examples) {
    const argument = example.argument(name);
    const [given, got] = [
      argument && from.get(classes, argument, true),
      to.get(classes, example.result),
    ];
    if (example.result.kind === "none" || example.result.kind === "any" || argument?.kind === "any")
      continue;
    if (!given || !got) return false;
    const results = membersOf(got).filter(({ kind }) => kind !== "any");
    const keys = new Set(membersOf(given).map(keyOf));
    if (!results.every((each) => keys.has(keyOf(each))) && !keys.has("?")) return false;
    if (results.length && !keys.has("?")) kinds.add(distinct(results).map(outerKey).sort().join());
  }
  return kinds.size > 1;
}

export function outerKey(term: Term): string {
  return nominal(term)?.name ?? term.kind;
}
