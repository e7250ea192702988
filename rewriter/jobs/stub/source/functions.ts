import { receiverOf } from "../../../python/slots.ts";
import type { Expr, FunctionDef, Parameter, TypeParameter } from "../../../python/source/syntax.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import { builtin, NONE, type Term } from "../../../types/term.ts";
import { isUsableName, simpleValue } from "../extension/parameters.ts";
import type { Hole, Item, StubParameter } from "../outline.ts";
import { decoratorTexts, isUntypedDescriptor } from "./decorators.ts";
import { excerpt, holeFor, type Source } from "./stub-source.ts";

export function typeParametersOf({ module }: Source, parameters: readonly TypeParameter[]) {
  const texts = parameters.map((parameter) => excerpt(module, parameter));
  return texts.length ? { typeParameters: `[${texts.join(", ")}]` } : {};
}

export function resultOf(source: Source, scopes: Scopes, def: FunctionDef): Hole {
  if (def.returns) return holeFor(source, [...scopes, def], def.returns);
  return def.name === "__init__" ? { text: "None" } : { candidates: source.inferred(def) };
}

export function functionItem(source: Source, scopes: Scopes, def: FunctionDef): Item {
  const { name } = def;
  const result = resultOf(source, scopes, def);
  if (isUntypedDescriptor(source, scopes, def)) return { kind: "variable", name, type: result };
  return {
    kind: "function",
    name,
    decorators: decoratorTexts(source, scopes, def),
    // Without a `yield` to see, checkers would take an async generator for a coroutine.
    isAsync: def.isAsync && !def.isGenerator,
    ...typeParametersOf(source, def.typeParameters),
    parameters: parametersOf(source, scopes, def),
    result,
  };
}

function parametersOf(source: Source, scopes: Scopes, def: FunctionDef): StubParameter[] {
  const receiver = receiverOf(def, scopes);
  return def.parameters.flatMap((parameter, index) => {
    const { kind, annotation } = parameter;
    const [before, after] = [def.parameters[index - 1]?.kind, def.parameters[index + 1]?.kind];
    const stars = kind === "star" ? "*" : kind === "double-star" ? "**" : "";
    const inferred =
      parameter === receiver ? undefined : { candidates: source.inferred(parameter) };
    const type = annotation ? holeFor(source, [...scopes, def], annotation) : inferred;
    const value =
      parameter.default && defaultOf(source, [...scopes, def], parameter, parameter.default);
    // Python 2 unpacks `(a, b)` in a signature, and allows names such as `async`.
    const name = isUsableName(parameter.name) ? parameter.name : `_${index}`;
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
function defaultOf(source: Source, scopes: Scopes, parameter: Parameter, value: Expr): string {
  const { module, symbols } = source;
  const [given, { annotation }] = [constantTerm(value), parameter];
  const declared = annotation
    ? symbols.typeOf(module, annotation.expr, scopes)
    : source.inferred(parameter)[0];
  const fits =
    !declared || (given && declared.kind !== "variable" && symbols.admitsSeen(declared, given));
  return fits ? simpleValue(excerpt(module, value)) : "...";
}
