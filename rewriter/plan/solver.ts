import type { Observations } from "../../collector/observations.ts";
import { atLeast, type ModuleSettings } from "../../project/settings.ts";
import { readFunction, readModule } from "../evidence/body-reader.ts";
import type { Cell } from "../evidence/cell.ts";
import { Gatherer } from "../evidence/gather.ts";
import { Ledger } from "../evidence/ledger.ts";
import { Members } from "../evidence/members.ts";
import { Operations } from "../evidence/operations.ts";
import { type FunctionNode, ProjectGraph, type VariableNode } from "../evidence/project-graph.ts";
import type { RecordedValues } from "../evidence/recorded-values.ts";
import { Signal, Task } from "../evidence/signals.ts";
import { vocabularyOf } from "../evidence/vocabulary.ts";
import type { Context, Tally } from "../infer/evidence.ts";
import { join } from "../infer/join.ts";
import { localised } from "../infer/localise.ts";
import { isInformative } from "../infer/needs.ts";
import { parameterCandidates } from "../infer/parameters.ts";
import { widerAlias } from "../infer/project-names.ts";
import { findRelation } from "../infer/relations/index.ts";
import type { Relation } from "../infer/relations/relation.ts";
import { combine, resultCandidates } from "../infer/results.ts";
import type { SourceModule } from "../source/module.ts";
import type { Parameter, Stmt } from "../source/syntax.ts";
import { statementsIn } from "../symbols/instance-attributes.ts";
import type { Scopes } from "../symbols/names.ts";
import type { Symbols } from "../symbols/symbols.ts";
import { ANY, keyOf, membersOf, type Term, UNKNOWN } from "../types/term.ts";
import { withoutNone } from "../types/transform.ts";
import type { Candidate } from "./plan.ts";

/** Types settle in a few rounds; the bound ends the rare pair that keeps swapping. */
const MOST_ROUNDS = 8;

interface OpenParameter {
  readonly parameter: Parameter;
  readonly cell: Cell;
  /** Its best type, before a type variable relates it to the result. */
  readonly own: Signal<Term>;
}

export interface SolverOptions {
  readonly symbols: Symbols;
  readonly observations: Observations;
  readonly values: RecordedValues;
  settingsFor(module: SourceModule): ModuleSettings;
}

/**
 * Lets types flow through the project until they settle: each slot takes its best candidate, the
 * bodies that read it are read again, and what they pass on is new evidence for other slots.
 */
export class Solver {
  readonly graph: ProjectGraph;
  readonly gatherer: Gatherer;
  readonly #members: Members;
  readonly #operations: Operations;
  readonly #bodyTasks: Task[] = [];
  readonly #parameterTasks: Task[] = [];
  readonly #variableTasks: Task[] = [];
  /** Give every slot its recorded type before any body is read. */
  readonly #starters: (() => void)[] = [];
  readonly #nodes: FunctionNode[] = [];
  readonly #read = new Set<SourceModule>();
  readonly #contexts = new Map<SourceModule, Context>();
  readonly #relations = new Map<FunctionNode, Relation | undefined>();
  readonly #namesakes = new Map<string, Signal<readonly Tally[]>>();

  readonly #options: SolverOptions;

  constructor(options: SolverOptions) {
    this.#options = options;
    this.graph = new ProjectGraph({
      ...options,
      replacesAnnotations: (module) => options.settingsFor(module).existing === "replace",
      onFunction: (node) => this.#addFunction(node),
      onVariable: (node) => this.#variableTasks.push(new Task(() => this.#settleVariable(node))),
    });
    this.gatherer = new Gatherer(this.graph);
    this.#members = new Members(this.graph);
    this.#operations = new Operations(this.#members, options.symbols.classes);
  }

