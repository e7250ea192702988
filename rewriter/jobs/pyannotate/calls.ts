/** Turns one call, as pyannotate or MonkeyType noted it, into ours. */
import type { Trace } from "../../../collector/importers/monkeytype.ts";
import type { NamedType, Signature } from "../../../collector/importers/type-strings.ts";
import type { Call, Outcome, Value } from "../../../collector/observations.ts";
import type { Expr, FunctionDef, Parameter, Stmt } from "../../python/source/syntax.ts";
import { childExprs } from "../../python/source/walk.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import { isStarred } from "./entries.ts";
import { plainName, type ValueReader } from "./values.ts";

function isConstant(expr: Expr): boolean {
  if (expr.kind === "conditional") return isConstant(expr.body) || isConstant(expr.otherwise);
  if (expr.kind === "boolean") return isConstant(expr.right);
  return (
    ["constant", "tuple", "unary", "binary"].includes(expr.kind) &&
    childExprs(expr).every(isConstant)
  );
}

function alwaysExits(block: readonly Stmt[]): boolean {
  const last = block.at(-1);
  if (last?.kind === "if") return alwaysExits(last.body) && alwaysExits(last.otherwise);
  if (last?.kind === "with") return alwaysExits(last.body);
  if (last?.kind === "try")
    return [[...last.body, ...last.otherwise], ...last.handlers.map(({ body }) => body)].every(
      alwaysExits,
    );
  return last?.kind === "return" || last?.kind === "raise";
}

/**
 * Both tools note no result for a call that raised. From Python 3.12 on they also note none for one
 * that returned a constant, so where the function can do that, the call must count as a good one.
 */
function withoutResult(def: FunctionDef): Outcome {
  const returnsConstant = statementsIn(def.body).some(
    (statement) => statement.kind === "return" && (!statement.value || isConstant(statement.value)),
  );
  const isSuspended = def.isGenerator || def.isAsync;
  return {
    kind: returnsConstant || isSuspended || !alwaysExits(def.body) ? "unfinished" : "raised",
  };
}

type Arguments = readonly (readonly [Parameter, readonly Value[]])[];

/** A plain parameter has one value a call, so a union takes several calls. */
function callsWith(
  given: Arguments,
  outcomes: readonly Outcome[],
  yields: readonly Value[],
): Call[] {
  const length = Math.max(
    outcomes.length,
    ...given.map(([it, values]) => (isStarred(it) ? 1 : values.length)),
  );
  return Array.from({ length }, (_, index) => ({
    arguments: Object.fromEntries(
      given.map(([parameter, values]) => {
        const at = index % Math.max(values.length, 1);
        return [parameter.name, isStarred(parameter) ? values : values.slice(at, at + 1)];
      }),
    ),
    outcome: outcomes[index % outcomes.length] ?? { kind: "unfinished" },
    ...(yields.length > 0 && { yields }),
    witness: {},
  }));
}

function outcomesOf(
  def: FunctionDef,
  result: NamedType | undefined,
  reader: ValueReader,
): Outcome[] {
  if (!result || /NoReturn(Type)?$/.test(result.name)) return [withoutResult(def)];
  if (result.name.endsWith("UnknownType")) return [{ kind: "unfinished" }];
  return reader.read(result).map((value) => ({ kind: "returned", value }));
}

/** `parameters` go with the signature's arguments, one for one. */
export function callsOfSignature(
  def: FunctionDef,
  parameters: readonly Parameter[],
  { arguments: types, result }: Signature,
  reader: ValueReader,
): Call[] {
  const given = parameters.map(
    (parameter, index) => [parameter, reader.read(types[index]?.type ?? { name: "Any" })] as const,
  );
  // pyannotate notes each suspension as a call that gave an `Iterator`, for a coroutine too.
  const isSuspension =
    (def.isGenerator || def.isAsync) && /^(Iterator|Generator)$/.test(plainName(result));
  if (!isSuspension && !def.isGenerator)
    return callsWith(given, outcomesOf(def, result, reader), []);
  const yielded = isSuspension && !def.isAsync ? result.args?.[0] : undefined;
  return callsWith(given, [{ kind: "unfinished" }], yielded ? reader.read(yielded) : []);
}

export function callsOfTrace(def: FunctionDef, trace: Trace, reader: ValueReader): Call[] {
  const given = def.parameters.flatMap((parameter) => {
    const type = trace.arguments.get(parameter.name);
    return type ? [[parameter, reader.read(type)] as const] : [];
  });
  // MonkeyType takes a coroutine's suspension for a yield.
  const yields = trace.yielded && def.isGenerator && !def.isAsync ? reader.read(trace.yielded) : [];
  return callsWith(given, outcomesOf(def, trace.result, reader), yields);
}
