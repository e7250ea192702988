import { distinct, membersOf, type Term, union } from "./term.ts";

/**
 * A long list of recorded types as a short one with the same classes in the same places:
 * `list[int]` and `list[str]` become `list[int | str]`. Unlike a join, it widens no class.
 */
export function summarise(terms: readonly Term[]): Term[] {
  const groups = new Map<string, Term[]>();
  const plain: Term[] = [];
  for (const term of distinct(terms.flatMap(membersOf))) {
    const shape = shapeOf(term);
    const group = shape === undefined ? plain : groups.get(shape);
    if (group) group.push(term);
    else groups.set(shape ?? "", [term]);
  }
  return [...plain, ...[...groups.values()].flatMap(merged)];
}

function shapeOf(term: Term): string | undefined {
  if (term.kind === "tuple") return `tuple ${term.items.length} ${isAllNone(term)}`;
  if (term.kind === "callable") return `callable ${term.parameters?.length}`;
  if (term.kind === "class") return "class";
  return term.kind === "instance" && term.args.length ? term.name : undefined;
}

/** `(None, None)` stands for "nothing found", and is no variant of the tuples beside it. */
export function isAllNone(term: Term): boolean {
  return (
    term.kind === "tuple" &&
    term.items.length > 1 &&
    term.items.every(({ kind }) => kind === "none")
  );
}

function columnsOf(term: Term): readonly Term[] {
  if (term.kind === "tuple") return term.items;
  if (term.kind === "callable") return [term.result, ...(term.parameters ?? [])];
  if (term.kind === "class") return [term.of];
  return term.kind === "instance" ? term.args : [];
}

function merged(group: readonly Term[]): Term[] {
  const [first] = group;
  if (!first || group.length === 1) return [...group];
  const rows = group.map(columnsOf);
  const columns = columnsOf(first).map((_, index) =>
    union(summarise(rows.flatMap((row) => row[index] ?? []))),
  );
  const [head = first, ...rest] = columns;
  if (first.kind === "tuple") return [{ ...first, items: columns }];
  if (first.kind === "class") return [{ ...first, of: head }];
  if (first.kind === "callable")
    return [{ ...first, result: head, parameters: first.parameters && rest }];
  return [first.kind === "instance" ? { ...first, args: columns } : first];
}
