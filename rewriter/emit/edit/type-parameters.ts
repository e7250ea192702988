/** Decides which new type variables a function declares in PEP 695 brackets. */
import { atLeast } from "../../../project/settings.ts";
import type { ClassDef, FunctionDef } from "../../python/source/syntax.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import { keyOf, type Term, type TypeVariable } from "../../types/term.ts";
import { variablesIn } from "../../types/transform.ts";
import { namesLike } from "../render/definitions.ts";
import type { ModuleFacts } from "../render/importer.ts";
import { ownerOf, type Place } from "../render/place.ts";

/** Names by the keys of their variables. */
export type Bracketed = ReadonlyMap<string, string>;

export class TypeParameters {
  readonly #facts: ModuleFacts;
  readonly #declared = new Map<ClassDef | FunctionDef, Bracketed>();

  constructor(facts: ModuleFacts) {
    this.#facts = facts;
  }

  /** Those that the enclosing functions were given. */
  inScope({ scopes }: Place): Bracketed {
    return new Map(scopes.flatMap((scope) => [...(this.#declared.get(scope) ?? [])]));
  }

  /** Names for the new variables of a signature. None where it is to use `TypeVar`. */
  choose(def: FunctionDef, place: Place, types: readonly Term[]): Map<TypeVariable, string> {
    const { version, fileStyle, module } = this.#facts;
    const chosen = new Map<TypeVariable, string>();
    if (!atLeast(version, 3, 12)) return chosen;
    const variables = types.flatMap(variablesIn).filter(({ inScope }) => !inScope);
    // Checkers refuse a function that mixes the two kinds.
    const isTraditional = fileStyle.usesTypeVar || variables.some(({ definedAs }) => definedAs);
    if (isTraditional && !def.typeParameters.length) return chosen;
    const known = new Map(this.inScope(place));
    for (const variable of variables) {
      if (variable.definedAs || known.has(keyOf(variable))) continue;
      for (const name of namesLike(variable.name)) {
        const isTaken =
          [...known.values()].includes(name) ||
          ownerOf(module, place, name) ||
          scopeOf(module).binders.has(name) ||
          // The brackets would hide any other meaning from the body.
          new RegExp(`\\b${name}\\b`).test(module.text.slice(def.start, def.end));
        if (isTaken) continue;
        known.set(keyOf(variable), name);
        chosen.set(variable, name);
        break;
      }
    }
    return chosen;
  }

  declare(def: FunctionDef, names: Bracketed): void {
    this.#declared.set(def, names);
  }
}
