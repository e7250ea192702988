import type { Hierarchy } from "../../types/hierarchy.ts";
import { join } from "../../types/join.ts";
import { nominal } from "../../types/subtyping.ts";
import { ANY, isInstanceOf, type Term, UNKNOWN, union } from "../../types/term.ts";
import { alternatives, isUnknown, mapParts, somePart } from "../../types/transform.ts";

const isMissing = (term: Term) => isUnknown(term) || term.kind === "never";

/** Completes the type arguments that the source leaves open with what was seen in their place. */
export function fillTypeArguments(classes: Hierarchy, type: Term, seen: readonly Term[]): Term {
  const isBare = (term: Term) =>
    term.kind === "instance" && term.args.length < classes.variances(term.name).length;
  if (!somePart(type, (part) => isMissing(part) || isBare(part))) return type;
  const values = seen.flatMap(alternatives);
  const fill = (part: Term, from: readonly (Term | undefined)[]): Term => {
    const known = from.filter((each) => each !== undefined);
    if (isMissing(part)) return known.length ? join(classes, known, { longestUnion: 2 }) : part;
    return part.kind === "union" && part.members.some(isUnknown)
      ? union([part, ...known])
      : fillTypeArguments(classes, part, known);
  };
  switch (type.kind) {
    case "union":
      return union(type.members.map((member) => fillTypeArguments(classes, member, values)));
    case "tuple": {
      const alike = values.flatMap((each) =>
        each.kind === "tuple" && each.items.length === type.items.length ? [each] : [],
      );
      return {
        ...type,
        items: type.items.map((item, index) =>
          fill(
            item,
            alike.map(({ items }) => items[index]),
          ),
        ),
      };
    }
    case "instance": {
      const views = values.flatMap((each) => {
        const actual = nominal(each);
        return (actual && classes.upcast(actual, type.name)) ?? [];
      });
      const args = classes.variances(type.name).map((_, index) =>
        fill(
          type.args[index] ?? UNKNOWN,
          views.map((view) => view.args[index]),
        ),
      );
      return { ...type, args };
    }
    case "callable": {
      // Its parameters stay open: what it was called with is only a lower bound.
      const alike = values.filter((each) => each.kind === "callable");
      return {
        ...type,
        result: fill(
          type.result,
          alike.map(({ result }) => result),
        ),
      };
    }
    default:
      return type;
  }
}

/** `list[Any]` for `list[int]`; a mapping keeps its `str` keys. */
export function withOpenContents(type: Term): Term {
  if (type.kind === "union") return mapParts(type, withOpenContents);
  if (type.kind === "callable") return { kind: "callable", result: ANY };
  if (type.kind !== "instance") return type.kind === "alias" ? type : mapParts(type, () => ANY);
  const keeps = (arg: Term, index: number) =>
    index === 0 && type.args.length === 2 && isInstanceOf(arg, "builtins:str");
  return { ...type, args: type.args.map((arg, index) => (keeps(arg, index) ? arg : ANY)) };
}
