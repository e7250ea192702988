import { memo } from "../flow/dependencies.ts";
import type { FlowGraph, FunctionInfo } from "../flow/graph.ts";
import { distinctUses, type FlowNode, type OutgoingEdge } from "../flow/node.ts";
import { matchingParameter, Overrides } from "../flow/overrides.ts";
import { RecordedCalls } from "../flow/recorded/calls.ts";
import { signatureOf } from "../flow/signatures.ts";
import type { Incoming } from "../flow/uses.ts";
import { cached } from "../python/memoize.ts";
import type { Parameter, Stmt } from "../python/source/syntax.ts";
import { dottedName } from "../python/symbols/conditions.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { join } from "../types/join.ts";
import { localised } from "../types/localise.ts";
import { summarise } from "../types/summarise.ts";
import {
  distinct,
  keyOf,
  membersOf,
  type Term,
  type TypeVariable,
  UNKNOWN,
} from "../types/term.ts";
import { isUnknown, variablesIn } from "../types/transform.ts";
import type { ParameterEvidence, ResultEvidence } from "./evidence.ts";
import {
  conventionalParameter,
  conventionalVariadic,
  dispatchedParameter,
} from "./rules/data-model.ts";

/** The same parameter in every method of an override family. They are called through each other. */
interface Family {
  readonly seen: readonly Term[];
  readonly isSplit: boolean;
  exactSeen(): readonly Term[];
  seenInFailures(): readonly Term[];
  /** The members' edges, as they read where these type variables are in scope. */
  edges(scope: readonly TypeVariable[]): Pick<ParameterEvidence, "incoming" | "uses">;
}

/** What is done with a variable, and whether it is given values of only one type. */
interface StoredUses {
  readonly isSole: boolean;
  readonly onward: readonly OutgoingEdge[];
}

/** The rules take time for each type at each slot, so more than this are joined beforehand. */
const MOST_TYPES = 128;

function condensed(classes: Hierarchy, terms: readonly Term[]): readonly Term[] {
  const all = distinct(terms);
  return all.length > MOST_TYPES ? membersOf(join(classes, all)) : all;
}

/** Collects, for one slot at a time, all that the rules may know. */
export class EvidenceGatherer {
  readonly #graph: FlowGraph;
  readonly #overrides: Overrides;
  readonly #recordedCalls = new Map<FunctionInfo, RecordedCalls>();
  /** Overrides with signatures of one shape share their evidence. */
  readonly #families = new Map<ReadonlySet<FunctionInfo>, Map<string, Family>>();
  readonly #stored = new Map<FlowNode, Map<string, () => StoredUses>>();

  constructor(graph: FlowGraph) {
    this.#graph = graph;
    this.#overrides = new Overrides(graph);
  }

  /** With `alone`, the evidence of overrides is not pooled. */
  parameter(
    fn: FunctionInfo,
    parameter: Parameter,
    known: Pick<ParameterEvidence, "namesakes" | "configured">,
    alone = false,
  ): ParameterEvidence {
    const scope = this.variablesInScope(fn);

    const family = alone ? this.#familyAmong(fn, parameter, [fn]) : this.#familyOf(fn, parameter);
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
    const recordedCalls = this.recordedCalls(fn);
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
      isPlaceholder: isPlaceholder(fn),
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

  recordedCalls(fn: FunctionInfo): RecordedCalls {
    let found = this.#recordedCalls.get(fn);
    if (!found) {
      found = new RecordedCalls(fn, this.#graph.values);
      this.#recordedCalls.set(fn, found);
    }
    return found;
  }

  /** The type variables that mean something here: the class's, and those of enclosing functions. */
  variablesInScope({ module, scopes }: FunctionInfo): TypeVariable[] {
    return scopes.flatMap((scope, depth) => {
      if (scope.kind === "class") return this.#graph.classAt(module, scope)?.typeParameters ?? [];
      const { parameters } = this.#graph.function(module, scopes.slice(0, depth), scope);
      return [...parameters.values()].flatMap(({ type }) => variablesIn(type));
    });
  }

  /** A value that is stored in an attribute has that attribute's uses too. */
  uses(
    node: FlowNode,
    scope: readonly TypeVariable[],
    relatives: ReadonlySet<FlowNode> = new Set(),
    stored = false,
  ): OutgoingEdge[] {
    const uses: OutgoingEdge[] = [];
    for (const edge of node.outgoing) {
      const target = edge.node;
      if (edge.kind === "replaced") uses.push({ ...edge, stored, by: localised(edge.by, scope) });
      else if (edge.kind !== "passed") uses.push(stored ? { ...edge, stored } : edge);
      else if (!target || !relatives.has(target)) {
        const to = localised(target && !target.declared ? target.type : edge.to, scope);
        if (target?.kind !== "variable" || target.declared || stored || edge.onElement) {
          uses.push({ ...edge, stored, to });
          continue;
        }
        const { isSole, onward: later } = this.#storedUses(target, scope);
        uses.push(isSole ? { kind: "escapes", stored: true } : { ...edge, to, stored: true });
        for (const onward of later)
          if (onward.node !== node || onward.kind !== "passed")
            uses.push(edge.guarded ? { ...onward, guarded: true } : onward);
      }
    }
    return uses;
  }

  #storedUses(variable: FlowNode, scope: readonly TypeVariable[]): StoredUses {
    const byScope = cached(this.#stored, variable, () => new Map());
    return cached(byScope, scope.map(keyOf).join(), () =>
      memo(this.#graph.dependencies, () => ({
        isSole: distinct(variable.incoming.map(({ type }) => type)).length < 2,
        onward: distinctUses(this.uses(variable, scope, undefined, true)),
      })),
    )();
  }

