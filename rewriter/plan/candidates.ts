import { atLeast, type ModuleSettings } from "../../project/settings.ts";
import type { Cell } from "../evidence/cell.ts";
import type { Gatherer } from "../evidence/gather.ts";
import type { FunctionNode } from "../evidence/project-graph.ts";
import { vocabularyOf } from "../evidence/vocabulary.ts";
import type { Context } from "../infer/evidence.ts";
import { parameterCandidates } from "../infer/parameters.ts";
import { widerAlias } from "../infer/project-names.ts";
import { findRelation } from "../infer/relations/index.ts";
import type { Relation } from "../infer/relations/relation.ts";
import { resultCandidates } from "../infer/results.ts";
import type { SourceModule } from "../source/module.ts";
import type { Parameter } from "../source/syntax.ts";
import type { Symbols } from "../symbols/symbols.ts";
import { ANY, membersOf, type Term } from "../types/term.ts";
import { withoutNone } from "../types/transform.ts";
import { Namesakes } from "./namesakes.ts";
import type { Candidate } from "./plan.ts";

/** A parameter without an annotation, with its best type before any type variable. */
export interface OpenParameter {
  readonly parameter: Parameter;
  readonly cell: Cell;
  readonly type: Term;
}

/** Puts the evidence for a slot, as it stands, before the rules. */
export class Candidates {
  readonly namesakes = new Namesakes();
  readonly #symbols: Symbols;
  readonly #gatherer: Gatherer;
  readonly #settingsFor: (module: SourceModule) => ModuleSettings;
  readonly #contexts = new Map<SourceModule, Context>();
  readonly #relations = new Map<FunctionNode, Relation | undefined>();

  constructor(
    symbols: Symbols,
    gatherer: Gatherer,
    settingsFor: (module: SourceModule) => ModuleSettings,
  ) {
    this.#symbols = symbols;
    this.#gatherer = gatherer;
    this.#settingsFor = settingsFor;
  }

  contextOf(module: SourceModule, node?: FunctionNode): Context {
    let context = this.#contexts.get(module);
    if (!context) {
      const symbols = this.#symbols;
      const { literals, typedDicts, targetVersion } = this.#settingsFor(module);
      context = {
        classes: symbols.classes,
        vocabulary: vocabularyOf(symbols, module),
        classVariables: [],
        wants: { literals, typedDicts, paramSpecs: atLeast(targetVersion, 3, 10) },
      };
      this.#contexts.set(module, context);
    }
    const classVariables = node?.owner?.typeParameters;
    return classVariables?.length ? { ...context, classVariables } : context;
  }

  *ofParameter(node: FunctionNode, parameter: Parameter): Generator<Candidate> {
    const related = this.#relations.get(node)?.parameters.get(parameter.name);
    if (related) yield { type: related, rule: "type-variable" };
    yield* this.unrelated(node, parameter);
  }

  /** Without regard to the rest of the signature. */
  *unrelated(node: FunctionNode, parameter: Parameter): Generator<Candidate> {
    const context = this.contextOf(node.module, node);
    const namesakes = () => this.namesakes.of(parameter.name);
    const evidence = this.#gatherer.parameter(node, parameter, namesakes);
    let isAlone = false;
    for (const candidate of this.#withAliasesFirst(node, parameterCandidates(context, evidence))) {
      // Overrides that agree on nothing each take what they are given.
      const isMixed =
        candidate.type.kind === "any" || membersOf(withoutNone(candidate.type)).length > 2;
      isAlone = evidence.isDivided && isMixed && candidate.rule === "observed";
      if (isAlone) break;
      yield candidate;
    }
    if (isAlone && !node.calls.length) yield { type: ANY, rule: "observed" };
    else if (isAlone)
      yield* this.#withAliasesFirst(
        node,
        parameterCandidates(context, this.#gatherer.parameter(node, parameter, namesakes, true)),
      );
  }

  *ofResult(node: FunctionNode): Generator<Candidate> {
    const relation = this.#relations.get(node);
    let isFirst = true;
    for (const candidate of this.#withAliasesFirst(
      node,
      resultCandidates(this.contextOf(node.module, node), this.#gatherer.result(node)),
    )) {
      const related = isFirst ? relation?.relate(candidate.type) : undefined;
      if (related && related !== candidate.type) yield { type: related, rule: "type-variable" };
      isFirst = false;
      yield candidate;
    }
  }

  *#withAliasesFirst(node: FunctionNode, candidates: Iterable<Candidate>): Generator<Candidate> {
    for (const candidate of candidates) {
      const isOpen = candidate.rule === "observed" || candidate.rule === "callers";
      const alias = isOpen
        ? widerAlias(this.contextOf(node.module, node), candidate.type)
        : undefined;
      if (alias) yield alias;
      yield candidate;
    }
  }

  /** Looks for a type variable that ties these parameters to the result, and keeps it for their candidates. */
  relate(node: FunctionNode, open: readonly OpenParameter[]): Relation | undefined {
    const isFixed = node.result.declared || node.def.name === "__init__";
    const relation = isFixed ? undefined : this.#findRelation(node, open);
    this.#relations.set(node, relation);
    return relation;
  }

  #findRelation(node: FunctionNode, open: readonly OpenParameter[]): Relation | undefined {
    const summary = open.length ? node.summary.read() : undefined;
    if (
      !summary ||
      (summary.exits.every(({ type }) => type.kind === "none") && !node.def.isGenerator)
    )
      return undefined;
    const taken = this.#gatherer.variablesInScope(node);
    const plain = open.filter(({ parameter }) => !parameter.kind.endsWith("star"));
    const isHandedBack = (cell: Cell) =>
      summary.exits.every(
        ({ origins, isFirm }) =>
          isFirm && origins?.length === 1 && origins[0]?.cell === cell && !origins[0].onElement,
      );
    return findRelation(this.contextOf(node.module, node), {
      parameters: plain.map(({ parameter, type, cell }) => ({
        name: parameter.name,
        type,
        uses: this.#gatherer.uses(cell, taken),
        hasDefault: !!parameter.default,
      })),
      examples: this.#gatherer.sightings(node).examples,
      handsBack: plain.find(({ cell }) => isHandedBack(cell))?.parameter.name,
      exits: summary.exits.flatMap(({ type, origins }) => (origins?.length ? [] : [type])),
      taken,
    });
  }
}
