import type { FunctionDef, Parameter } from "../source/syntax.ts";
import { decoratorNames } from "../symbols/instance-attributes.ts";
import type { Scopes } from "../symbols/names.ts";
import type { Slot } from "./plan.ts";

/** The `self` or `cls` of a method, whatever it is called. */
export function receiverOf(def: FunctionDef, scopes: Scopes): Parameter | undefined {
  const first = def.parameters[0];
  if (scopes.at(-1)?.kind !== "class" || decoratorNames(def).includes("staticmethod"))
    return undefined;
  return first?.kind === "plain" || first?.kind === "positional-only" ? first : undefined;
}

/** `Cart.size`, or `Cart.size@setter` for a property's other accessors. */
export function functionLabel(def: FunctionDef): string {
  const accessor = decoratorNames(def).find((name) => name === "setter" || name === "deleter");
  return accessor ? `${def.qualname}@${accessor}` : def.qualname;
}

/** The parameters, without the receiver, and then the result. */
export function signatureSlots(
  def: FunctionDef,
  scopes: Scopes,
  name = functionLabel(def),
): Slot[] {
  const receiver = receiverOf(def, scopes);
  const parameters = def.parameters.filter((parameter) => parameter !== receiver);
  return [
    ...parameters.map(
      (parameter): Slot => ({
        kind: "parameter",
        label: `${name}:${parameter.name}`,
        scopes,
        function: def,
        parameter,
      }),
    ),
    { kind: "return", label: `${name}:return`, scopes, function: def },
  ];
}