  #familyOf(fn: FunctionInfo, parameter: Parameter): Family {
    const shape = [parameter, ...fn.parameters.keys()].map(({ kind, name }) => `${kind} ${name}`);
    const relatives = this.#overrides.familyOf(fn);
    const families = cached(this.#families, relatives, () => new Map());
    return cached(families, shape.join(), () => this.#familyAmong(fn, parameter, [...relatives]));
  }

  #familyAmong(fn: FunctionInfo, parameter: Parameter, relatives: readonly FunctionInfo[]): Family {
    const members = relatives.flatMap((relative) => {
      const match =
        relative === fn
          ? parameter
          : matchingParameter(fn, parameter, [...relative.parameters.keys()]);
      const node = match && relative.parameters.get(match);
      return match && node ? [{ fn: relative, name: match.name, node }] : [];
    });
    const nodes = new Set(members.map(({ node }) => node));
    const recorded = (pick: (calls: RecordedCalls, name: string) => readonly Term[]) =>
      members.map((each) => pick(this.recordedCalls(each.fn), each.name));
    const each = recorded((calls, name) => calls.seen(name));
    const seen = summarise(each.flat());
    const few = (terms: readonly Term[]) => condensed(this.#graph.symbols.classes, terms);
    const edges = new Map<string, () => ReturnType<Family["edges"]>>();
    const { dependencies } = this.#graph;
    return {
      seen: few(seen),
      isSplit: members.length > 1 && each.every(({ length }) => length < seen.length),
      exactSeen: memo(dependencies, () =>
        distinct(recorded((calls, name) => calls.exact(name)).flat()),
      ),
      seenInFailures: memo(dependencies, () =>
        few(recorded((calls, name) => calls.seenInFailures(name)).flat()),
      ),
      edges: (scope) =>
        cached(edges, scope.map(keyOf).join(), () =>
          memo(dependencies, () => this.#edgesOf(nodes, scope)),
        )(),
    };
  }

  #edgesOf(nodes: ReadonlySet<FlowNode>, scope: readonly TypeVariable[]) {
    const incoming = [...nodes].flatMap((node): readonly Incoming[] =>
      node.declared ? [{ type: node.declared, isExplicit: true }] : node.incoming,
    );
    const byKey = new Map(incoming.map((each) => [`${each.isExplicit}${keyOf(each.type)}`, each]));
    const given = [...byKey.values()].map(({ type, isExplicit }) => ({
      type: localised(type, scope),
      isExplicit,
    }));
    const { classes } = this.#graph.symbols;
    return {
      incoming:
        given.length <= MOST_TYPES
          ? given
          : condensed(
              classes,
              given.map(({ type }) => type),
            ).map((type) => ({ type })),
      uses: distinctUses([...nodes].flatMap((node) => this.uses(node, scope, nodes))),
    };
  }

  #getterType({ module, scopes, def }: FunctionInfo): Term | undefined {
    const binding = this.#graph.symbols.names.inScope(module, scopes, def.name)?.site?.binding;
    const getter = binding?.kind === "function" ? binding.defs[0] : undefined;
    return getter && getter !== def
      ? signatureOf(this.#graph, { module, scopes }, getter).result
      : undefined;
  }
}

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
