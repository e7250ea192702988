/** Which of a class's names suit a module: `list` or `List`, `typing` or `collections.abc`. */

import { atLeast } from "../../../project/settings.ts";
import { isWithin, topPackage } from "../../python/imports/module-names.ts";
import { typingName } from "../../python/symbols/type-expressions.ts";
import { splitName, type TypeName } from "../../types/term.ts";
import type { Importable } from "./existing-names.ts";
import type { ModuleFacts } from "./importer.ts";
import { isPrivate } from "./public-names.ts";
import { ABSTRACT_CLASSES, existsIn, TYPING_ALIASES, typingHas } from "./stdlib.ts";

const PYTHON_2_NAMES: Readonly<Record<TypeName, TypeName>> = {
  "builtins:unicode": "typing:Text",
  "builtins:basestring": "typing:Text",
  "builtins:long": "builtins:int",
};

/** One name for the several under which sources, stubs and interpreters know a class. */
export function canonicalName(name: TypeName): TypeName {
  const modern = name.replace(/^(__builtin__|exceptions):/, "builtins:");
  const [module, qualname] = splitName(modern);
  if (module === "collections.abc" || module === "_collections_abc" || module === "_abcoll") {
    if (qualname === "Set") return "typing:AbstractSet";
    if (ABSTRACT_CLASSES.has(qualname)) return `typing:${qualname}`;
  }
  return PYTHON_2_NAMES[modern] ?? modern;
}

/** A name of `typing`. Without import paths if neither the target nor `typing_extensions` offers it. */
export function fromTyping({ version, fileStyle, module }: ModuleFacts, name: string): Importable {
  const [standard, extension] = [`typing:${name}`, `typing_extensions:${name}`];
  if (typingHas(name, version)) return { name: standard, importPaths: [standard, extension] };
  // Checkers always have the stubs of `typing_extensions`.
  return {
    name: extension,
    importPaths: module.isStub || fileStyle.usesExtensions ? [extension] : [],
  };
}

/** `hasGenerics`: whether the place may subscript standard classes, as 3.9 allows. */
export function importableOf(
  facts: ModuleFacts,
  name: TypeName,
  isSubscripted: boolean,
  hasGenerics: boolean,
): Importable {
  const { context, module, version, fileStyle } = facts;
  const special = typingName(name);
  if (special && ABSTRACT_CLASSES.has(special)) {
    const old = fromTyping(facts, special);
    if (!hasGenerics) return old;
    const modern = `collections.abc:${special === "AbstractSet" ? "Set" : special}`;
    const isOld = fileStyle.abstractFromTyping;
    return {
      name: old.name,
      importPaths: isOld ? [...old.importPaths, modern] : [modern, ...old.importPaths],
    };
  }
  if (
    special &&
    (name.startsWith("typing:") || context.symbols.names.byTypeName(`typing:${special}`))
  )
    return fromTyping(facts, special);

  const importPaths = context.publicNames.importPaths(name);
  const [best = name] = importPaths;
  const alias = TYPING_ALIASES.get(best);
  if (alias && (isSubscripted || !existsIn(best, version))) {
    const old = fromTyping(facts, alias).importPaths.slice(0, 1);
    if (old.length && (!hasGenerics || fileStyle.oldGenerics)) return { name, importPaths: old };
    return { name, importPaths: [...importPaths, ...old] };
  }
  // Inside a package, its `__init__` is the likeliest module to make a cycle.
  const isSamePackage = topPackage(splitName(name)[0]) === topPackage(module.name);
  const isOutsider = isPrivate(splitName(name)[0]) && !isWithin(module.name, splitName(best)[0]);
  if (isSamePackage && !isOutsider && importPaths.includes(name))
    return {
      name,
      importPaths: [name, ...importPaths.filter((importPath) => importPath !== name)],
    };
  return { name, importPaths };
}

export function hasSyntaxOf(facts: ModuleFacts, minor: number, isLazy: boolean): boolean {
  return isLazy || atLeast(facts.version, 3, minor);
}
