/** Which of a class's names suit a module: `list` or `List`, `typing` or `collections.abc`. */

import { atLeast } from "../../../project/settings.ts";
import { isWithin, topPackage } from "../../python/imports/module-names.ts";
import { typingName } from "../../python/symbols/type-expressions.ts";
import { splitName, type TypeName } from "../../types/term.ts";
import type { Referent } from "./existing-names.ts";
import type { ModuleFacts } from "./importer.ts";
import { isPrivate } from "./public-names.ts";
import { ABSTRACT_CLASSES, hasArrived, TYPING_ALIASES, typingHas } from "./stdlib.ts";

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

/** A name of `typing`. Without homes if neither the target nor `typing_extensions` offers it. */
export function typingReferent({ version, habits, module }: ModuleFacts, name: string): Referent {
  const [standard, extension] = [`typing:${name}`, `typing_extensions:${name}`];
  if (typingHas(name, version)) return { name: standard, homes: [standard, extension] };
  // Checkers always have the stubs of `typing_extensions`.
  return { name: extension, homes: module.isStub || habits.usesExtensions ? [extension] : [] };
}

/** `hasGenerics`: whether the place may subscript standard classes, as 3.9 allows. */
export function referentOf(
  facts: ModuleFacts,
  name: TypeName,
  isSubscripted: boolean,
  hasGenerics: boolean,
): Referent {
  const { context, module, version, habits } = facts;
  const special = typingName(name);
  if (special && ABSTRACT_CLASSES.has(special)) {
    const old = typingReferent(facts, special);
    if (!hasGenerics) return old;
    const modern = `collections.abc:${special === "AbstractSet" ? "Set" : special}`;
    // `Set` from `collections.abc` is too easily taken for the one from `typing`.
    const isOld = habits.abstractFromTyping || special === "AbstractSet";
    return { name: old.name, homes: isOld ? [...old.homes, modern] : [modern, ...old.homes] };
  }
  if (
    special &&
    (name.startsWith("typing:") || context.symbols.names.byTypeName(`typing:${special}`))
  )
    return typingReferent(facts, special);

  const homes = context.publicNames.homes(name);
  const [best = name] = homes;
  const alias = TYPING_ALIASES.get(best);
  if (alias && (isSubscripted || !hasArrived(best, version))) {
    const old = typingReferent(facts, alias).homes.slice(0, 1);
    if (old.length && (!hasGenerics || habits.oldGenerics)) return { name, homes: old };
    return { name, homes: [...homes, ...old] };
  }
  // Inside a package, its `__init__` is the likeliest module to make a cycle.
  const isKin = topPackage(splitName(name)[0]) === topPackage(module.name);
  const isOutsider = isPrivate(splitName(name)[0]) && !isWithin(module.name, splitName(best)[0]);
  if (isKin && !isOutsider && homes.includes(name))
    return { name, homes: [name, ...homes.filter((home) => home !== name)] };
  return { name, homes };
}

export function hasSyntaxOf(facts: ModuleFacts, minor: number, isLazy: boolean): boolean {
  return isLazy || atLeast(facts.version, 3, minor);
}
