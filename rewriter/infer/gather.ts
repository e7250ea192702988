import { ClassIndex } from "../flow/class-index.ts";
import { isWrapper, mayBeConverted } from "../flow/decorators.ts";
import type { FlowGraph, FunctionInfo } from "../flow/graph.ts";
import { matchingParameter, Overrides } from "../flow/overrides.ts";
import { signatureOf } from "../flow/signatures.ts";
import { memoize } from "../python/memoize.ts";
import type { Expr, FunctionDef, Parameter, Stmt } from "../python/source/syntax.ts";
import { childExprs, exprsOf, functionsOf } from "../python/source/walk.ts";
import { dottedName } from "../python/symbols/conditions.ts";
import { expressionsIn, statementsIn } from "../python/symbols/instance-attributes.ts";
import { localised } from "../types/localise.ts";
import { type Term, type TypeVariable, UNKNOWN } from "../types/term.ts";
import { isUnknown, variablesIn } from "../types/transform.ts";
import { Documentation } from "./documentation.ts";
import type { ParameterEvidence, ResultEvidence } from "./evidence.ts";
import { EvidencePools } from "./pools.ts";
import {
  conventionalParameter,
  conventionalVariadic,
  dispatchedParameter,
} from "./rules/data-model.ts";

/** Collects, for one slot at a time, all that the rules may know. */
export class EvidenceGatherer {
  readonly #graph: FlowGraph;
  readonly #overrides: Overrides;
  readonly pools: EvidencePools;
  readonly classIndex: ClassIndex;
  readonly #documentation: Documentation;

  constructor(graph: FlowGraph) {
    this.#graph = graph;
    this.#overrides = new Overrides(graph);
    this.classIndex = new ClassIndex(graph);
    this.#documentation = new Documentation(graph.symbols, this.classIndex);
    this.pools = new EvidencePools(graph, this.#overrides, this.#documentation);
  }

  /** With `alone`, the evidence of overrides is not pooled. */
  parameter(
    fn: FunctionInfo,
    parameter: Parameter,
    known: Pick<ParameterEvidence, "namesakes" | "configured">,
    alone = false,
  ): ParameterEvidence {
    const scope = this.variablesInScope(fn);

    const family = alone
      ? this.pools.familyAmong(fn, parameter, [fn])
      : this.pools.familyOf(fn, parameter);
    const inherited = this.#overrides.parentsOf(fn).flatMap(({ parameters }) => {
      const match = matchingParameter(fn, parameter, parameters);
      const isStated = match && (!match.node || match.node.declared) && !isUnknown(match.type);
      return isStated ? [match.type] : [];
    });
    const isVariadic = parameter.kind.endsWith("star");
    const position = fn.def.parameters.indexOf(parameter) - (fn.receiver ? 1 : 0);
    const fallback = fn.summary.read()?.defaults.get(parameter);
    return {
      name: parameter.name,
      functionName: fn.def.name,
      doubles: family.doubles,
      supply: family.supply,
      documented: this.#documentation.parameter(fn, parameter),
      isConverted: () => mayBeConverted(this.#graph.symbols, fn, parameter),
      isWrapper: isWrapper(fn),
      isUnused: () => !namesUsedIn(fn.def).has(parameter.name),
      methodName: fn.receiver && fn.def.name,
      isVariadic,
      isPublic:
        !/^_(?!_.*__$)/.test(fn.def.name) && fn.scopes.every(({ kind }) => kind === "class"),
      isKeywords: parameter.kind === "double-star",
      isSplitAcrossOverrides: family.isSplit,
      seen: family.seen,
      exactSeen: family.exactSeen,
      seenInFailures: family.seenInFailures,
      default: fallback && localised(fallback, scope),
      ...family.edges(scope),
      inherited,
      conventional:
        (fn.receiver &&
          (isVariadic
            ? conventionalVariadic(fn.def.name)
            : conventionalParameter(fn.def.name, position))) ??
        dispatchedParameter(fn.decorators, position),
      property: fn.decorators.includes("setter") ? this.#getterType(fn) : undefined,
      ...known,
    };
  }

