/** Replaces the parts of a type that the target version lacks, or that are another package's private names. */
import { topPackage } from "../../python/imports/module-names.ts";
import {
  ANY,
  builtin,
  instance,
  NONE,
  STR,
  splitName,
  type Term,
  type TermOf,
  type TypeName,
  type TypeVariable,
} from "../../types/term.ts";
import { mapParts } from "../../types/transform.ts";
import { canonicalName, fromTyping } from "./import-paths.ts";
import type { ModuleFacts } from "./importer.ts";
import { Refusal } from "./messages.ts";
import type { Place } from "./place.ts";
import { isPrivate } from "./public-names.ts";

export class FallbackTypes {
  readonly #facts: ModuleFacts;
  readonly #place: Place;

  constructor(facts: ModuleFacts, place: Place) {
    this.#facts = facts;
    this.#place = place;
  }

  /** Whether a name of `typing` can be had here. */
  #offers(name: string): boolean {
    const importable = fromTyping(this.#facts, name);
    if (importable.name.startsWith("typing:")) return true;
    if (!this.#place.mustResolve) return importable.importPaths.length > 0;
    return this.#facts.existing.imported(importable, this.#place).some(({ isBound }) => isBound);
  }

  /** The term with each such part replaced. */
  in(original: Term): Term {
    const term = mapParts(original, (part) => this.in(part));
    switch (term.kind) {
      case "self":
        return this.#offers("Self") ? term : instance(term.owner);
      case "literal":
        return this.#offers("Literal") ? term : builtin(term.of);
      case "annotated":
        return this.#offers("Annotated") ? term : term.of;
      case "record":
        return this.#offers("TypedDict") ? term : builtin("dict", STR, ANY);
      case "variable": {
        const variable = this.#isForeign(term.definedAs) ? { ...term, definedAs: undefined } : term;
        return this.#canDeclare(variable) ? variable : ANY;
      }
      case "spec-part": {
        const of = this.in(term.of);
        return of.kind === "variable" ? { ...term, of } : ANY;
      }
      case "alias":
        return this.#isForeign(term.name) && !this.#isMeantForUse(term.name)
          ? this.in(term.target)
          : term;
      case "callable":
        return term.rest && term.parameters?.length && !this.#offers("Concatenate")
          ? { kind: "callable", result: term.result }
          : term;
      case "instance":
        return term.name === "builtins:NoneType" || term.name === "types:NoneType"
          ? NONE
          : this.#public({ ...term, name: canonicalName(term.name) });
      default:
        return term;
    }
  }

  /** Another package's private class is named only where the author has imported it. */
  #public(term: TermOf<"instance">): Term {
    const { context, existing } = this.#facts;
    const { name } = term;
    if (!context.publicBases.isNeededFor(name)) return term;
    const isImported = existing
      .imported({ name, importPaths: context.publicNames.importPaths(name) }, this.#place)
      .some(({ isQualified }) => !isQualified);
    const publicBase = isImported ? term : context.publicBases.of(term);
    if (!publicBase)
      throw new Refusal("type-is-private", `${name.replace(":", ".")} has no public name.`);
    return publicBase;
  }

  /** Whether a type variable or alias is an installed package's or typeshed's own, and not imported here. */
  #isForeign(name: TypeName | undefined): boolean {
    const { context, existing, module } = this.#facts;
    const top = name && topPackage(splitName(name)[0]);
    if (!name || !top || top === topPackage(module.name)) return false;
    const origin = context.symbols.module(top)?.origin;
    if (origin === "stdlib") return splitName(name)[1].startsWith("_");
    if (origin !== "library") return false;
    return !existing.imported(
      { name, importPaths: context.publicNames.importPaths(name) },
      this.#place,
    ).length;
  }

  /** A package offers its aliases at its top, or in a module of types. Others serve its own code. */
  #isMeantForUse(alias: TypeName): boolean {
    const [best = "_"] = this.#facts.context.publicNames.importPaths(alias);
    return !isPrivate(best) && /^\w+:|\.(typing|types|typedefs)[.:]/.test(best);
  }

  #canDeclare({ form, definedAs, inScope }: TypeVariable): boolean {
    return definedAs !== undefined || inScope === true || this.#offers(form);
  }
}
