/** What ran and what is done with a value, pooled over a method's overrides and the attributes that store it. */

import { memo } from "../flow/dependencies.ts";
import type { FlowGraph, FunctionInfo } from "../flow/graph.ts";
import { distinctUses, type FlowNode, type OutgoingEdge } from "../flow/node.ts";
import { matchingParameter, type Overrides } from "../flow/overrides.ts";
import { supplyOf } from "../flow/provenance.ts";
import { RecordedCalls } from "../flow/recorded/calls.ts";
import { type Incoming, KEPT, type Onward, type Supply } from "../flow/uses.ts";
import { cached } from "../python/memoize.ts";
import type { Parameter } from "../python/source/syntax.ts";
import type { Hierarchy } from "../types/hierarchy.ts";
import { join } from "../types/join.ts";
import { localised } from "../types/localise.ts";
import { summarise } from "../types/summarise.ts";
import { distinct, keyOf, membersOf, type Term, type TypeVariable } from "../types/term.ts";
import type { Documentation } from "./documentation.ts";
import type { ParameterEvidence } from "./evidence.ts";

/** The same parameter in every method of an override family. They are called through each other. */
export interface Family {
  readonly seen: readonly Term[];
  readonly doubles: readonly Term[];
  readonly isSplit: boolean;
  supply(): Supply;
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

export class EvidencePools {
  readonly #graph: FlowGraph;
  readonly #overrides: Overrides;
  readonly #documentation: Documentation;
  readonly #recordedCalls = new Map<FunctionInfo, RecordedCalls>();
  /** Overrides with signatures of one shape share their evidence. */
  readonly #families = new Map<ReadonlySet<FunctionInfo>, Map<string, Family>>();
  readonly #stored = new Map<FlowNode, Map<string, () => StoredUses>>();

  constructor(graph: FlowGraph, overrides: Overrides, documentation: Documentation) {
    this.#graph = graph;
    this.#overrides = overrides;
    this.#documentation = documentation;
  }

  recordedCalls(fn: FunctionInfo): RecordedCalls {
    let found = this.#recordedCalls.get(fn);
    if (!found) {
      found = new RecordedCalls(fn, this.#graph.values);
      this.#recordedCalls.set(fn, found);
    }
    return found;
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
          uses.push({ ...edge, stored, to, onward: target && this.#onward(target) });
          continue;
        }
        const { isSole, onward: later } = this.#storedUses(target, scope);
        uses.push(isSole ? { ...KEPT, stored: true } : { ...edge, to, stored: true });
        for (const onward of later)
          if (onward.node !== node || onward.kind !== "passed")
            uses.push(
              edge.guarded ? { ...onward, guarded: true, otherwise: edge.otherwise } : onward,
            );
      }
    }
    return uses;
  }

  #onward(node: FlowNode): Onward | undefined {
    const { fn, parameter } = this.#graph.ownerOf(node) ?? {};
    if (!fn || !parameter || node.declared) return undefined;
    const uses = () => this.familyOf(fn, parameter).edges([]).uses;
    return {
      id: node.id,
      name: parameter.name,
      functionName: fn.def.name,
      uses,
      isDocumented: !!this.#documentation.parameter(fn, parameter),
    };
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

  familyOf(fn: FunctionInfo, parameter: Parameter): Family {
    const shape = [parameter, ...fn.parameters.keys()].map(({ kind, name }) => `${kind} ${name}`);
    const relatives = this.#overrides.familyOf(fn);
    const families = cached(this.#families, relatives, () => new Map());
    return cached(families, shape.join(), () => this.familyAmong(fn, parameter, [...relatives]));
  }

  familyAmong(fn: FunctionInfo, parameter: Parameter, relatives: readonly FunctionInfo[]): Family {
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
      doubles: few(recorded((calls, name) => calls.doubles(name)).flat()),
      supply: memo(dependencies, () => supplyOf(this.#graph, nodes)),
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
    const byKey = new Map(
      incoming.map((each) => [`${each.isExplicit}${each.isRequired}${keyOf(each.type)}`, each]),
    );
    const given = [...byKey.values()].map((each) => ({
      ...each,
      type: localised(each.type, scope),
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
}
