import {
  conventionalParameter,
  conventionalVariadic,
  dispatchedParameter,
} from "../infer/conventions.ts";
import type { Given, ParameterEvidence, ResultEvidence, Tally, Use } from "../infer/evidence.ts";
import { localised } from "../infer/localise.ts";
import { summarise } from "../infer/summarise.ts";
import type { Parameter, Stmt } from "../source/syntax.ts";
import { dottedName } from "../symbols/conditions.ts";
import { distinct, keyOf, type Term, type TypeVariable, UNKNOWN } from "../types/term.ts";
import { isUnknown, variablesIn } from "../types/transform.ts";
import type { Cell } from "./cell.ts";
import { matchingParameter, Overrides } from "./overrides.ts";
import type { FunctionNode, ProjectGraph } from "./project-graph.ts";
import { Sightings } from "./sightings.ts";
import { signatureOf } from "./signatures.ts";

/** The same parameter in every method of an override family. They are called through each other. */
interface Family {
  readonly members: readonly { readonly node: FunctionNode; readonly name: string }[];
  readonly cells: readonly Cell[];
  readonly seen: readonly Term[];
}

/** Collects, for one slot at a time, all that the rules may know. */
export class Gatherer {
  readonly #graph: ProjectGraph;
  readonly #overrides: Overrides;
  readonly #sightings = new Map<FunctionNode, Sightings>();
  readonly #families = new Map<Parameter, Family>();

  constructor(graph: ProjectGraph) {
    this.#graph = graph;
    this.#overrides = new Overrides(graph);
  }

