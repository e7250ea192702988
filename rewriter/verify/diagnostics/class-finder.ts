/** Finds the class that a checker means by a short name. */
import type { SourceModule } from "../../python/source/module.ts";
import type { Definition } from "../../python/symbols/names.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { shortName, type TypeName } from "../../types/term.ts";
import type { ClassFinder } from "./type-text.ts";

const USUAL_MODULES = ["typing", "collections", "re", "types", "io", "os", "pathlib", "datetime"];

/** `known` are the classes that the project defines or that its candidates name. */
export function classFinders(
  { names }: Symbols,
  known: Iterable<TypeName>,
): (module: SourceModule) => ClassFinder {
  const namesakes = new Map<string, Set<TypeName>>();
  for (const name of known)
    namesakes.set(shortName(name), (namesakes.get(shortName(name)) ?? new Set()).add(name));
  const asClass = (found: Definition | undefined) =>
    found?.site?.binding.kind === "class" ? found.name : undefined;

  return (module) => (name) => {
    const dot = name.lastIndexOf(".");
    if (dot > 0) return asClass(names.byTypeName(`${name.slice(0, dot)}:${name.slice(dot + 1)}`));
    const visible = asClass(names.lookup(module, [], name));
    if (visible) return visible;
    const [only, another] = namesakes.get(name) ?? [];
    if (only) return another ? undefined : only;
    for (const home of USUAL_MODULES) {
      const found = name.startsWith("_") ? undefined : asClass(names.byTypeName(`${home}:${name}`));
      if (found) return found;
    }
    return undefined;
  };
}
