/** The modules' texts under the present selection, each rewritten only when its choices change. */
import type { Rewrite, Rewriter, Suppression } from "../emit/edit/rewrite.ts";
import type { Choice, ModulePlan } from "../infer/plan.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { withPartners } from "./partners.ts";
import { type Changes, heldBy, NO_CHANGES, type Selection } from "./selection.ts";

/** A text for each planned module. */
export type Draft = ReadonlyMap<SourceModule, Rewrite>;

interface Made {
  readonly choices: readonly Choice[];
  readonly suppressions: readonly Suppression[] | undefined;
  readonly rewrite: Rewrite;
}

export class Drafts {
  readonly suppressions = new Map<SourceModule, readonly Suppression[]>();
  readonly #selection: Selection;
  readonly #rewriter: Rewriter;
  readonly #symbols: Symbols;
  readonly #last = new Map<SourceModule, Made>();

  constructor(selection: Selection, rewriter: Rewriter, symbols: Symbols) {
    this.#selection = selection;
    this.#rewriter = rewriter;
    this.#symbols = symbols;
  }

  /** A held candidate that cannot be spelled gives way to the next. One in `changes` is left out. */
  with(changes: Changes = NO_CHANGES): Draft {
    return new Map(this.#selection.plans.map((plan) => [plan.module, this.#spell(plan, changes)]));
  }

  #spell(plan: ModulePlan, changes: Changes): Rewrite {
    const selection = this.#selection;
    for (;;) {
      const rewrite = this.#rewrite(plan.module, changes);
      let isSettled = true;
      for (const { proposal, candidate, reason } of rewrite.refused) {
        const state = selection.of(proposal);
        if (!state || changes.has(state) || state.chosen !== candidate) continue;
        const step = new Map([[state, selection.untried(state)[0]]]);
        for (const [moved, next] of withPartners(selection, this.#symbols, step))
          selection.replace(moved, next, reason);
        isSettled = false;
      }
      if (isSettled) return rewrite;
    }
  }

  #rewrite(module: SourceModule, changes: Changes): Rewrite {
    const choices = this.#selection.in(module).flatMap((state) => {
      const candidate = heldBy(state, changes);
      return candidate ? [{ proposal: state.proposal, candidate }] : [];
    });
    const suppressions = this.suppressions.get(module);
    const last = this.#last.get(module);
    const isAsLast = ({ proposal, candidate }: Choice, index: number) =>
      last?.choices[index]?.proposal === proposal && last.choices[index].candidate === candidate;
    const isSame = last?.choices.length === choices.length && last.suppressions === suppressions;
    if (isSame && choices.every(isAsLast)) return last.rewrite;
    const rewrite = this.#rewriter(module, choices, suppressions);
    this.#last.set(module, { choices, suppressions, rewrite });
    return rewrite;
  }
}