  /** Reads these modules' bodies. Of other modules, only what was recorded or declared counts. */
  solve(modules: readonly SourceModule[]): void {
    const fresh = modules.filter((module) => !this.#read.has(module));
    if (!fresh.length) return;
    for (const module of fresh) this.#read.add(module);
    for (const module of fresh) {
      const at = this.#surroundings(module, []);
      this.#bodyTasks.push(new Task(() => readModule(at)));
      this.#addDefinitions(module, [], module.body);
    }
    for (const start of this.#starters.splice(0)) start();
    this.#settle();
    this.#countNamesakes();
    this.#settle();
  }

  contextOf(module: SourceModule, node?: FunctionNode): Context {
    let context = this.#contexts.get(module);
    if (!context) {
      const { symbols } = this.graph;
      const { literals, typedDicts, targetVersion } = this.#options.settingsFor(module);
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

  *parameterCandidates(node: FunctionNode, parameter: Parameter): Generator<Candidate> {
    const related = this.#relations.get(node)?.parameters.get(parameter.name);
    if (related) yield { type: related, rule: "type-variable" };
    yield* this.#ownCandidates(node, parameter);
  }

  *#ownCandidates(node: FunctionNode, parameter: Parameter): Generator<Candidate> {
    const context = this.contextOf(node.module, node);
    const namesakes = () => this.#tally(parameter.name).read();
    const evidence = this.gatherer.parameter(node, parameter, namesakes);
    let isAlone = false;
    for (const candidate of this.#named(node, parameterCandidates(context, evidence))) {
      // Overrides that agree on nothing each take what they are given.
      const isMixed =
        candidate.type.kind === "any" || membersOf(withoutNone(candidate.type)).length > 2;
      isAlone = evidence.isDivided && isMixed && candidate.rule === "observed";
      if (isAlone) break;
      yield candidate;
    }
    if (isAlone && !node.calls.length) yield { type: ANY, rule: "observed" };
    else if (isAlone)
      yield* this.#named(
        node,
        parameterCandidates(context, this.gatherer.parameter(node, parameter, namesakes, true)),
      );
  }

  *resultCandidates(node: FunctionNode): Generator<Candidate> {
    const relation = this.#relations.get(node);
    let isFirst = true;
    for (const candidate of this.#named(
      node,
      resultCandidates(this.contextOf(node.module, node), this.gatherer.result(node)),
    )) {
      const related = isFirst ? relation?.relate(candidate.type) : undefined;
      if (related && related !== candidate.type) yield { type: related, rule: "type-variable" };
      isFirst = false;
      yield candidate;
    }
  }

  *#named(node: FunctionNode, candidates: Iterable<Candidate>): Generator<Candidate> {
    for (const candidate of candidates) {
      const isOpen = candidate.rule === "observed" || candidate.rule === "callers";
      const alias = isOpen
        ? widerAlias(this.contextOf(node.module, node), candidate.type)
        : undefined;
      if (alias) yield alias;
      yield candidate;
    }
  }

