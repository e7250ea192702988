import type { Observations } from "../../collector/observations.ts";
import type { ModuleSettings } from "../../project/settings.ts";
import { readFunction, readModule } from "../evidence/body-reader.ts";
import type { Cell } from "../evidence/cell.ts";
import { Gatherer } from "../evidence/gather.ts";
import { Ledger } from "../evidence/ledger.ts";
import { Members } from "../evidence/members.ts";
import { Operations } from "../evidence/operations.ts";
import { type FunctionNode, ProjectGraph, type VariableNode } from "../evidence/project-graph.ts";
import type { RecordedValues } from "../evidence/recorded-values.ts";
import { Signal, Task } from "../evidence/signals.ts";
import { join } from "../infer/join.ts";
import { localised } from "../infer/localise.ts";
import { isInformative } from "../infer/needs.ts";
import { combine } from "../infer/results.ts";
import type { SourceModule } from "../source/module.ts";
import type { Stmt } from "../source/syntax.ts";
import { statementsIn } from "../symbols/instance-attributes.ts";
import type { Scopes } from "../symbols/names.ts";
import type { Symbols } from "../symbols/symbols.ts";
import { keyOf, type Term, UNKNOWN } from "../types/term.ts";
import { Candidates } from "./candidates.ts";
import type { Candidate } from "./plan.ts";

/** Types settle in a few rounds; the bound ends one that keeps growing, like a recursive list. */
const MOST_ROUNDS = 8;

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
  readonly candidates: Candidates;
  readonly #members: Members;
  readonly #operations: Operations;
  readonly #bodyTasks: Task[] = [];
  readonly #parameterTasks: Task[] = [];
  readonly #variableTasks: Task[] = [];
  /** Give every slot its recorded type before any body is read. */
  readonly #starters: (() => void)[] = [];
  readonly #nodes: FunctionNode[] = [];
  readonly #read = new Set<SourceModule>();

  constructor(options: SolverOptions) {
    this.graph = new ProjectGraph({
      ...options,
      replacesAnnotations: (module) => options.settingsFor(module).existing === "replace",
      onFunction: (node) => this.#addFunction(node),
      onVariable: (node) => this.#variableTasks.push(new Task(() => this.#settleVariable(node))),
    });
    this.gatherer = new Gatherer(this.graph);
    this.candidates = new Candidates(options.symbols, this.gatherer, options.settingsFor);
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
    this.candidates.namesakes.count(this.#nodes, this.gatherer);
    this.#settle();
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
          const type = best(this.candidates.unrelated(node, parameter));
          own.settle(type, keyOf(type));
        }),
    );
    if (open.length)
      parameters.push(
        new Task(() => {
          const settled = open.map(({ own, ...slot }) => ({ ...slot, type: own.read() }));
          const relation = this.candidates.relate(node, settled);
          for (const { parameter, cell, type } of settled)
            cell.type = relation?.parameters.get(parameter.name) ?? type;
        }),
      );
    const result = new Task(() => {
      if (!node.result.declared) node.result.type = best(this.candidates.ofResult(node));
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
}

function best(candidates: Iterable<Candidate>): Term {
  for (const { type } of candidates) return type;
  return UNKNOWN;
}
