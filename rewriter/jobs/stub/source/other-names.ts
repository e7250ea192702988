/** Variables that no assignment of their own scope binds. */
import type { Stmt } from "../../../python/source/syntax.ts";
import { functionsOf } from "../../../python/source/walk.ts";
import { statementsIn } from "../../../python/symbols/instance-attributes.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import { scopeOf, targetNames } from "../../../python/symbols/scope.ts";
import type { Term } from "../../../types/term.ts";
import type { Item } from "../outline.ts";
import { constantTerm } from "./functions.ts";
import { type Source, unionIfKnown } from "./stub-source.ts";
import { bareItem } from "./variables.ts";

/** What each statement binds by `for`, `with`, `case` or `:=`, or by an import in a class. */
export function otherNamesByStatement({ module }: Source, scopes: Scopes): Map<Stmt, string[]> {
  const found = new Map<Stmt, string[]>();
  for (const [name, binders] of scopeOf(module, scopes.at(-1)).binders) {
    for (const { statement, target, imported } of binders) {
      // Python unbinds the name of an `except` clause at its end.
      const isGone = statement.kind === "try" || statement.kind === "delete";
      const isDefined = target || ("name" in statement && statement.name === name);
      if (isGone || isDefined || statement.kind === "augmented" || (imported && !scopes.length))
        continue;
      found.set(statement, [...(found.get(statement) ?? []), name]);
    }
  }
  return found;
}

/** Those that only a function assigns, through `global`. A lazy import is not among them. */
export function globalItems(source: Source): Item[] {
  const { module, symbols } = source;
  const values = new Map<string, (Term | undefined)[]>();
  for (const { def } of module.text.includes("global") ? functionsOf(module) : []) {
    const statements = statementsIn(def.body);
    const names = statements.flatMap((it) => (it.kind === "global" ? it.names : []));
    for (const name of names) {
      const assigned = statements.flatMap((it) =>
        it.kind === "assign" && it.targets.flatMap(targetNames).includes(name)
          ? [it.value && constantTerm(it.value)]
          : [],
      );
      values.set(name, [...(values.get(name) ?? []), ...assigned]);
    }
  }
  const { binders, starImports } = scopeOf(module);
  const isStarred = (name: string) =>
    starImports.some(({ imported }) => symbols.names.member({ name: `${imported.module}:` }, name));
  return [...values]
    .filter(([name, types]) => types.length > 0 && !binders.has(name) && !isStarred(name))
    .map(([name, types]) => bareItem(source, [], name, unionIfKnown(types)));
}
