import type { Symbols } from "../python/symbols/symbols.ts";
import {
  ANY,
  distinct,
  instance,
  NONE,
  type TypeName,
  type TypeVariable,
  union,
} from "../types/term.ts";
import { solutionFor, substitute, variablesIn } from "../types/transform.ts";
import type { FullNames } from "./full-names.ts";
import type { TypeBuilder } from "./interface.ts";

export function typeBuilder(symbols: Symbols, fullNames: FullNames): TypeBuilder {
  /** Django's `Manager` is generic only where django-stubs is installed. */
  const takesArguments = (name: TypeName) =>
    !symbols.classes.info(name) ||
    symbols.classes.variances(name).length > 0 ||
    symbols.classes.ownerOf(name, "__class_getitem__") !== undefined;
  return {
    any: ANY,
    none: NONE,
    union: (...members) => union(members),
    type(given, ...args) {
      const fullName = given.includes(".") ? given : `builtins.${given}`;
      const definition = fullNames.definitionOf(fullName);
      const term = definition && symbols.types.ofDefinition(definition);
      if (term?.kind === "instance")
        return args.length && takesArguments(term.name) ? { ...term, args } : term;
      if (term?.kind !== "alias") return instance(fullName.replace(/\.(?=[^.]*$)/, ":"), ...args);
      const variables = distinct(variablesIn(term.target)) as TypeVariable[];
      return { ...term, args, target: substitute(term.target, solutionFor(variables, args)) };
    },
  };
}
