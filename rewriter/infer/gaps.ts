import type { Hierarchy } from "../types/hierarchy.ts";
import { nominal } from "../types/subtyping.ts";
import { type Term, UNKNOWN, union } from "../types/term.ts";
import { alternatives, isUnknown, somePart } from "../types/transform.ts";
import { join } from "./join.ts";

const isGap = (term: Term) => isUnknown(term) || term.kind === "never";

/** Completes the type arguments that the source leaves open with what was seen in their place. */
export function fillGaps(classes: Hierarchy, type: Term, seen: readonly Term[]): Term {
  const isBare = (term: Term) =>
    term.kind === "instance" && term.args.length < classes.variances(term.name).length;
  if (!somePart(type, (part) => isGap(part) || isBare(part))) return type;
  const values = seen.flatMap(alternatives);
  const fill = (part: Term, from: readonly (Term | undefined)[]): Term => {
    const known = from.filter((each) => each !== undefined);
    if (isGap(part)) return known.length ? join(classes, known, { longestUnion: 2 }) : part;
    return part.kind === "union" && part.members.some(isUnknown)
      ? union([part, ...known])
      : fillGaps(classes, part, known);
  };
  switch (type.kind) {
    case "union":
      return union(type.members.map((member) => fillGaps(classes, member, values)));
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
      const alike = values.filter((each) => each.kind === "callable");
      const parameters = type.parameters?.map((each, index) =>
        fill(
          each,
          alike.map((other) => other.parameters?.[index]),
        ),
      );
      return {
        ...type,
        result: fill(
          type.result,
          alike.map(({ result }) => result),
        ),
        ...(parameters && { parameters }),
      };
    }
    default:
      return type;
  }
}
