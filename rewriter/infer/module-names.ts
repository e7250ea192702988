import type { SourceModule } from "../python/source/module.ts";
import { isModule } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { keyOf, splitName, type Term, type TypeName } from "../types/term.ts";
import { optional, withoutAliases } from "../types/transform.ts";
import type { ModuleNames } from "./evidence.ts";
import { isDistinctive } from "./rules/aliases.ts";

/** The classes, aliases and type variables that a module imports or defines. */
export function moduleNamesOf(
  { names, types, classes }: Symbols,
  module: SourceModule,
): ModuleNames {
  const mentioned = new Set<TypeName>();
  const reachedModules = new Set<string>();
  const terms: Term[] = [];
  for (const [name, binding] of names.bindings(module).names) {
    if (binding.kind === "function" || !/^_*[A-Z]/.test(name)) {
      const isProjectModule =
        binding.kind === "import" &&
        names.loader.find(binding.module.split(".")[0] ?? "")?.origin === "project";
      const definition = isProjectModule ? names.topLevel(module, name) : undefined;
      if (definition && isModule(definition)) reachedModules.add(definition.name.slice(0, -1));
      continue;
    }
    const definition = names.topLevel(module, name);
    if (!definition) continue;
    mentioned.add(definition.name);
    if (definition.site?.module.origin === "project") terms.push(types.ofDefinition(definition));
  }
  for (const name of reachedModules) {
    const other = names.loader.find(name);
    for (const [member, binding] of other ? names.bindings(other).names : []) {
      const definition =
        other &&
        binding.kind === "variable" &&
        /^[A-Z]/.test(member) &&
        names.topLevel(other, member);
      if (definition) terms.push(types.ofDefinition(definition));
    }
  }
  const aliases = terms.filter((term) => term.kind === "alias").filter(isDistinctive);
  const byMeaning = new Map<string, Term>();
  for (const spelling of [...aliases, ...aliases.map(optional)].reverse())
    byMeaning.set(keyOf(withoutAliases(spelling)), spelling);
  return {
    mentions: (name) => mentioned.has(name) || reachedModules.has(splitName(name)[0]),
    aliases,
    aliasFor: (meaning) => byMeaning.get(keyOf(meaning)),
    typeVariables: terms.filter((term) => term.kind === "variable"),
    typedDicts: terms.flatMap((term) =>
      term.kind === "instance" && classes.isTypedDict(term.name) ? [term.name] : [],
    ),
  };
}
