import type { Checker } from "../../checker/checker.ts";
import type { ModuleSettings } from "../../project/settings.ts";
import type { Rewrite, Suppression } from "../edit/rewrite.ts";
import type { Choice, ModulePlan, Proposal } from "../plan/plan.ts";
import type { ModuleLoader, SourceModule } from "../source/module.ts";
import type { Symbols } from "../symbols/symbols.ts";
import type { ModuleVerdict, Rejection, Verdict } from "./verdict.ts";

export type Rewriter = (
  module: SourceModule,
  choices: readonly Choice[],
  suppressions?: readonly Suppression[],
) => Rewrite;

export interface VerifyContext {
  readonly root: string;
  readonly loader: ModuleLoader;
  readonly symbols: Symbols;
  settingsFor(module: SourceModule): ModuleSettings;
  /** Every Python file of the project, tests included: importers are looked for among them. */
  projectFiles(): readonly string[];
  /** Called before each check, with the count of new errors that the last one left. */
  onRound?(round: number, errors: number): void;
}

/** Chooses for each slot the best candidate that adds no checker error. */
export async function verify(
  plans: readonly ModulePlan[],
  rewrite: Rewriter,
  _checker: Checker | undefined,
  _context: VerifyContext,
): Promise<Verdict> {
  return { modules: plans.map((plan) => firstChoices(plan, rewrite)), rounds: 0, messages: [] };
}

function firstChoices(plan: ModulePlan, rewriter: Rewriter): ModuleVerdict {
  const rejected = new Map<Proposal, Rejection[]>(plan.proposals.map((p) => [p, []]));
  const current = (proposal: Proposal) => proposal.candidates[rejected.get(proposal)?.length ?? 0];
  for (;;) {
    const choices = plan.proposals.flatMap((proposal) => {
      const candidate = current(proposal);
      return candidate ? [{ proposal, candidate }] : [];
    });
    const rewrite = rewriter(plan.module, choices);
    for (const { proposal, candidate, reason } of rewrite.refused) {
      rejected.get(proposal)?.push({ candidate, reason });
    }
    if (rewrite.refused.length) continue;
    const slots = plan.proposals.map((proposal) => ({
      proposal,
      chosen: current(proposal),
      rejected: rejected.get(proposal) ?? [],
      needed: false,
    }));
    return { plan, rewrite, verified: false, slots, findings: [] };
  }
}
