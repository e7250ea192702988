/** The setting `parameter-types`, as terms. */

import { Failure } from "../../messages/message.ts";
import type { SourceModule } from "../python/source/module.ts";
import { readQualifiedType } from "../python/symbols/qualified-types.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { splitName, type Term } from "../types/term.ts";
import { isUnknown, somePart } from "../types/transform.ts";
import { message } from "./messages.ts";

/** Nothing for a type that cannot be read, or that names a class which does not exist. */
export function findType(symbols: Symbols, module: SourceModule, text: string): Term | undefined {
  const type = readQualifiedType(symbols, module, text);
  const isMissing = (part: Term) => isUnknown(part) || isMissingClass(symbols, part);
  return type && !somePart(type, isMissing) ? type : undefined;
}

/** Fails for a type that cannot be found. */
export function configuredTypes(
  symbols: Symbols,
  module: SourceModule,
  texts: Readonly<Record<string, string>>,
): ReadonlyMap<string, Term> {
  return new Map(
    Object.entries(texts).map(([name, text]) => {
      const type = findType(symbols, module, text);
      if (type) return [name, type];
      const fault = `The type of \`${name}\` in \`parameter-types\`, ${JSON.stringify(text)}, cannot be found.`;
      throw new Failure(message("parameter-type-unknown", fault, { path: "pyproject.toml" }));
    }),
  );
}

/** A class of a compiled module has no source to be found in, so its package has to do. */
function isMissingClass(symbols: Symbols, term: Term): boolean {
  if (term.kind !== "instance" || symbols.classes.info(term.name)) return false;
  const [moduleName] = splitName(term.name);
  const top = symbols.module(moduleName.split(".")[0] ?? "");
  return top?.origin !== "library" || !!symbols.module(moduleName);
}
