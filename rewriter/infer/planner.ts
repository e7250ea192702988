import type { Observations, Value } from "../../collector/observations.ts";
import type { Message } from "../../messages/message.ts";
import type { ModuleSettings } from "../../project/settings.ts";
import type { FlowGraph, FunctionInfo } from "../flow/graph.ts";
import { RecordedValues } from "../flow/recorded/values.ts";
import type { Plugins } from "../plugins/index.ts";
import { certainForm } from "../python/annotation-form.ts";
import { functionLabel, positionOf, type Slot, signatureSlots } from "../python/slots.ts";
import { lineAt, type ModuleLoader, type SourceModule } from "../python/source/module.ts";
import type { Stmt } from "../python/source/syntax.ts";
import { functionsOf } from "../python/source/walk.ts";
import { statementsIn } from "../python/symbols/instance-attributes.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { showType } from "../types/show.ts";
import type { Term } from "../types/term.ts";
import { isUnknown, variablesIn } from "../types/transform.ts";
import { configuredTypes } from "./configured-types.ts";
import { type Grade, isAtLeast, sure } from "./grades.ts";
import { withLazyCandidates } from "./lazy-candidates.ts";
import { message } from "./messages.ts";
import type { Candidate, ModulePlan, Omission, Proposal } from "./plan.ts";
import { shortlist } from "./ranking.ts";
import { isInformative } from "./rules/requirements.ts";
import { Solver } from "./solver.ts";
import { type VariableProposal, variableProposals } from "./variable-proposals.ts";

export interface PlannerOptions {
  readonly loader: ModuleLoader;
  readonly symbols: Symbols;
  readonly observations: Observations;
  readonly plugins: Plugins;
  settingsFor(module: SourceModule): ModuleSettings;
  /** The modules whose code is read as evidence for each other. */
  readonly modules: readonly SourceModule[];
}

export interface Planner {
  plan(module: SourceModule): ModulePlan;
  /** The type of a recorded value; undefined for a test double. */
  termOf(value: Value): Term | undefined;
  /** The flow graph, solved for all the modules. */
  graph(): FlowGraph;
}

export function createPlanner(options: PlannerOptions): Planner {
  const { symbols, observations, plugins, settingsFor, modules } = options;
  const values = new RecordedValues(symbols, observations, plugins);
  const configure = (module: SourceModule) =>
    configuredTypes(symbols, module, settingsFor(module).parameterTypes);
  // Read now, so that a fault in the setting ends the command and not one file.
  const configured = new Map(modules.map((module) => [module, configure(module)]));
  const configuredIn = (module: SourceModule) => configured.get(module) ?? new Map();
  const solver = new Solver({ symbols, observations, values, settingsFor, configuredIn });
  return {
    plan(module) {
      solver.solve([...new Set([...modules, module])]);
      return new ModulePlanner(solver, plugins, module, settingsFor(module)).plan();
    },
    graph() {
      solver.solve(modules);
      return solver.graph;
    },
    termOf(value) {
      const term = values.termOf(value);
      return isUnknown(term) ? undefined : term;
    },
  };
}

class ModulePlanner {
  readonly #solver: Solver;
  readonly #module: SourceModule;
  readonly #settings: ModuleSettings;
  readonly #proposals: Proposal[] = [];
  readonly #omissions: Omission[] = [];

  readonly #plugins: Plugins;

  constructor(solver: Solver, plugins: Plugins, module: SourceModule, settings: ModuleSettings) {
    this.#plugins = plugins;
    this.#solver = solver;
    this.#module = module;
    this.#settings = settings;
  }

  plan(): ModulePlan {
    const module = this.#module;
    const namesakes = new Map<string, number>();
    for (const { def, scopes } of functionsOf(module)) {
      const name = functionLabel(def);
      const count = (namesakes.get(name) ?? 0) + 1;
      namesakes.set(name, count);
      this.#planFunction(
        this.#solver.graph.function(module, scopes, def),
        count > 1 ? `${name}#${count}` : name,
      );
    }
    let variables: VariableProposal[] | undefined;
    const allVariables = () => {
      variables ??= variableProposals(this.#solver, this.#plugins, module);
      return variables;
    };
    const wanted = this.#settings.variables;
    const isEager = ({ variableKind, candidates }: VariableProposal) =>
      candidates[0]?.type.kind !== "any" &&
      isAtLeast("likely", this.#settings.confidence) &&
      (variableKind === "field" || (variableKind === "shared" && wanted === "all"));
    if (wanted === "all" || (wanted === "needed" && hasDecoratedClass(module.body)))
      this.#proposals.push(...allVariables().filter(isEager));
    return {
      module,
      proposals: this.#proposals.sort(
        (one, other) => positionOf(one.slot) - positionOf(other.slot),
      ),
      omissions: this.#omissions,
      spareVariables: () => allVariables().filter((proposal) => !isEager(proposal)),
    };
  }

