import type { Observations, Value } from "../../collector/observations.ts";
import type { ModuleSettings } from "../../project/settings.ts";
import type { FunctionNode } from "../evidence/project-graph.ts";
import { RecordedValues } from "../evidence/recorded-values.ts";
import type { Plugins } from "../plugins/index.ts";
import { lineAt, type ModuleLoader, type SourceModule } from "../source/module.ts";
import type { Stmt } from "../source/syntax.ts";
import { functionsOf } from "../source/walk.ts";
import { statementsIn } from "../symbols/instance-attributes.ts";
import type { Symbols } from "../symbols/symbols.ts";
import type { Term } from "../types/term.ts";
import { isUnknown, variablesIn } from "../types/transform.ts";
import { message } from "./messages.ts";
import type { Candidate, ModulePlan, Omission, Proposal, Slot } from "./plan.ts";
import { shortlist } from "./ranking.ts";
import { withRunnersUp } from "./runners-up.ts";
import { functionLabel, signatureSlots } from "./slots.ts";
import { Solver } from "./solver.ts";
import { type VariableProposal, variableProposals } from "./variables.ts";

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
}

export function createPlanner(options: PlannerOptions): Planner {
  const { symbols, observations, plugins, settingsFor, modules } = options;
  const values = new RecordedValues(symbols, observations, plugins);
  const solver = new Solver({ symbols, observations, values, settingsFor });
  return {
    plan(module) {
      solver.solve([...new Set([...modules, module])]);
      return new ModulePlanner(solver, plugins, module, settingsFor(module)).plan();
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
    const isEager = ({ standing, candidates }: VariableProposal) =>
      candidates[0]?.type.kind !== "any" &&
      (standing === "field" || (standing === "shared" && wanted === "all"));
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

  #planFunction(node: FunctionNode, name: string): void {
    const { def, scopes } = node;
    const slots = signatureSlots(def, scopes, name);
    const open = slots.filter(
      (slot) =>
        !(slot.kind === "parameter" ? node.parameters.get(slot.parameter) : node.result)?.declared,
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
    const { skip, mustResolve } = this.#plugins.treatment(this.#module, scopes, def);
    if (skip) {
      this.#omissions.push({ function: def, reason: skip });
      return;
    }
    const ran = node.calls.length > 0;
    for (const slot of open) {
      const ranked = this.#candidates(node, slot);
      const first = ranked.next().value;
      if (first && !isBareAny(first)) {
        const basis = ran ? "observed" : "source";
        this.#proposals.push(
          withRunnersUp({ slot, basis, mustResolve }, first, withoutBareAny(ranked)),
        );
        continue;
      }
      const reason = !ran
        ? message("never-ran", `${slot.label} has no type, as the function never ran`, where)
        : first
          ? message("too-varied", `${slot.label} takes values of too many kinds`, where)
          : message("no-evidence", `${slot.label} saw no value that tells its type`, where);
      this.#omissions.push({ function: def, slot, reason });
    }
  }

  *#candidates(node: FunctionNode, slot: Slot): Generator<Candidate, undefined> {
    const solver = this.#solver;
    const { module, scopes, parameters } = node;
    const variables = [
      ...solver.gatherer.variablesInScope(node),
      ...[...parameters.values()].flatMap(({ type }) => variablesIn(type)),
    ];
    const destination = {
      symbols: solver.graph.symbols,
      context: solver.candidates.contextOf(module, node),
      module,
      scopes,
      variables,
    };
    const parameter = slot.kind === "parameter" ? slot.parameter : undefined;
    yield* this.#plugins.candidates(
      module,
      slot,
      solver.gatherer.sightings(node).seen(parameter?.name),
    );
    yield* shortlist(
      destination,
      parameter ? solver.candidates.ofParameter(node, parameter) : solver.candidates.ofResult(node),
    );
  }
}

/** `Any` says nothing, except on `*args` and `**kwargs`, where it is what people write. */
function isBareAny({ type, rule }: Candidate): boolean {
  return type.kind === "any" && rule !== "forwarded";
}

function* withoutBareAny(candidates: Iterable<Candidate>): Generator<Candidate> {
  for (const candidate of candidates) if (!isBareAny(candidate)) yield candidate;
}

/** Only such a class can have fields, so other modules are spared the search for variables. */
function hasDecoratedClass(body: readonly Stmt[]): boolean {
  return statementsIn(body).some(
    (def) => def.kind === "class" && (def.decorators.length > 0 || hasDecoratedClass(def.body)),
  );
}

function positionOf(slot: Slot): number {
  if (slot.kind === "variable") return slot.statement.start;
  return slot.kind === "parameter" ? slot.parameter.start : slot.function.header.close;
}