  result(fn: FunctionInfo): ResultEvidence {
    const { def, owner } = fn;
    const summary = fn.summary.read();
    const recordedCalls = this.pools.recordedCalls(fn);
    const scope = this.variablesInScope(fn);
    const form = !def.isGenerator ? "function" : def.isAsync ? "async-generator" : "generator";
    return {
      functionName: def.name,
      form,
      owner: owner?.name,
      seen: recordedCalls.seen(),
      exits: summary?.exits ?? [{ type: UNKNOWN }],
      exactSeen: () => recordedCalls.exact(),
      yields: { seen: recordedCalls.yielded, written: summary?.yields ?? [{ type: UNKNOWN }] },
      sends: recordedCalls.sent,
      receives: summary?.receives ?? false,
      receivesNone:
        recordedCalls.sent.some(({ kind }) => kind === "none") ||
        (!!summary?.receives && testsWhatIsSent(def)),
      isPlaceholder: isPlaceholder(fn),
      documented: this.#documentation.result(fn),
      inherited: this.#overrides
        .parentsOf(fn)
        .map(({ result, isResultDeclared }) => ({ type: result, declared: isResultDeclared })),
      overriders: this.#overrides
        .childrenOf(fn)
        .map(({ result }) =>
          result.type.kind === "self" && owner
            ? { ...result.type, owner: owner.name }
            : localised(result.type, scope),
        ),
    };
  }

  /** The type variables that mean something here: the class's, and those of enclosing functions. */
  variablesInScope({ module, scopes }: FunctionInfo): TypeVariable[] {
    return scopes.flatMap((scope, depth) => {
      if (scope.kind === "class") return this.#graph.classAt(module, scope)?.typeParameters ?? [];
      const { parameters } = this.#graph.function(module, scopes.slice(0, depth), scope);
      return [...parameters.values()].flatMap(({ type }) => variablesIn(type));
    });
  }

  #getterType({ module, scopes, def }: FunctionInfo): Term | undefined {
    const binding = this.#graph.symbols.names.inScope(module, scopes, def.name)?.site?.binding;
    const getter = binding?.kind === "function" ? binding.defs[0] : undefined;
    return getter && getter !== def
      ? signatureOf(this.#graph, { module, scopes }, getter).result
      : undefined;
  }
}

const namesUsedIn = memoize((outer: FunctionDef) => {
  const expressions = functionsOf({ body: [outer] }).flatMap(({ def }) => expressionsIn(def));
  return new Set(expressions.flatMap((it) => (it.kind === "name" ? it.id : [])));
});

function isPlaceholder({ def, decorators, owner, calls }: FunctionInfo): boolean {
  const constantOf = (statement: Stmt) =>
    statement.kind === "expression" && statement.value.kind === "constant"
      ? statement.value.type
      : undefined;
  const acts = def.body.filter((statement) => statement.kind !== "pass" && !constantOf(statement));
  const last = acts.at(-1);
  if (!last) {
    const isElided =
      !calls.length && def.body.some((statement) => constantOf(statement) === "ellipsis");
    return isElided || decorators.includes("abstractmethod") || owner?.form === "Protocol";
  }
  const raised = last.kind === "raise" ? last.value : undefined;
  return (
    acts.length < 3 &&
    !!raised &&
    dottedName(raised.kind === "call" ? raised.callee : raised) === "NotImplementedError" &&
    acts.every(({ kind }) => kind !== "if")
  );
}

function testsWhatIsSent({ body }: FunctionDef): boolean {
  const statements = statementsIn(body);
  const names = statements.flatMap((it) =>
    it.kind === "assign" && it.value?.kind === "yield" ? it.targets.map(dottedName) : [],
  );
  const tests = (expr: Expr): boolean =>
    (expr.kind === "compare" &&
      names.includes(dottedName(expr.operands[0] ?? expr)) &&
      expr.operands.some((it) => it.kind === "constant" && it.type === "None")) ||
    childExprs(expr).some(tests);
  return statements.flatMap(exprsOf).some(tests);
}