  #surroundings(module: SourceModule, scopes: Scopes) {
    return {
      graph: this.graph,
      members: this.#members,
      operations: this.#operations,
      ledger: new Ledger(),
      module,
      scopes,
    };
  }

  #addDefinitions(module: SourceModule, scopes: Scopes, body: readonly Stmt[]): void {
    for (const def of statementsIn(body)) {
      if (def.kind === "class") this.graph.addClass(`${module.name}:${def.qualname}`);
      else if (def.kind === "function") this.graph.function(module, scopes, def);
      else continue;
      this.#addDefinitions(module, [...scopes, def], def.body);
    }
  }

  #addFunction(node: FunctionNode): void {
    const open = [...node.parameters].flatMap(([parameter, cell]) =>
      cell.declared ? [] : [{ parameter, cell, own: new Signal<Term>(UNKNOWN) }],
    );
    const parameters = open.map(
      ({ parameter, own }) =>
        new Task(() => {
          const type = best(this.#ownCandidates(node, parameter));
          own.write(type, keyOf(type));
        }),
    );
    if (open.length) parameters.push(new Task(() => this.#settleSignature(node, open)));
    const result = new Task(() => {
      if (!node.result.declared) node.result.type = best(this.resultCandidates(node));
    });
    const at = { ...this.#surroundings(node.module, [...node.scopes, node.def]), node };
    const body = this.#read.has(node.module) ? [new Task(() => readFunction(at))] : [];
    this.#bodyTasks.push(...body, result);
    this.#parameterTasks.push(...parameters);
    this.#starters.push(() => {
      const { classes } = this.graph.symbols;
      const sightings = this.gatherer.sightings(node);
      const start = (cell: Cell, seen: readonly Term[]) => {
        if (seen.some(isInformative)) cell.type = join(classes, seen);
      };
      for (const { parameter, cell } of open) start(cell, sightings.seen(parameter.name));
      if (!node.result.declared) start(node.result, sightings.seen());
    });
    this.#nodes.push(node);
  }

  #settleSignature(node: FunctionNode, open: readonly OpenParameter[]): void {
    const types = open.map(({ parameter, cell, own }) => ({
      name: parameter.name,
      parameter,
      cell,
      type: own.read(),
    }));
    const relation =
      node.result.declared || node.def.name === "__init__" ? undefined : this.#relate(node, types);
    this.#relations.set(node, relation);
    for (const { name, cell, type } of types) cell.type = relation?.parameters.get(name) ?? type;
  }

  #relate(
    node: FunctionNode,
    open: readonly { parameter: Parameter; cell: Cell; type: Term }[],
  ): Relation | undefined {
    const summary = open.length ? node.summary.read() : undefined;
    if (
      !summary ||
      (summary.exits.every(({ type }) => type.kind === "none") && !node.def.isGenerator)
    )
      return undefined;
    const taken = this.gatherer.variablesInScope(node);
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
        uses: this.gatherer.uses(cell, taken),
        hasDefault: !!parameter.default,
      })),
      examples: this.gatherer.sightings(node).examples,
      handsBack: plain.find(({ cell }) => isHandedBack(cell))?.parameter.name,
      exits: summary.exits.flatMap(({ type, origins }) => (origins?.length ? [] : [type])),
      taken,
    });
  }

  #settleVariable({ name, cell, seen }: VariableNode): void {
    if (cell.declared) return;
    const dot = name.lastIndexOf(".");
    const owner =
      dot > name.indexOf(":") ? this.graph.symbols.classes.info(name.slice(0, dot)) : undefined;
    const written = cell.fed.map(({ type, isFirm }) => ({
      type: localised(type, owner?.typeParameters ?? []),
      isFirm,
    }));
    const flow = { seen, written: written.length ? written : [{ type: UNKNOWN }] };
    const type = combine(this.graph.symbols.classes, flow, "confirmed");
    const only = written[0]?.type;
    // A constant such as a tuple of classes says more as it stands than joined.
    cell.type =
      only?.kind === "tuple" && written.length === 1 && only.items.length > 1 ? only : type;
  }

  #settle(): void {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      let worked = false;
      for (const tasks of [this.#bodyTasks, this.#variableTasks, this.#parameterTasks])
        for (const task of tasks) worked = task.refresh() || worked;
      if (!worked) return;
    }
  }

  #tally(name: string): Signal<readonly Tally[]> {
    let signal = this.#namesakes.get(name);
    if (!signal) {
      signal = new Signal<readonly Tally[]>([]);
      this.#namesakes.set(name, signal);
    }
    return signal;
  }

  #countNamesakes(): void {
    const counts = new Map<string, Map<string, Tally>>();
    for (const node of this.#nodes) {
      for (const [{ name, kind }, cell] of node.parameters) {
        const type = localised(withoutNone(cell.type), []);
        const isKnown =
          cell.declared || this.gatherer.sightings(node).seen(name).some(isInformative);
        if (!isKnown || !isInformative(type) || kind.endsWith("star")) continue;
        const tallies = counts.get(name) ?? new Map<string, Tally>();
        tallies.set(keyOf(type), { type, count: (tallies.get(keyOf(type))?.count ?? 0) + 1 });
        counts.set(name, tallies);
      }
    }
    for (const [name, tallies] of counts) {
      const ranked = [...tallies.values()].sort((one, other) => other.count - one.count);
      this.#tally(name).write(ranked, ranked.map(({ type }) => keyOf(type)).join());
    }
  }
}

function best(candidates: Iterable<Candidate>): Term {
  for (const { type } of candidates) return type;
  return UNKNOWN;
}
