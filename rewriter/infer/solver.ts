import type { Observations } from "../../collector/observations.ts";
import { Dependencies, Signal, type Task, task } from "../flow/dependencies.ts";
import { FlowGraph, type FunctionInfo, type VariableInfo } from "../flow/graph.ts";
import { Members } from "../flow/members.ts";
import type { FlowNode } from "../flow/node.ts";
import { Operations } from "../flow/operations.ts";
import { readFunction, readModule } from "../flow/readers/bodies.ts";
import type { RecordedValues } from "../flow/recorded/values.ts";
import { FlowRecorder } from "../flow/recorder.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { Stmt } from "../python/source/syntax.ts";
import { statementsIn } from "../python/symbols/instance-attributes.ts";
import type { Scopes } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { join } from "../types/join.ts";
import { localised } from "../types/localise.ts";
import { keyOf, type Term, UNKNOWN } from "../types/term.ts";
import { Candidates, type ModuleOptions } from "./candidates.ts";
import { EvidenceGatherer } from "./gather.ts";
import type { RuleResult } from "./plan.ts";
import { combine } from "./rules/combine.ts";
import { isInformative } from "./rules/requirements.ts";
import { withoutSentinels } from "./rules/sentinels.ts";

/** Types settle in a few rounds; the bound ends one that keeps growing, like a recursive list. */
const MOST_ROUNDS = 8;

const NO_RESULT: RuleResult = { type: UNKNOWN, rule: "observed" };

function isTentative(rule: string): boolean {
  return rule === "namesakes" || rule === "usage";
}

export interface SolverOptions extends ModuleOptions {
  readonly symbols: Symbols;
  readonly observations: Observations;
  readonly values: RecordedValues;
}

/**
 * Runs the rules to a fixed point over the flow graph. Every slot starts with its recorded type.
 * In each round the bodies are read, and then each variable and slot takes its best candidate; only
 * work whose inputs changed is redone. It stops when a round changes nothing, or after
 * `MOST_ROUNDS`. The rules are not monotonic, so a value that comes back a second time is frozen.
 */
export class Solver {
  readonly graph: FlowGraph;
  readonly gatherer: EvidenceGatherer;
  readonly candidates: Candidates;
  readonly #members: Members;
  readonly #operations: Operations;
  readonly #bodyTasks: Task[] = [];
  readonly #parameterTasks: Task[] = [];
  readonly #variableTasks: Task[] = [];
  /** Give every slot its recorded type before any body is read. */
  readonly #initialisers: (() => void)[] = [];
  readonly #functions: FunctionInfo[] = [];
  readonly #read = new Set<SourceModule>();

  constructor(options: SolverOptions) {
    this.graph = new FlowGraph({
      ...options,
      dependencies: new Dependencies(),
      replacesAnnotations: (module) => options.settingsFor(module).existing === "replace",
      onFunction: (fn) => this.#addFunction(fn),
      onVariable: (fn) => this.#variableTasks.push(task(() => this.#settleVariable(fn))),
    });
    this.gatherer = new EvidenceGatherer(this.graph);
    this.candidates = new Candidates(this.graph, this.gatherer, options);
    this.#members = new Members(this.graph);
    this.#operations = new Operations(this.#members, options.symbols.classes);
  }

  /** Reads these modules' bodies. Of other modules, only what was recorded or declared counts. */
  solve(modules: readonly SourceModule[]): void {
    const fresh = modules.filter((module) => !this.#read.has(module));
    if (!fresh.length) return;
    for (const module of fresh) {
      this.#read.add(module);
      this.graph.addModule(module);
    }
    for (const module of fresh) {
      const at = this.#contextAt(module, []);
      this.#bodyTasks.push(task(() => readModule(at)));
      this.#addDefinitions(module, [], module.body);
    }
    for (const start of this.#initialisers.splice(0)) start();
    this.#settle();
    this.candidates.namesakes.count(this.#functions, this.gatherer);
    this.#settle();
  }

  #contextAt(module: SourceModule, scopes: Scopes) {
    return {
      graph: this.graph,
      members: this.#members,
      operations: this.#operations,
      recorder: new FlowRecorder({ module, scopes }),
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

  #addFunction(fn: FunctionInfo): void {
    const open = [...fn.parameters].flatMap(([parameter, node]) =>
      node.declared
        ? []
        : [{ parameter, node, own: new Signal<RuleResult>(this.graph.dependencies, NO_RESULT) }],
    );
    const parameters = open.map(({ parameter, own }) =>
      task(() => {
        const [{ type, rule } = NO_RESULT] = this.candidates.unrelated(fn, parameter);
        own.settle(
          { type: rule === "test-double" ? UNKNOWN : type, rule },
          `${keyOf(type)} ${isTentative(rule)}`,
        );
      }),
    );
    if (open.length)
      parameters.push(
        task(() => {
          const settled = open.map(({ own, ...slot }) => ({ ...slot, ...own.read() }));
          const relation = this.candidates.relate(fn, settled);
          for (const { parameter, node, type, rule } of settled) {
            node.isTentative = isTentative(rule);
            node.type = relation?.parameters.get(parameter.name) ?? type;
          }
        }),
      );
    const result = task(() => {
      if (!fn.result.declared) fn.result.type = best(this.candidates.results(fn));
    });
    const at = { ...this.#contextAt(fn.module, [...fn.scopes, fn.def]), fn };
    const body = this.#read.has(fn.module) ? [task(() => readFunction(at))] : [];
    this.#bodyTasks.push(...body, result);
    this.#parameterTasks.push(...parameters);
    this.#initialisers.push(() => {
      const { classes } = this.graph.symbols;
      const recordedCalls = this.gatherer.pools.recordedCalls(fn);
      const start = (node: FlowNode, seen: readonly Term[]) => {
        if (seen.some(isInformative)) node.type = join(classes, seen);
      };
      for (const { parameter, node } of open) start(node, recordedCalls.seen(parameter.name));
      if (!fn.result.declared) start(fn.result, recordedCalls.seen());
    });
    this.#functions.push(fn);
  }

  #settleVariable({ name, node, seen }: VariableInfo): void {
    if (node.declared) return;
    const dot = name.lastIndexOf(".");
    const owner =
      dot > name.indexOf(":") ? this.graph.symbols.classes.info(name.slice(0, dot)) : undefined;
    const written = node.incoming.map(({ type, isExplicit }) => ({
      type: localised(type, owner?.typeParameters ?? []),
      isExplicit,
    }));
    const flow = withoutSentinels(
      { seen, written: written.length ? written : [{ type: UNKNOWN }] },
      node.outgoing,
    );
    const type = combine(this.graph.symbols.classes, flow, "confirmed");
    const only = written[0]?.type;
    // A constant such as a tuple of classes says more as it stands than joined.
    node.type =
      only?.kind === "tuple" && written.length === 1 && only.items.length > 1 ? only : type;
  }

  #settle(): void {
    for (let round = 0; round < MOST_ROUNDS; round++) {
      let worked = false;
      for (const tasks of [this.#bodyTasks, this.#variableTasks, this.#parameterTasks])
        for (const each of tasks) worked = this.graph.dependencies.refresh(each) || worked;
      if (!worked) return;
    }
  }
}

function best(candidates: Iterable<RuleResult>): Term {
  for (const { type } of candidates) return type;
  return UNKNOWN;
}
