import type { Call } from "../../collector/observations.ts";
import { conventionalParameter } from "../infer/conventions.ts";
import type { Example, ParameterEvidence, ResultEvidence, Tally, Use } from "../infer/evidence.ts";
import { localised } from "../infer/localise.ts";
import type { Parameter, Stmt } from "../source/syntax.ts";
import { dottedName } from "../symbols/conditions.ts";
import { distinct, instance, type Term, type TypeVariable, UNKNOWN, union } from "../types/term.ts";
import { isUnknown, variablesIn } from "../types/transform.ts";
import type { Cell } from "./cell.ts";
import { matchingParameter, overriddenBy, overridersOf } from "./overrides.ts";
import { type FunctionNode, own, type ProjectGraph } from "./project-graph.ts";
import { signatureOf } from "./signatures.ts";

interface Sightings {
  readonly succeeded: Map<string, Term[]>;
  readonly exact: Map<string, Term[]>;
  readonly failed: Map<string, Term[]>;
  readonly exactReturned: Term[];
  readonly returned: Term[];
  readonly yielded: Term[];
  readonly sent: Term[];
  readonly examples: Example[];
}

/** Collects, for one slot at a time, all that the rules may know. */
export class Gatherer {
  readonly #graph: ProjectGraph;
  readonly #sightings = new Map<FunctionNode, Sightings>();

  constructor(graph: ProjectGraph) {
    this.#graph = graph;
  }

