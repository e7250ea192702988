import { atLeast, type ModuleSettings } from "../../project/settings.ts";
import type { FlowGraph, FunctionInfo } from "../flow/graph.ts";
import type { FlowNode } from "../flow/node.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { Parameter } from "../python/source/syntax.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { ANY, membersOf, type Term } from "../types/term.ts";
import { hasVariables, isGeneric, somePart, variablesIn, withoutNone } from "../types/transform.ts";
import type { Context, ParameterEvidence, ProjectClasses } from "./evidence.ts";
import type { EvidenceGatherer } from "./gather.ts";
import { type Grading, isAtLeast, likely } from "./grades.ts";
import { moduleNamesOf } from "./module-names.ts";
import { Namesakes } from "./namesakes.ts";
import type { Candidate, RuleResult } from "./plan.ts";
import { widerAlias } from "./rules/aliases.ts";
import { isScalar } from "./rules/generic.ts";
import { gradeParameter } from "./rules/parameter-grades.ts";
import { parameterCandidates } from "./rules/parameters.ts";
import { findRelation } from "./rules/relations/index.ts";
import type { Relation } from "./rules/relations/relation.ts";
import { gradeResult } from "./rules/result-grades.ts";
import { resultCandidates } from "./rules/results.ts";
import { withOpenContents } from "./rules/type-arguments.ts";

/** A parameter without an annotation, with its best type before any type variable. */
export interface OpenParameter {
  readonly parameter: Parameter;
  readonly node: FlowNode;
  readonly type: Term;
}

export interface ModuleOptions {
  settingsFor(module: SourceModule): ModuleSettings;
  /** The setting `parameter-types`. */
  configuredIn(module: SourceModule): ReadonlyMap<string, Term>;
}

/** Puts the evidence for a slot, as it stands, before the rules. */
export class Candidates {
  readonly namesakes: Namesakes;
  readonly #symbols: Symbols;
  readonly #projectClasses: ProjectClasses;
  readonly #gatherer: EvidenceGatherer;
  readonly #settingsFor: (module: SourceModule) => ModuleSettings;
  readonly #configuredIn: (module: SourceModule) => ReadonlyMap<string, Term>;
  readonly #contexts = new Map<SourceModule, Context>();
  readonly #relations = new Map<FunctionInfo, Relation | undefined>();

