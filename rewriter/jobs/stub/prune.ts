/** Decides which optional items stay: those that something which stays needs, in any stub. */
import { holesOf, holeText, type Item, inScope, type Outline } from "./outline.ts";

function ownText(item: Item, incomplete: string): string[] {
  const types = holesOf(item).map((hole) => holeText(hole, incomplete));
  switch (item.kind) {
    case "function":
      return [...item.decorators, item.typeParameters ?? "", ...types];
    case "class":
      return [...item.decorators, item.typeParameters ?? "", ...item.bases];
    case "variable":
      return item.name === "__slots__" ? [] : [...types, item.value ?? ""];
    case "verbatim":
      return [item.text];
    case "if":
      return [item.test];
    default:
      return [];
  }
}

/** Also marks as exported each import that another stub relies on. */
export function neededItems(outlines: readonly Outline[]): Set<Item> {
  const byModule = new Map(outlines.map((outline) => [outline.module, outline]));
  const tables = new Map<readonly Item[], Map<string, Item[]>>();
  const needed = new Set<Item>();

  const named = (scope: readonly Item[], name: string): Item[] => {
    let table = tables.get(scope);
    if (!table) {
      table = new Map();
      for (const item of inScope(scope))
        table.set(item.name, [...(table.get(item.name) ?? []), item]);
      tables.set(scope, table);
    }
    return table.get(name) ?? [];
  };

  const keepFrom = (module: string, name: string): void => {
    const outline = byModule.get(module);
    for (const item of outline ? named(outline.items, name) : []) {
      if (item.kind === "import") item.isExported = true;
      if (outline) keep(outline, outline.items, item);
    }
  };

  const keepBlock = (outline: Outline, scope: readonly Item[], block: readonly Item[]): void => {
    for (const item of block) if (!item.isOptional) keep(outline, scope, item);
  };

  const keep = (outline: Outline, scope: readonly Item[], item: Item): void => {
    if (needed.has(item)) return;
    needed.add(item);
    if (item.kind === "import" && item.member) keepFrom(item.module, item.member);
    const chains = ownText(item, outline.incomplete)
      .join(" ")
      .match(/[\p{ID_Continue}.]+/gu);
    for (const chain of new Set(chains)) {
      const [head = "", ...rest] = chain.split(".");
      if (scope !== outline.items)
        for (const other of named(scope, head)) keep(outline, scope, other);
      for (const other of named(outline.items, head)) {
        keep(outline, outline.items, other);
        if (other.kind === "class")
          for (const member of named(other.body, rest[0] ?? "")) keep(outline, other.body, member);
        if (other.kind !== "import") continue;
        const start = other.member
          ? `${other.module}.${other.member}`
          : other.alias
            ? other.module
            : head;
        for (const [index, name] of rest.entries())
          keepFrom([start, ...rest.slice(0, index)].join("."), name);
      }
    }
    if (item.kind === "class") keepBlock(outline, item.body, item.body);
    if (item.kind === "if") keepBlock(outline, scope, [...item.body, ...item.otherwise]);
  };

  for (const outline of outlines) keepBlock(outline, outline.items, outline.items);
  return needed;
}
