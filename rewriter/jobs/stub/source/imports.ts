import { headOf } from "../../../emit/render/public-names.ts";
import { absoluteModule } from "../../../python/imports/module-names.ts";
import type { StmtOf } from "../../../python/source/syntax.ts";
import { type Item, isPrivate } from "../outline.ts";
import type { Source } from "./stub-source.ts";

/** A name from a module that is not there stays bound, as `Incomplete`. */
export function importItems(source: Source, statement: StmtOf<"import" | "import-from">): Item[] {
  const { module } = source;
  const from =
    statement.kind === "import-from"
      ? absoluteModule(module, statement.level, statement.module)
      : undefined;
  if (from === "__future__") return [];
  return statement.names.flatMap(({ name: imported, alias }): Item[] => {
    const origin = from ?? imported;
    const name = alias ?? (from === undefined ? headOf(imported) : imported);
    const isImportable = source.isImportable(origin);
    if (imported === "*")
      return isImportable ? [{ kind: "import", name: "", module: origin, member: "*" }] : [];
    const isExported =
      !isPrivate(name) &&
      (alias === imported || isReexported(source, origin, name, from !== undefined));
    if (!isImportable) return [{ kind: "variable", name, type: {}, isOptional: !isExported }];
    const member = from === undefined ? undefined : imported;
    const item = {
      kind: "import",
      name,
      module: origin,
      member,
      isExported,
      isOptional: !isExported,
    } as const;
    return [alias && alias !== imported ? { ...item, alias } : item];
  });
}

/** A package re-exports its own modules' names, and any module those that it never uses. */
function isReexported(source: Source, origin: string, name: string, isFrom: boolean): boolean {
  const { module } = source;
  if (source.importedElsewhere.has(`${module.name}.${name}`)) return true;
  if (!isFrom || module.isStub || /^typing(_extensions)?$/.test(origin)) return false;
  if (module.isPackage && headOf(origin) === headOf(module.name)) return true;
  return module.text.match(new RegExp(`(?<![\\w.])${name}(?!\\w)`, "g"))?.length === 1;
}
