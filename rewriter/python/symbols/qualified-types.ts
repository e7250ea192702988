/** Reads a type expression in which every name carries its module: `list[shop.cart.Line]`. */
import { Failure } from "../../../messages/message.ts";
import type { Term } from "../../types/term.ts";
import { isUnknown } from "../../types/transform.ts";
import type { SourceModule } from "../source/module.ts";
import { parseText } from "../source/parse.ts";
import type { Symbols } from "./symbols.ts";

const NAME_OR_STRING =
  /"[^"]*"|'[^']*'|\d[\w.]*|[\p{XID_Start}_](?:[\p{XID_Continue}.:]|<locals>)*(?<![.:])/gu;

/** The module that a name comes from, and its dotted name there. */
function sourceOf(
  symbols: Symbols,
  module: SourceModule,
  written: string,
): [string, string] | undefined {
  const name = written.replaceAll("<locals>.", "");
  if (name.includes(":"))
    return [name.slice(0, name.indexOf(":")), name.slice(name.indexOf(":") + 1)];
  const parts = name.split(".");
  for (let length = parts.length - 1; length > 0; length--) {
    const from = parts.slice(0, length).join(".");
    if (
      symbols.module(from) &&
      (length === parts.length - 1 || symbols.names.byTypeName(`${from}:${parts[length]}`))
    )
      return [from, parts.slice(length).join(".")];
  }
  if (symbols.resolve(module, name)) return [module.name, name];
  if (parts.length > 1) return [parts.slice(0, -1).join("."), parts.at(-1) ?? ""];
  return /^[A-Z]/.test(name) &&
    !symbols.names.builtin(name) &&
    symbols.names.byTypeName(`typing:${name}`)
    ? ["typing", name]
    : undefined;
}

/** Writes the expression into a module of its own, with an import for each name, and reads it there. */
export function readQualifiedType(
  symbols: Symbols,
  module: SourceModule,
  text: string,
): Term | undefined {
  const imports: string[] = [];
  const expression = text.replace(NAME_OR_STRING, (written) => {
    const source = /^(["'\d]|(None|True|False|b)$)/.test(written)
      ? undefined
      : sourceOf(symbols, module, written);
    if (!source) return written;
    const [first, ...rest] = source[1].split(".");
    const alias = `_${imports.length}`;
    imports.push(
      `from ${source[0] === "__main__" ? module.name : source[0]} import ${first} as ${alias}\n`,
    );
    return [alias, ...rest].join(".");
  });
  try {
    const holder = {
      ...module,
      ...parseText(`${imports.join("")}(${expression})`),
      name: "<signature>",
    };
    const statement = holder.body[imports.length];
    if (statement?.kind !== "expression" || holder.body.length > imports.length + 1)
      return undefined;
    const term = symbols.typeOf(holder, statement.value, []);
    return isUnknown(term) ? undefined : term;
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}
