/** The public class to write for one that another package keeps to itself. */

import { topPackage } from "../../python/imports/module-names.ts";
import { cached } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { instance, splitName, type Term, type TermOf, type TypeName } from "../../types/term.ts";
import type { ImportCounts } from "./import-counts.ts";
import { isPrivate, type PublicNames } from "./public-names.ts";

/** They say nothing about a value. */
const UNINFORMATIVE = /^(builtins:object|abc:ABC|typing(_extensions)?:(Generic|Protocol))$/;

export class PublicBases {
  readonly #symbols: Symbols;
  readonly #projectCounts: () => ImportCounts;
  readonly #publicNames: PublicNames;
  readonly #registries = new Map<string, ReadonlyMap<TypeName, TypeName>>();

  constructor(symbols: Symbols, projectCounts: () => ImportCounts, publicNames: PublicNames) {
    this.#symbols = symbols;
    this.#projectCounts = projectCounts;
    this.#publicNames = publicNames;
  }

  isNeededFor(name: TypeName): boolean {
    // Checkers count the protocols of `_typeshed` as public.
    if (!isPrivate(name) || name.startsWith("_typeshed")) return false;
    const origin = this.#symbols.module(topPackage(splitName(name)[0]))?.origin;
    return (
      origin !== undefined &&
      origin !== "project" &&
      this.#publicNames.importPaths(name).every(isPrivate)
    );
  }

  /** The abstract class that it is registered with, or else its nearest public base. */
  of(term: TermOf<"instance">): Term | undefined {
    const { classes } = this.#symbols;
    const registered = this.#registry(topPackage(splitName(term.name)[0])).get(term.name);
    const base = [...(registered ? [registered] : []), ...classes.lineage(term.name)].find(
      (name) => !UNINFORMATIVE.test(name) && !this.isNeededFor(name),
    );
    return base === undefined ? undefined : (classes.upcast(term, base) ?? instance(base));
  }

  /** From `Public.register(Private)`, in the modules of the package that the project imports. */
  #registry(top: string): ReadonlyMap<TypeName, TypeName> {
    return cached(this.#registries, top, () => {
      const sources = [...this.#projectCounts().sources.keys()].filter(
        (name) => topPackage(name) === top,
      );
      return new Map(
        sources.sort().flatMap((name) => this.#registrations(this.#symbols.module(name))),
      );
    });
  }

  #registrations(module: SourceModule | undefined): [TypeName, TypeName][] {
    return (module?.body ?? []).flatMap((statement) => {
      const call = statement.kind === "expression" ? statement.value : undefined;
      if (
        !module ||
        call?.kind !== "call" ||
        call.callee.kind !== "attribute" ||
        call.callee.name !== "register"
      )
        return [];
      const [subject] = call.arguments;
      const base = this.#symbols.resolveExpr(module, call.callee.value);
      const member = subject && this.#symbols.resolveExpr(module, subject.value);
      return base && member && this.#symbols.classes.info(base) ? [[member, base]] : [];
    });
  }
}
