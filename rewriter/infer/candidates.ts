import { atLeast, type ModuleSettings } from "../../project/settings.ts";
import type { FlowGraph, FunctionInfo } from "../flow/graph.ts";
import type { FlowNode } from "../flow/node.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { Parameter } from "../python/source/syntax.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { ANY, membersOf, type Term } from "../types/term.ts";
import { withoutNone } from "../types/transform.ts";
import type { Context } from "./evidence.ts";
import type { EvidenceGatherer } from "./gather.ts";
import { moduleNamesOf } from "./module-names.ts";
import { Namesakes } from "./namesakes.ts";
import type { Candidate } from "./plan.ts";
import { widerAlias } from "./rules/aliases.ts";
import { parameterCandidates } from "./rules/parameters.ts";
import { findRelation } from "./rules/relations/index.ts";
import type { Relation } from "./rules/relations/relation.ts";
import { resultCandidates } from "./rules/results.ts";

/** A parameter without an annotation, with its best type before any type variable. */
export interface OpenParameter {
  readonly parameter: Parameter;
  readonly node: FlowNode;
  readonly type: Term;
}

/** Puts the evidence for a slot, as it stands, before the rules. */
export class Candidates {
  readonly namesakes: Namesakes;
  readonly #symbols: Symbols;
  readonly #gatherer: EvidenceGatherer;
  readonly #settingsFor: (module: SourceModule) => ModuleSettings;
  readonly #contexts = new Map<SourceModule, Context>();
  readonly #relations = new Map<FunctionInfo, Relation | undefined>();

  constructor(
    { symbols, dependencies }: FlowGraph,
    gatherer: EvidenceGatherer,
    settingsFor: (module: SourceModule) => ModuleSettings,
  ) {
    this.namesakes = new Namesakes(dependencies);
    this.#symbols = symbols;
    this.#gatherer = gatherer;
    this.#settingsFor = settingsFor;
  }

  contextOf(module: SourceModule, fn?: FunctionInfo): Context {
    let context = this.#contexts.get(module);
    if (!context) {
      const symbols = this.#symbols;
      const { literals, typedDicts, targetVersion } = this.#settingsFor(module);
      context = {
        classes: symbols.classes,
        moduleNames: moduleNamesOf(symbols, module),
        classVariables: [],
        wants: { literals, typedDicts, paramSpecs: atLeast(targetVersion, 3, 10) },
      };
      this.#contexts.set(module, context);
    }
    const classVariables = fn?.owner?.typeParameters;
    return classVariables?.length ? { ...context, classVariables } : context;
  }

  *ofParameter(fn: FunctionInfo, parameter: Parameter): Generator<Candidate> {
    const related = this.#relations.get(fn)?.parameters.get(parameter.name);
    if (related) yield { type: related, rule: "type-variable" };
    yield* this.unrelated(fn, parameter);
  }

  /** Without regard to the rest of the signature. */
  *unrelated(fn: FunctionInfo, parameter: Parameter): Generator<Candidate> {
    const context = this.contextOf(fn.module, fn);
    const namesakes = () => this.namesakes.of(parameter.name);
    const evidence = this.#gatherer.parameter(fn, parameter, namesakes);
    let isAlone = false;
    for (const candidate of this.#withAliasesFirst(fn, parameterCandidates(context, evidence))) {
      // Overrides that agree on nothing each take what they are given.
      const isMixed =
        candidate.type.kind === "any" || membersOf(withoutNone(candidate.type)).length > 2;
      isAlone = evidence.isSplitAcrossOverrides && isMixed && candidate.rule === "observed";
      if (isAlone) break;
      yield candidate;
    }
    if (isAlone && !fn.calls.length) yield { type: ANY, rule: "observed" };
    else if (isAlone)
      yield* this.#withAliasesFirst(
        fn,
        parameterCandidates(context, this.#gatherer.parameter(fn, parameter, namesakes, true)),
      );
  }

  *ofResult(fn: FunctionInfo): Generator<Candidate> {
    const relation = this.#relations.get(fn);
    let isFirst = true;
    for (const candidate of this.#withAliasesFirst(
      fn,
      resultCandidates(this.contextOf(fn.module, fn), this.#gatherer.result(fn)),
    )) {
      const related = isFirst ? relation?.relate(candidate.type) : undefined;
      if (related && related !== candidate.type) yield { type: related, rule: "type-variable" };
      isFirst = false;
      yield candidate;
    }
  }

  *#withAliasesFirst(fn: FunctionInfo, candidates: Iterable<Candidate>): Generator<Candidate> {
    for (const candidate of candidates) {
      const isOpen = candidate.rule === "observed" || candidate.rule === "callers";
      const alias = isOpen ? widerAlias(this.contextOf(fn.module, fn), candidate.type) : undefined;
      if (alias) yield alias;
      yield candidate;
    }
  }

  /** Looks for a type variable that ties these parameters to the result, and keeps it for their candidates. */
  relate(fn: FunctionInfo, open: readonly OpenParameter[]): Relation | undefined {
    const isFixed = fn.result.declared || fn.def.name === "__init__";
    const relation = isFixed ? undefined : this.#findRelation(fn, open);
    this.#relations.set(fn, relation);
    return relation;
  }

  #findRelation(fn: FunctionInfo, open: readonly OpenParameter[]): Relation | undefined {
    const summary = open.length ? fn.summary.read() : undefined;
    if (
      !summary ||
      (summary.exits.every(({ type }) => type.kind === "none") && !fn.def.isGenerator)
    )
      return undefined;
    const taken = this.#gatherer.variablesInScope(fn);
    const plain = open.filter(({ parameter }) => !parameter.kind.endsWith("star"));
    const isReturnedUnchanged = (node: FlowNode) =>
      summary.exits.every(
        ({ origins, isExplicit }) =>
          isExplicit && origins?.length === 1 && origins[0]?.node === node && !origins[0].onElement,
      );
    return findRelation(this.contextOf(fn.module, fn), {
      parameters: plain.map(({ parameter, type, node }) => ({
        name: parameter.name,
        type,
        uses: this.#gatherer.uses(node, taken),
        hasDefault: !!parameter.default,
      })),
      examples: this.#gatherer.recordedCalls(fn).examples,
      returnsUnchanged: plain.find(({ node }) => isReturnedUnchanged(node))?.parameter.name,
      exits: summary.exits.flatMap(({ type, origins }) => (origins?.length ? [] : [type])),
      taken,
    });
  }
}