  parameter(
    node: FunctionNode,
    parameter: Parameter,
    namesakes: readonly Tally[],
  ): ParameterEvidence {
    const scope = this.variablesInScope(node);
    const localise = (term: Term) => localised(term, scope);
    const parents = overriddenBy(this.#graph, node);
    const root = parents.findLast((parent) => parent.node)?.node ?? node;
    // Overrides are called through each other, so they share their evidence.
    const family = [root, ...overridersOf(this.#graph, root), node].flatMap((relative) => {
      const match =
        relative === node
          ? parameter
          : matchingParameter(node, parameter, [...relative.parameters.keys()]);
      const cell = match && relative.parameters.get(match);
      return match && cell ? [{ relative, match, cell }] : [];
    });
    const members = [...new Map(family.map((member) => [member.cell, member])).values()];
    const inherited = parents.flatMap(({ parameters }) => {
      const match = matchingParameter(node, parameter, parameters);
      return match && (!match.cell || match.cell.declared) && !isUnknown(match.type)
        ? [match.type]
        : [];
    });
    const position = [...node.parameters.keys()].indexOf(parameter);
    const isVariadic = parameter.kind.endsWith("star");
    const sighted = (which: "succeeded" | "exact" | "failed") =>
      distinct(
        members.flatMap(
          ({ relative, match }) => this.#sighted(relative)[which].get(match.name) ?? [],
        ),
      );
    return {
      name: parameter.name,
      isVariadic,
      seen: sighted("succeeded"),
      exactSeen: sighted("exact"),
      seenInFailures: sighted("failed"),
      default: this.#defaultOf(node, parameter, localise),
      fed: distinct(
        members.flatMap(({ cell }) => (cell.declared ? [cell.declared] : cell.fed)),
      ).map(localise),
      uses: members.flatMap(({ cell }) =>
        this.uses(
          cell,
          scope,
          members.map((member) => member.cell),
        ),
      ),
      inherited,
      conventional:
        node.receiver && !isVariadic ? conventionalParameter(node.def.name, position) : undefined,
      property: node.decorators.includes("setter") ? this.#getterType(node) : undefined,
      namesakes,
    };
  }

  result(node: FunctionNode): ResultEvidence {
    const { def, owner } = node;
    const summary = node.summary.read();
    const { returned, exactReturned, yielded, sent } = this.#sighted(node);
    const scope = this.variablesInScope(node);
    const form = !def.isGenerator ? "function" : def.isAsync ? "async-generator" : "generator";
    return {
      functionName: def.name,
      form,
      owner: owner?.name,
      seen: returned,
      exits: summary?.exits ?? [UNKNOWN],
      exactExits: summary?.exactExits ?? [],
      exactSeen: exactReturned,
      yields: { seen: yielded, written: summary?.yields ?? [UNKNOWN] },
      sends: sent,
      receives: summary?.receives ?? false,
      isPlaceholder: isPlaceholder(node),
      inherited: overriddenBy(this.#graph, node).map(({ result, isResultDeclared }) => ({
        type: result,
        declared: isResultDeclared,
      })),
      overriders: overridersOf(this.#graph, node).map(({ result }) =>
        result.type.kind === "self" && owner
          ? { ...result.type, owner: owner.name }
          : localised(result.type, scope),
      ),
    };
  }

  /** What this parameter, or else the result, was in the function's own successful calls. */
  seen(node: FunctionNode, parameter: Parameter | undefined): readonly Term[] {
    const { succeeded, returned } = this.#sighted(node);
    return parameter ? (succeeded.get(parameter.name) ?? []) : returned;
  }

  examples(node: FunctionNode): readonly Example[] {
    return this.#sighted(node).examples;
  }

  /** The type variables that mean something here: the class's, and those of enclosing functions. */
  variablesInScope(node: FunctionNode): TypeVariable[] {
    const outer = node.scopes.flatMap((scope, depth) => {
      if (scope.kind === "class")
        return (
          this.#graph.symbols.classes.info(`${node.module.name}:${scope.qualname}`)
            ?.typeParameters ?? []
        );
      const { parameters } = this.#graph.function(node.module, node.scopes.slice(0, depth), scope);
      return [...parameters.values()].flatMap(({ type }) => variablesIn(type));
    });
    return outer;
  }

  /** A value that is stored in an attribute has that attribute's uses too. */
  uses(
    cell: Cell,
    scope: readonly TypeVariable[],
    relatives: readonly Cell[] = [],
    stored = false,
  ): Use[] {
    return cell.traces.flatMap(({ cell: target, ...use }): Use[] => {
      if (use.kind === "replaced") return [{ ...use, stored, by: localised(use.by, scope) }];
      if (use.kind !== "passed") return [{ ...use, stored }];
      if (target && relatives.includes(target)) return [];
      const to = localised(target && !target.declared ? target.type : use.to, scope);
      if (target?.kind !== "variable" || target.declared || stored || use.onElement)
        return [{ ...use, stored, to }];
      const onward = this.uses(target, scope, [cell], true).map((each) => ({
        ...each,
        guarded: each.guarded || use.guarded,
      }));
      const isSole = distinct(target.fed).length < 2;
      return [isSole ? { kind: "escapes", stored: true } : { ...use, to, stored: true }, ...onward];
    });
  }

  #defaultOf(
    node: FunctionNode,
    parameter: Parameter,
    localise: (term: Term) => Term,
  ): Term | undefined {
    const type = node.summary.read()?.defaults.get(parameter);
    return type && localise(type);
  }

  #getterType({ module, scopes, def }: FunctionNode): Term | undefined {
    const binding = this.#graph.symbols.names.inScope(module, scopes, def.name)?.site?.binding;
    const getter = binding?.kind === "function" ? binding.defs[0] : undefined;
    return getter && getter !== def
      ? signatureOf(this.#graph, { module, scopes }, getter).result
      : undefined;
  }

  #sighted(node: FunctionNode): Sightings {
    let found = this.#sightings.get(node);
    if (!found) {
      found = this.#sight(node.calls, [...node.parameters.keys()], node.def.isGenerator);
      this.#sightings.set(node, found);
    }
    return found;
  }

  #sight(
    calls: readonly Call[],
    parameters: readonly Parameter[],
    isGenerator: boolean,
  ): Sightings {
    const terms = (values: Call["yields"]) =>
      (values ?? []).map((value) => this.#graph.values.termOf(value));
    const good = calls.filter(({ outcome }) => outcome.kind !== "raised");
    const bad = calls.filter(({ outcome }) => outcome.kind === "raised");
    const exact = (values: Call["yields"]) =>
      (values ?? []).map((value) => this.#graph.values.exactOf(value));
    const byName = (some: readonly Call[], read = terms) =>
      new Map(
        parameters.map(({ name }) => [
          name,
          distinct(some.flatMap((call) => read(own(call.arguments, name)))),
        ]),
      );
    const returnedBy = ({ outcome }: Call, read = terms) =>
      read(outcome.kind === "returned" ? [outcome.value] : []);
    const plain = parameters.filter(({ kind }) => !kind.endsWith("star"));
    return {
      succeeded: byName(good),
      failed: byName(bad),
      exact: byName(good, exact),
      returned: distinct(good.flatMap((call) => returnedBy(call))),
      exactReturned: distinct(good.flatMap((call) => returnedBy(call, exact))),
      yielded: distinct(calls.flatMap((call) => terms(call.yields))),
      sent: distinct(good.flatMap((call) => terms(call.sends))),
      examples: good.map((call) => ({
        arguments: new Map(
          plain.map(({ name }) => [name, terms(own(call.arguments, name))[0] ?? UNKNOWN]),
        ),
        result: isGenerator
          ? instance("typing:Iterator", union(terms(call.yields)))
          : (returnedBy(call)[0] ?? UNKNOWN),
      })),
    };
  }
}

function isPlaceholder({ def, decorators, owner }: FunctionNode): boolean {
  const isInert = (statement: Stmt) =>
    statement.kind === "pass" ||
    (statement.kind === "expression" && statement.value.kind === "constant");
  const acts = def.body.filter((statement) => !isInert(statement));
  const last = acts.at(-1);
  if (!last) return decorators.includes("abstractmethod") || owner?.form === "Protocol";
  const raised = last.kind === "raise" ? last.value : undefined;
  return (
    acts.length < 3 &&
    !!raised &&
    dottedName(raised.kind === "call" ? raised.callee : raised) === "NotImplementedError" &&
    acts.every(({ kind }) => kind !== "if")
  );
}
