/** `--auto-any`: `Any` for everything but a literal default and a function that returns nothing. */

import type { Candidate } from "../../infer/plan.ts";
import type { Slot } from "../../python/slots.ts";
import type { FunctionDef } from "../../python/source/syntax.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import { ANY, builtin, NONE, type Term } from "../../types/term.ts";
import type { Typing } from "./fixed-plans.ts";

function returnsNothing(def: FunctionDef): boolean {
  const hasValue = statementsIn(def.body).some((it) => it.kind === "return" && it.value);
  return def.name === "__init__" || (!hasValue && !def.isGenerator);
}

function obviousType(slot: Slot): Term | undefined {
  if (slot.kind !== "parameter")
    return slot.kind === "return" && returnsNothing(slot.function) ? NONE : undefined;
  const value = slot.parameter.default;
  const isLiteral =
    value?.kind === "constant" && value.type !== "None" && value.type !== "ellipsis";
  return isLiteral ? builtin(value.type) : undefined;
}

/** `Any` comes last, for a checker that refuses the obvious type. */
export const autoAny: Typing = () => (slot) =>
  [obviousType(slot), ANY].flatMap((type): Candidate[] =>
    type ? [{ type, rule: "auto-any", grade: "likely" }] : [],
  );