  /** With `alone`, the evidence of overrides is not pooled. */
  parameter(
    node: FunctionNode,
    parameter: Parameter,
    namesakes: () => readonly Tally[],
    alone = false,
  ): ParameterEvidence {
    const scope = this.variablesInScope(node);
    const localise = (term: Term) => localised(term, scope);
    const { members, cells, seen } = alone
      ? this.#familyAmong(node, parameter, [node])
      : this.#familyOf(node, parameter);
    const inherited = this.#overrides.parentsOf(node).flatMap(({ parameters }) => {
      const match = matchingParameter(node, parameter, parameters);
      const isStated = match && (!match.cell || match.cell.declared) && !isUnknown(match.type);
      return isStated ? [match.type] : [];
    });
    const isVariadic = parameter.kind.endsWith("star");
    const position = node.def.parameters.indexOf(parameter) - (node.receiver ? 1 : 0);
    const fed = cells.flatMap((cell): readonly Given[] =>
      cell.declared ? [{ type: cell.declared, isFirm: true }] : cell.fed,
    );
    const byKey = new Map(fed.map((each) => [`${each.isFirm}${keyOf(each.type)}`, each]));
    const fallback = node.summary.read()?.defaults.get(parameter);
    return {
      name: parameter.name,
      methodName: node.receiver && node.def.name,
      isVariadic,
      isPublic:
        !/^_(?!_.*__$)/.test(node.def.name) && node.scopes.every(({ kind }) => kind === "class"),
      isKeywords: parameter.kind === "double-star",
      isDivided:
        members.length > 1 &&
        members.every((each) => this.sightings(each.node).seen(each.name).length < seen.length),
      seen,
      exactSeen: () => members.flatMap((each) => this.sightings(each.node).exact(each.name)),
      seenInFailures: () =>
        members.flatMap((each) => this.sightings(each.node).seenInFailures(each.name)),
      default: fallback && localise(fallback),
      fed: [...byKey.values()].map(({ type, isFirm }) => ({ type: localise(type), isFirm })),
      uses: cells.flatMap((cell) => this.uses(cell, scope, cells)),
      inherited,
      conventional:
        (node.receiver &&
          (isVariadic
            ? conventionalVariadic(node.def.name)
            : conventionalParameter(node.def.name, position))) ??
        dispatchedParameter(node.decorators, position),
      property: node.decorators.includes("setter") ? this.#getterType(node) : undefined,
      namesakes,
    };
  }

  result(node: FunctionNode): ResultEvidence {
    const { def, owner } = node;
    const summary = node.summary.read();
    const sightings = this.sightings(node);
    const scope = this.variablesInScope(node);
    const form = !def.isGenerator ? "function" : def.isAsync ? "async-generator" : "generator";
    return {
      functionName: def.name,
      form,
      owner: owner?.name,
      seen: sightings.seen(),
      exits: summary?.exits ?? [{ type: UNKNOWN }],
      exactSeen: () => sightings.exact(),
      yields: { seen: sightings.yielded, written: summary?.yields ?? [{ type: UNKNOWN }] },
      sends: sightings.sent,
      receives: summary?.receives ?? false,
      isPlaceholder: isPlaceholder(node),
      inherited: this.#overrides
        .parentsOf(node)
        .map(({ result, isResultDeclared }) => ({ type: result, declared: isResultDeclared })),
      overriders: this.#overrides
        .childrenOf(node)
        .map(({ result }) =>
          result.type.kind === "self" && owner
            ? { ...result.type, owner: owner.name }
            : localised(result.type, scope),
        ),
    };
  }

  sightings(node: FunctionNode): Sightings {
    let found = this.#sightings.get(node);
    if (!found) {
      found = new Sightings(node, this.#graph.values);
      this.#sightings.set(node, found);
    }
    return found;
  }

  /** The type variables that mean something here: the class's, and those of enclosing functions. */
  variablesInScope({ module, scopes }: FunctionNode): TypeVariable[] {
    return scopes.flatMap((scope, depth) => {
      if (scope.kind === "class") return this.#graph.classAt(module, scope)?.typeParameters ?? [];
      const { parameters } = this.#graph.function(module, scopes.slice(0, depth), scope);
      return [...parameters.values()].flatMap(({ type }) => variablesIn(type));
    });
  }

  /** A value that is stored in an attribute has that attribute's uses too. */
  uses(
    cell: Cell,
    scope: readonly TypeVariable[],
    relatives: readonly Cell[] = [],
    stored = false,
  ): Use[] {
    const uses: Use[] = [];
    for (const trace of cell.traces) {
      const target = trace.cell;
      if (trace.kind === "replaced")
        uses.push({ ...trace, stored, by: localised(trace.by, scope) });
      else if (trace.kind !== "passed") uses.push(stored ? { ...trace, stored } : trace);
      else if (!target || !relatives.includes(target)) {
        const to = localised(target && !target.declared ? target.type : trace.to, scope);
        if (target?.kind !== "variable" || target.declared || stored || trace.onElement) {
          uses.push({ ...trace, stored, to });
          continue;
        }
        const isSole = distinct(target.fed.map(({ type }) => type)).length < 2;
        uses.push(isSole ? { kind: "escapes", stored: true } : { ...trace, to, stored: true });
        for (const onward of this.uses(target, scope, [cell], true))
          uses.push(trace.guarded ? { ...onward, guarded: true } : onward);
      }
    }
    return uses;
  }

  #familyOf(node: FunctionNode, parameter: Parameter): Family {
    let family = this.#families.get(parameter);
    if (!family) {
      family = this.#familyAmong(node, parameter, this.#overrides.familyOf(node));
      this.#families.set(parameter, family);
    }
    return family;
  }

  #familyAmong(
    node: FunctionNode,
    parameter: Parameter,
    relatives: readonly FunctionNode[],
  ): Family {
    const members = relatives.flatMap((relative) => {
      const match =
        relative === node
          ? parameter
          : matchingParameter(node, parameter, [...relative.parameters.keys()]);
      const cell = match && relative.parameters.get(match);
      return match && cell ? [{ node: relative, name: match.name, cell }] : [];
    });
    return {
      members,
      cells: members.map(({ cell }) => cell),
      seen: summarise(members.flatMap((each) => this.sightings(each.node).seen(each.name))),
    };
  }

  #getterType({ module, scopes, def }: FunctionNode): Term | undefined {
    const binding = this.#graph.symbols.names.inScope(module, scopes, def.name)?.site?.binding;
    const getter = binding?.kind === "function" ? binding.defs[0] : undefined;
    return getter && getter !== def
      ? signatureOf(this.#graph, { module, scopes }, getter).result
      : undefined;
  }
}

function isPlaceholder({ def, decorators, owner, calls }: FunctionNode): boolean {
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