  constructor(
    graph: FlowGraph,
    gatherer: EvidenceGatherer,
    { settingsFor, configuredIn }: ModuleOptions,
  ) {
    this.#configuredIn = configuredIn;
    this.namesakes = new Namesakes(graph.dependencies);
    this.#symbols = graph.symbols;
    this.#projectClasses = {
      subclassesOf: (name) => graph.subclassesOf(name),
      withMembers: (members) => gatherer.classIndex.withMembers(members),
    };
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
        projectClasses: this.#projectClasses,
        classVariables: [],
        wants: { literals, typedDicts, paramSpecs: atLeast(targetVersion, 3, 10) },
      };
      this.#contexts.set(module, context);
    }
    const classVariables = fn?.owner?.typeParameters;
    return classVariables?.length ? { ...context, classVariables } : context;
  }

  /** Graded, for a plan. */
  *ofParameter(fn: FunctionInfo, parameter: Parameter): Generator<Candidate> {
    const context = this.contextOf(fn.module, fn);
    const evidence = this.#evidenceFor(fn, parameter);
    const grade = (result: RuleResult) => gradeParameter(context, evidence, result);
    const related = this.#relations.get(fn)?.parameters.get(parameter.name);
    const first = related ? [{ type: related, rule: "type-variable" }] : [];
    yield* graded(grade, first, this.unrelated(fn, parameter, evidence));
  }

  *ofResult(fn: FunctionInfo): Generator<Candidate> {
    const context = this.contextOf(fn.module, fn);
    const evidence = this.#gatherer.result(fn);
    const guessedInputs = () =>
      [...fn.parameters].flatMap(([parameter, { annotated }]) => {
        const [first] = annotated ? [] : this.ofParameter(fn, parameter);
        return first?.grade === "guess" ? [first.type] : [];
      });
    yield* graded(
      (result) => gradeResult(context, evidence, result, guessedInputs),
      this.results(fn, evidence),
    );
  }

  #evidenceFor(fn: FunctionInfo, parameter: Parameter, alone = false): ParameterEvidence {
    const known = {
      namesakes: () => this.namesakes.of(parameter.name),
      configured: this.#configuredIn(fn.module).get(parameter.name),
    };
    return this.#gatherer.parameter(fn, parameter, known, alone);
  }

  /** Without regard to the rest of the signature. */
  *unrelated(
    fn: FunctionInfo,
    parameter: Parameter,
    evidence = this.#evidenceFor(fn, parameter),
  ): Generator<RuleResult> {
    const context = this.contextOf(fn.module, fn);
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
        parameterCandidates(context, this.#evidenceFor(fn, parameter, true)),
      );
  }

  *results(fn: FunctionInfo, evidence = this.#gatherer.result(fn)): Generator<RuleResult> {
    const relation = this.#relations.get(fn);
    let isFirst = true;
    for (const candidate of this.#withAliasesFirst(
      fn,
      resultCandidates(this.contextOf(fn.module, fn), evidence),
    )) {
      const related = isFirst ? relation?.relate(candidate.type) : undefined;
      if (related && related !== candidate.type) yield { type: related, rule: "type-variable" };
      isFirst = false;
      yield candidate;
    }
  }

  *#withAliasesFirst(fn: FunctionInfo, candidates: Iterable<RuleResult>): Generator<RuleResult> {
    for (const candidate of candidates) {
      const isOpen = candidate.rule === "observed" || candidate.rule === "callers";
      const alias = isOpen ? widerAlias(this.contextOf(fn.module, fn), candidate.type) : undefined;
      if (alias) yield alias;
      yield candidate;
    }
  }

  /** Looks for a type variable that ties these parameters to the result, and keeps it for their candidates. */
  relate(fn: FunctionInfo, open: readonly OpenParameter[]): Relation | undefined {
    const isFixed = fn.result.annotated || fn.def.name === "__init__";
    const relation = isFixed
      ? undefined
      : this.#findRelation(
          fn,
          open.filter(({ node }) => !node.added),
        );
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
    const outputs = [...summary.exits, ...summary.yields];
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
        uses: this.#gatherer.pools.uses(node, taken),
        hasDefault: !!parameter.default,
      })),
      examples: this.#gatherer.pools.recordedCalls(fn).examples,
      returnsUnchanged: plain.find(({ node }) => isReturnedUnchanged(node))?.parameter.name,
      isGenerator: fn.def.isGenerator,
      buildsResult: outputs.some(({ type }) =>
        somePart(type, (part) => isGeneric(part) || part.kind === "variable"),
      ),
      returnsState: outputs.some(({ type, origins }) =>
        origins?.length
          ? origins.some(({ node }) => node.kind !== "parameter")
          : type.kind === "any",
      ),
      exits: summary.exits.flatMap(({ type, origins }) => (origins?.length ? [] : [type])),
      taken,
    });
  }
}

/** A runner-up is written only after a checker has refused a better type, so it is never sure. */
function* graded(
  grade: (result: RuleResult) => Grading,
  ...lists: readonly Iterable<RuleResult>[]
): Generator<Candidate> {
  let ceiling: Grading | undefined;
  let isGenericCode = false;
  for (const list of lists) {
    for (const given of list) {
      // What a checker refuses of generic code is no reason to tie it to the values that it met.
      const result =
        isGenericCode && !hasVariables(given.type) ? { ...given, type: untied(given.type) } : given;
      isGenericCode ||= variablesIn(given.type).some(
        ({ constraints, bound }) => !constraints && bound?.kind !== "instance",
      );
      const own = grade(result);
      yield { ...result, ...(ceiling && isAtLeast(own.grade, ceiling.grade) ? ceiling : own) };
      ceiling ??= own.grade === "guess" ? own : likely("it was not the first choice");
    }
  }
}

function untied(type: Term): Term {
  return membersOf(type).some(isScalar) ? ANY : withOpenContents(type);
}
