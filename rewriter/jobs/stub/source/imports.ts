import { absoluteModule } from "../../../python/imports/module-names.ts";
import type { StmtOf } from "../../../python/source/syntax.ts";
import { type Item, isPrivate } from "../outline.ts";
import type { Reading } from "./reading.ts";

const topOf = (name: string) => name.split(".", 1)[0] ?? name;

/** A name from a module that is not there stays bound, to what is unknown. */
export function importItems(reading: Reading, statement: StmtOf<"import" | "import-from">): Item[] {
  const { module } = reading;
  const from =
    statement.kind === "import-from"
      ? absoluteModule(module, statement.level, statement.module)
      : undefined;
  if (from === "__future__") return [];
  return statement.names.flatMap(({ name: imported, alias }): Item[] => {
    const source = from ?? imported;
    const name = alias ?? (from === undefined ? topOf(imported) : imported);
    const isThere = reading.isImportable(source);
    if (imported === "*")
      return isThere ? [{ kind: "import", name: "", module: source, member: "*" }] : [];
    const isExported =
      !isPrivate(name) &&
      (alias === imported || isPassedOn(reading, source, name, from !== undefined));
    if (!isThere) return [{ kind: "variable", name, type: {}, isOptional: !isExported }];
    const member = from === undefined ? undefined : imported;
    const item = {
      kind: "import",
      name,
      module: source,
      member,
      isExported,
      isOptional: !isExported,
    } as const;
    return [alias && alias !== imported ? { ...item, alias } : item];
  });
}

/** A package offers what it imports of its own, and any module what it imports only for others. */
function isPassedOn(reading: Reading, source: string, name: string, isFrom: boolean): boolean {
  const { module } = reading;
  if (reading.importedElsewhere.has(`${module.name}.${name}`)) return true;
  if (!isFrom || module.isStub || /^typing(_extensions)?$/.test(source)) return false;
  if (module.isPackage && topOf(source) === topOf(module.name)) return true;
  return module.text.match(new RegExp(`(?<![\\w.])${name}(?!\\w)`, "g"))?.length === 1;
}