  #planFunction(fn: FunctionInfo, name: string): void {
    const { def, scopes } = fn;
    const slots = signatureSlots(def, scopes, name);
    const open = slots.filter(
      (slot) =>
        !(slot.kind === "parameter" ? fn.parameters.get(slot.parameter) : fn.result)?.annotated,
    );
    if (!open.length || (this.#settings.existing === "keep" && open.length < slots.length)) return;
    const where = { path: this.#module.path, line: lineAt(this.#module, def.header.start) };
    if (this.#solver.graph.recordings(this.#module).changed(def)) {
      this.#omissions.push({
        function: def,
        reason: message("function-changed", `${name} has changed since it was recorded`, where),
      });
      return;
    }
    const form = certainForm(this.#module, def, this.#settings);
    const { skip, mustResolve } = this.#plugins.treatment(this.#module, scopes, def, form);
    if (skip) {
      this.#omissions.push({ function: def, reason: skip });
      return;
    }
    const ran = fn.calls.length > 0;
    const { confidence } = this.#settings;
    for (const slot of open) {
      const ranked = this.#candidates(fn, slot);
      const first = ranked.next().value;
      if (first && !isBareAny(first) && !isAtLeast(first.grade, confidence)) {
        const text = `${slot.label} would be ${showType(first.type)}, which is graded ${first.grade}, as ${first.gradeReason}`;
        this.#omissions.push({
          function: def,
          slot,
          candidate: first,
          reason: message("low-confidence", text, where),
        });
        continue;
      }
      if (first && !isBareAny(first)) {
        const basis = ran ? "observed" : "source";
        this.#proposals.push(
          withLazyCandidates({ slot, basis, mustResolve }, first, writableAt(confidence, ranked)),
        );
        continue;
      }
      const seen = this.#solver.gatherer.pools
        .recordedCalls(fn)
        .seen(slot.kind === "parameter" ? slot.parameter.name : undefined);
      const reason = reasonForNoType(slot, ran ? seen : undefined, !!first, where);
      this.#omissions.push({ function: def, slot, reason });
    }
  }

  *#candidates(fn: FunctionInfo, slot: Slot): Generator<Candidate, undefined> {
    const solver = this.#solver;
    const { module, scopes, parameters } = fn;
    const variables = [
      ...solver.gatherer.variablesInScope(fn),
      ...[...parameters.values()].flatMap(({ type }) => variablesIn(type)),
    ];
    const destination = {
      symbols: solver.graph.symbols,
      context: solver.candidates.contextOf(module, fn),
      module,
      scopes,
      variables,
    };
    const parameter = slot.kind === "parameter" ? slot.parameter : undefined;
    const seen = solver.gatherer.pools.recordedCalls(fn).seen(parameter?.name);
    for (const type of this.#plugins.candidates(module, slot, seen))
      yield { type, rule: "plugin", ...sure("a plugin states it") };
    yield* shortlist(
      destination,
      parameter ? solver.candidates.ofParameter(fn, parameter) : solver.candidates.ofResult(fn),
    );
  }
}

/** `seen` is absent where the function never ran. */
function reasonForNoType(
  { label }: Slot,
  seen: readonly Term[] | undefined,
  isAny: boolean,
  where: { path: string; line: number },
): Message {
  if (!seen) return message("never-ran", `${label} has no type, as the function never ran`, where);
  if (!isAny || !seen.some(isInformative))
    return message("no-evidence", `${label} saw no value that tells its type`, where);
  return seen.filter(isInformative).length > 1
    ? message("too-varied", `${label} takes values of too many kinds`, where)
    : message(
        "only-any",
        `${label} saw one kind of value, but its class cannot be named here, or the source allows for others`,
        where,
      );
}

/** `Any` says nothing, except on `*args` and `**kwargs` and in generic code, where it is meant. */
function isBareAny({ type, rule }: Candidate): boolean {
  return type.kind === "any" && rule !== "forwarded" && rule !== "generic";
}

function* writableAt(confidence: Grade, candidates: Iterable<Candidate>): Generator<Candidate> {
  for (const candidate of candidates)
    if (!isBareAny(candidate) && isAtLeast(candidate.grade, confidence)) yield candidate;
}

/** Only such a class can have fields, so other modules are spared the search for variables. */
function hasDecoratedClass(body: readonly Stmt[]): boolean {
  return statementsIn(body).some(
    (def) => def.kind === "class" && (def.decorators.length > 0 || hasDecoratedClass(def.body)),
  );
}
