import type { Context } from "../infer/evidence.ts";
import { finish } from "../infer/finish.ts";
import { withAliases } from "../infer/project-names.ts";
import type { SourceModule } from "../source/module.ts";
import type { Scopes } from "../symbols/names.ts";
import type { Symbols } from "../symbols/symbols.ts";
import { keyOf, splitName, type TypeName, type TypeVariable } from "../types/term.ts";
import type { Candidate } from "./plan.ts";

const MOST_CANDIDATES = 7;

export interface Destination {
  readonly symbols: Symbols;
  readonly context: Context;
  readonly module: SourceModule;
  readonly scopes: Scopes;
  readonly variables: readonly TypeVariable[];
}

/** The first few distinct candidates, each in the form that can be written at its place. */
export function* shortlist(
  destination: Destination,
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
    const type = withAliases(context, finish(place, candidate.type));
    if (found.has(keyOf(type))) continue;
    yield { type, rule: candidate.rule };
    if (found.add(keyOf(type)).size === MOST_CANDIDATES) return;
  }
}

function canName({ symbols, module, scopes, context }: Destination, name: TypeName): boolean {
  const [moduleName, qualname] = splitName(name);
  const site = symbols.names.byTypeName(name)?.site;
  if (site?.module.origin === "project") {
    const home = site.scopes.findLast(({ kind }) => kind === "function");
    return !home || (site.module === module && scopes.includes(home));
  }
  if (context.vocabulary.mentions(name)) return true;
  if (moduleName.startsWith("_typeshed") || /(^|\.)_/.test(qualname)) return false;
  if (site?.module.origin !== "stdlib")
    return !site?.scopes.some(({ kind }) => kind === "function");
  // typeshed's aliases, and a few of its classes, do not exist at run time.
  return (
    site.binding.kind === "class" &&
    !/^(builtins:(function|ellipsis)|_collections_abc:dict_|collections:_)/.test(name)
  );
}
