import type { SourceModule } from "../python/source/module.ts";
import type { Scopes } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { keyOf, splitName, type TypeName, type TypeVariable } from "../types/term.ts";
import type { Context } from "./evidence.ts";
import type { Candidate } from "./plan.ts";
import { withAliases } from "./rules/aliases.ts";
import { writable } from "./rules/writable.ts";

const MOST_CANDIDATES = 7;

export interface WritePlace {
  readonly symbols: Symbols;
  readonly context: Context;
  readonly module: SourceModule;
  readonly scopes: Scopes;
  readonly variables: readonly TypeVariable[];
}

/** The first few distinct candidates, each in the form that can be written at its place. */
export function* shortlist(
  destination: WritePlace,
  candidates: Iterable<Candidate>,
): Generator<Candidate, void> {
  const { context, variables } = destination;
  const place = {
    classes: context.classes,
    variables,
    canName: (name: TypeName) => canName(destination, name),
  };
  const found = new Set<string>();
  for (const candidate of candidates) {
    const type = withAliases(context, writable(place, candidate.type));
    if (found.has(keyOf(type))) continue;
    yield { ...candidate, type };
    if (found.add(keyOf(type)).size === MOST_CANDIDATES) return;
  }
}

function canName({ symbols, module, scopes, context }: WritePlace, name: TypeName): boolean {
  const [moduleName, qualname] = splitName(name);
  const site = symbols.names.byTypeName(name)?.site;
  if (site?.module.origin === "project") {
    const home = site.scopes.findLast(({ kind }) => kind === "function");
    return !home || (site.module === module && scopes.includes(home));
  }
  if (context.moduleNames.mentions(name)) return true;
  if (moduleName.startsWith("_typeshed") || /(^|\.)_/.test(qualname)) return false;
  if (site?.module.origin !== "stdlib")
    return !site?.scopes.some(({ kind }) => kind === "function");
  // typeshed's aliases, and a few of its classes, do not exist at run time.
  return (
    site.binding.kind === "class" &&
    !/^(builtins:(function|ellipsis)|_collections_abc:dict_|collections:_)/.test(name)
  );
}
