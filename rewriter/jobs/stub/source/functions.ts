import { receiverOf } from "../../../python/slots.ts";
import type { Expr, FunctionDef, Parameter, TypeParameter } from "../../../python/source/syntax.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import { builtin, NONE, type Term } from "../../../types/term.ts";
import { simpleValue } from "../extension/parameters.ts";
import type { Hole, Item, StubParameter } from "../outline.ts";
import { decoratorTexts, isUntypedDescriptor } from "./decorators.ts";
import { excerpt, type Reading, statedHole } from "./reading.ts";

export function typeParametersOf({ module }: Reading, parameters: readonly TypeParameter[]) {
  const texts = parameters.map((parameter) => excerpt(module, parameter));
  return texts.length ? { typeParameters: `[${texts.join(", ")}]` } : {};
}

export function resultOf(reading: Reading, scopes: Scopes, def: FunctionDef): Hole {
  if (def.returns) return statedHole(reading, [...scopes, def], def.returns);
  return def.name === "__init__" ? { text: "None" } : { candidates: reading.inferred(def) };
}

export function functionItem(reading: Reading, scopes: Scopes, def: FunctionDef): Item {
  const { name } = def;
  const result = resultOf(reading, scopes, def);
  if (isUntypedDescriptor(reading, scopes, def)) return { kind: "variable", name, type: result };
  return {
    kind: "function",
    name,
    decorators: decoratorTexts(reading, scopes, def),
    // Without a `yield` to see, checkers would take an async generator for a coroutine.
    isAsync: def.isAsync && !def.isGenerator,
    ...typeParametersOf(reading, def.typeParameters),
    parameters: parametersOf(reading, scopes, def),
    result,
  };
}

function parametersOf(reading: Reading, scopes: Scopes, def: FunctionDef): StubParameter[] {
  const receiver = receiverOf(def, scopes);
  return def.parameters.flatMap((parameter, index) => {
    const { kind, annotation } = parameter;
    const [before, after] = [def.parameters[index - 1]?.kind, def.parameters[index + 1]?.kind];
    const stars = kind === "star" ? "*" : kind === "double-star" ? "**" : "";
    const inferred =
      parameter === receiver ? undefined : { candidates: reading.inferred(parameter) };
    const type = annotation ? statedHole(reading, [...scopes, def], annotation) : inferred;
    const value =
      parameter.default && defaultOf(reading, [...scopes, def], parameter, parameter.default);
    // Python 2 unpacks `(a, b)` in a signature.
    const name = parameter.name.startsWith("(") ? `_${index}` : parameter.name;
    return [
      ...(kind === "keyword-only" && before !== kind && before !== "star" ? [{ name: "*" }] : []),
      { name: stars + name, ...(type && { type }), ...(value && { default: value }) },
      ...(kind === "positional-only" && after !== kind ? [{ name: "/" }] : []),
    ];
  });
}

export function constantTerm(expr: Expr): Term | undefined {
  if (expr.kind === "unary" && expr.operator === "-") return constantTerm(expr.operand);
  if (expr.kind === "f-string") return builtin("str");
  if (expr.kind !== "constant" || expr.type === "ellipsis") return undefined;
  return expr.type === "None" ? NONE : builtin(expr.type === "unicode" ? "str" : expr.type);
}

/** `x: int = None` is an error to checkers, where `x: int = ...` is not. */
function defaultOf(reading: Reading, scopes: Scopes, parameter: Parameter, value: Expr): string {
  const { module, symbols } = reading;
  const [given, { annotation }] = [constantTerm(value), parameter];
  const declared = annotation
    ? symbols.typeOf(module, annotation.expr, scopes)
    : reading.inferred(parameter)[0];
  const fits =
    !declared || (given && declared.kind !== "variable" && symbols.admitsSeen(declared, given));
  return fits ? simpleValue(excerpt(module, value)) : "...";
}
