import type { Observations, Value } from "../../collector/observations.ts";
import type { ModuleSettings } from "../../project/settings.ts";
import type { FunctionNode } from "../evidence/project-graph.ts";
import { RecordedValues } from "../evidence/recorded-values.ts";
import { lineAt, type ModuleLoader, type SourceModule } from "../source/module.ts";
import { functionsOf } from "../source/walk.ts";
import { decoratorNames } from "../symbols/instance-attributes.ts";
import type { Symbols } from "../symbols/symbols.ts";
import type { Term } from "../types/term.ts";
import { isUnknown, variablesIn } from "../types/transform.ts";
import { message } from "./messages.ts";
import type { Candidate, ModulePlan, Omission, Proposal, Slot } from "./plan.ts";
import { shortlist } from "./ranking.ts";
import { functionLabel, signatureSlots } from "./slots.ts";
import { Solver } from "./solver.ts";
import { type VariableProposal, variableProposals } from "./variables.ts";

export interface PlannerOptions {
  readonly loader: ModuleLoader;
  readonly symbols: Symbols;
  readonly observations: Observations;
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
  const { symbols, observations, settingsFor, modules } = options;
  const values = new RecordedValues(symbols, observations, (term) => term);
  const solver = new Solver({ symbols, observations, values, settingsFor });
  return {
    plan(module) {
      solver.solve([...new Set([...modules, module])]);
      return new ModulePlanner(solver, module, settingsFor(module)).plan();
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

  constructor(solver: Solver, module: SourceModule, settings: ModuleSettings) {
    this.#solver = solver;
    this.#module = module;
    this.#settings = settings;
  }

  plan(): ModulePlan {
    const module = this.#module;
    const functions = functionsOf(module);
    const overloaded = new Set(
      functions.flatMap(({ def }) =>
        decoratorNames(def).includes("overload") ? [def.qualname] : [],
      ),
    );
    const namesakes = new Map<string, number>();
    for (const { def, scopes } of functions) {
      const name = functionLabel(def);
      const count = (namesakes.get(name) ?? 0) + 1;
      namesakes.set(name, count);
      if (!overloaded.has(def.qualname))
        this.#planFunction(
          this.#solver.graph.function(module, scopes, def),
          count > 1 ? `${name}#${count}` : name,
        );
    }
    let variables: VariableProposal[] | undefined;
    const allVariables = () => {
      variables ??= variableProposals(
        this.#solver,
        module,
        (def) => !def.decorators.length && !def.arguments.length,
      );
      return variables;
    };
    const isEager = (proposal: VariableProposal) =>
      this.#settings.variables === "all" &&
      !proposal.isLocal &&
      proposal.candidates[0]?.type.kind !== "any";
    if (this.#settings.variables === "all") this.#proposals.push(...allVariables().filter(isEager));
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
    const ran = node.calls.length > 0;
    for (const slot of open) {
      const ranked = this.#candidates(node, slot);
      const isAny = ({ type, rule }: Candidate) => type.kind === "any" && rule !== "forwarded";
      const candidates =
        ranked[0] && isAny(ranked[0]) ? [] : ranked.filter((candidate) => !isAny(candidate));
      if (candidates.length) {
        this.#proposals.push({
          slot,
          candidates,
          basis: ran ? "observed" : "source",
          mustResolve: false,
        });
        continue;
      }
      const reason = !ran
        ? message("never-ran", `${slot.label} has no type, as the function never ran`, where)
        : ranked.length
          ? message("too-varied", `${slot.label} takes values of too many kinds`, where)
          : message("no-evidence", `${slot.label} saw no value that tells its type`, where);
      this.#omissions.push({ function: def, slot, reason });
    }
  }

  #candidates(node: FunctionNode, slot: Slot): Candidate[] {
    const solver = this.#solver;
    const { module, scopes, parameters } = node;
    const variables = [
      ...solver.gatherer.variablesInScope(node),
      ...[...parameters.values()].flatMap(({ type }) => variablesIn(type)),
    ];
    const destination = {
      symbols: solver.graph.symbols,
      context: solver.contextOf(module, node),
      module,
      scopes,
      variables,
    };
    return shortlist(
      destination,
      slot.kind === "parameter"
        ? solver.parameterCandidates(node, slot.parameter)
        : solver.resultCandidates(node),
    );
  }
}

function positionOf(slot: Slot): number {
  if (slot.kind === "variable") return slot.statement.start;
  return slot.kind === "parameter" ? slot.parameter.start : slot.function.header.close;
}
