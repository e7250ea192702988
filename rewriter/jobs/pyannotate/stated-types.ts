/** Reads the type expressions of the signature format, in which every name carries its module. */

import type { StatedSignature } from "../../../collector/importers/type-info.ts";
import { Failure } from "../../../messages/message.ts";
import type { Candidate } from "../../infer/plan.ts";
import type { Slot } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { parseText } from "../../python/source/parse.ts";
import type { Parameter } from "../../python/source/syntax.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { ANY, isInstanceOf, membersOf, type Term, union } from "../../types/term.ts";
import { isUnknown } from "../../types/transform.ts";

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

/** pyannotate states a generator that ran to its end as `Union[Iterator, Iterator[int]]`. */
function withoutBareDuplicates(term: Term): Term {
  const members = membersOf(term);
  const isBareTwin = (member: Term) =>
    member.kind === "instance" &&
    !member.args.length &&
    members.some((other) => other !== member && isInstanceOf(other, member.name));
  return union(members.filter((member) => !isBareTwin(member)));
}

/** Writes the expression into a module of its own, with an import for each name, and reads it there. */
function termOf(symbols: Symbols, module: SourceModule, text: string): Term | undefined {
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
    return isUnknown(term) ? undefined : withoutBareDuplicates(term);
  } catch (error) {
    if (error instanceof Failure) return undefined;
    throw error;
  }
}

/** `parameters` go with the signature's arguments, one for one. The rest get `Any`, as in pyannotate. */
export function statedCandidates(
  symbols: Symbols,
  module: SourceModule,
  stated: StatedSignature,
  parameters: readonly Parameter[],
): (slot: Slot) => Candidate[] {
  return (slot) => {
    const text =
      slot.kind === "parameter"
        ? stated.arguments[parameters.indexOf(slot.parameter)]
        : stated.result;
    const type = text === undefined ? ANY : termOf(symbols, module, text.replace(/^\s*\*+/, ""));
    return type ? [{ type, rule: "stated" }] : [];
  };
}
