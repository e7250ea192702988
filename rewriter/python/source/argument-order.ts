/** Python's rules for the order of parameters and arguments, which the grammar leaves free. */
import { TextFault } from "./messages.ts";
import type { Argument, Parameter } from "./syntax.ts";

export function assertParameterOrder(parameters: readonly Parameter[]): void {
  const names = new Set<string>();
  let previous: Parameter | undefined;
  for (const parameter of parameters) {
    const { name, kind, start } = parameter;
    if (names.has(name)) throw new TextFault(`two parameters are named "${name}"`, start);
    names.add(name);
    if (previous?.kind === "double-star")
      throw new TextFault(`the parameter "${name}" follows "**${previous.name}"`, start);
    if (kind === "star" && (previous?.kind === "star" || previous?.kind === "keyword-only"))
      throw new TextFault('only one parameter can have a "*"', start);
    if ((kind === "plain" || kind === "positional-only") && previous?.default && !parameter.default)
      throw new TextFault(
        `the parameter "${name}" has no default, but follows one that has`,
        start,
      );
    previous = parameter;
  }
}

export function assertArgumentOrder(lowered: readonly Argument[]): void {
  let names: Set<string> | undefined;
  for (const { name, star, value } of lowered) {
    if (name && names?.has(name))
      throw new TextFault(`the argument "${name}" is repeated`, value.start);
    if (name || star === "**") names = (names ?? new Set<string>()).add(name ?? "**");
    else if (names && (!star || names.has("**")))
      throw new TextFault("a positional argument follows a keyword argument", value.start);
  }
}
