/** The types that a function's docstring states, as terms. */

import type { ClassIndex } from "../flow/class-index.ts";
import type { FunctionInfo } from "../flow/graph.ts";
import { type DocumentedTypes, documentedTypes } from "../python/docstrings.ts";
import { cached } from "../python/memoize.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { ClassDef, FunctionDef, Parameter } from "../python/source/syntax.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import {
  FLOAT,
  INT,
  instance,
  membersOf,
  sameType,
  shortName,
  type Term,
  UNKNOWN,
} from "../types/term.ts";
import { keepMembers } from "../types/transform.ts";
import { readTypeProse } from "./rules/type-prose.ts";

export class Documentation {
  readonly #symbols: Symbols;
  readonly #index: ClassIndex;
  readonly #texts = new Map<FunctionDef | ClassDef, DocumentedTypes>();
  readonly #terms = new Map<Parameter | FunctionDef, Term | undefined>();

  constructor(symbols: Symbols, index: ClassIndex) {
    this.#symbols = symbols;
    this.#index = index;
  }

  /** A constructor's parameters may be described by its class. */
  parameter(fn: FunctionInfo, parameter: Parameter): Term | undefined {
    return cached(this.#terms, parameter, () => {
      const owner = /^__(init|new)__$/.test(fn.def.name) ? fn.owner?.def : undefined;
      const text =
        this.#textsOf(fn.def).parameters.get(parameter.name) ??
        (owner && this.#textsOf(owner).parameters.get(parameter.name));
      // For `*args`, some describe an item and some the whole.
      return parameter.kind.endsWith("star") ? undefined : this.#read(fn, text);
    });
  }

  /** For a generator, what it yields. */
  result(fn: FunctionInfo): Term | undefined {
    return cached(this.#terms, fn.def, () => {
      const { result, yields } = this.#textsOf(fn.def);
      return this.#read(fn, fn.def.isGenerator ? yields : result);
    });
  }

  #textsOf(def: FunctionDef | ClassDef): DocumentedTypes {
    return cached(this.#texts, def, () => documentedTypes(def));
  }

  #read({ module }: FunctionInfo, text: string | undefined): Term | undefined {
    if (!text) return undefined;
    const type = readTypeProse(text, (words) => this.#classFor(module, words));
    return membersOf(type).some((each) => sameType(each, FLOAT))
      ? keepMembers(type, (each) => !sameType(each, INT))
      : type;
  }

  /** By the module's own names, by a full name, or else the project's one class of that name. */
  #classFor(module: SourceModule, words: string): Term | undefined {
    const { names, types, classes } = this.#symbols;
    // "NetworkX graph" is a `Graph`, but a lone "node" need not be the class `Node`.
    const [, brand, noun = ""] = /^(\w+) (\w+)$/.exec(words) ?? [];
    const isBranded = brand?.toLowerCase() === module.name.split(".")[0]?.toLowerCase();
    const word = isBranded ? noun : words;
    if (!/^[A-Za-z_][\w.]*$/.test(word)) return undefined;
    const [only, another] = this.#index
      .named(word.replace(/.*\./, ""))
      .filter((name) => isBranded || word.endsWith(shortName(name)));
    const definitions = [
      names.dotted(module, word),
      word.includes(".")
        ? names.byTypeName(word.replace(/\.(?=\w+$)/, ":"))
        : /^[A-Z]|^(type|complex|slice|range|bytearray)$/.test(word) && names.builtin(word),
      only && !another && names.byTypeName(only),
    ];
    for (const definition of definitions) {
      const type = definition && types.ofDefinition(definition);
      if (type && type.kind === "instance" && classes.info(type.name))
        return instance(type.name, ...classes.variances(type.name).map(() => UNKNOWN));
    }
    return undefined;
  }
}
