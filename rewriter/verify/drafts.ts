/** The modules' texts under the present selection, each rewritten only when its choices change. */

import type { Rewrite, Rewriter, Suppression } from "../emit/edit/rewrite.ts";
import { suppressed } from "../emit/edit/rewriter.ts";
import type { Choice } from "../infer/plan.ts";
import { cached } from "../python/memoize.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import { withPartners } from "./partners.ts";
import type { Selection } from "./selection.ts";

/** A text for each planned module. */
export type Draft = ReadonlyMap<SourceModule, Rewrite>;

/** An import that the rewrite adds, of a library that has no types. */
export interface UntypedImport {
  readonly name: string;
  /** The checker's name for its complaint. */
  readonly code: string;
}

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
  readonly #untyped = new Map<SourceModule, UntypedImport[]>();

  constructor(selection: Selection, rewriter: Rewriter, symbols: Symbols) {
    this.#selection = selection;
    this.#rewriter = rewriter;
    this.#symbols = symbols;
  }

  /** A candidate that cannot be spelled gives way to the next. */
  current(): Draft {
    return new Map(this.#selection.plans.map(({ module }) => [module, this.#spell(module)]));
  }

  /** From now on, the imports that these errors are about get ignore comments. Gives whether any is new. */
  silence(
    problems: readonly { readonly module?: SourceModule; readonly untypedImport?: UntypedImport }[],
  ): boolean {
    let hasNew = false;
    for (const { module, untypedImport } of problems) {
      if (!module || !untypedImport) continue;
      const known = cached(this.#untyped, module, () => []);
      if (known.some(({ name }) => name === untypedImport.name)) continue;
      known.push(untypedImport);
      this.#last.delete(module);
      hasNew = true;
    }
    return hasNew;
  }

  #spell(module: SourceModule): Rewrite {
    const selection = this.#selection;
    for (;;) {
      const rewrite = this.#rewrite(module);
      let isSettled = true;
      for (const { proposal, candidate, reason } of rewrite.refused) {
        const state = selection.of(proposal);
        if (state?.chosen !== candidate) continue;
        const next = candidate === state.preferred ? selection.untried(state)[0] : state.preferred;
        for (const [moved, to] of withPartners(
          selection,
          this.#symbols,
          new Map([[state, next]]),
        )) {
          if (moved.chosen) moved.rejected.push({ candidate: moved.chosen, reason });
          if (moved.chosen === moved.preferred) moved.preferred = to;
          moved.chosen = to;
        }
        isSettled = false;
      }
      if (isSettled) return rewrite;
    }
  }

  #rewrite(module: SourceModule): Rewrite {
    const choices = this.#selection
      .in(module)
      .flatMap(({ proposal, chosen }) => (chosen ? [{ proposal, candidate: chosen }] : []));
    const suppressions = this.suppressions.get(module);
    const last = this.#last.get(module);
    const isAsLast = ({ proposal, candidate }: Choice, index: number) =>
      last?.choices[index]?.proposal === proposal && last.choices[index].candidate === candidate;
    const isSame = last?.choices.length === choices.length && last.suppressions === suppressions;
    if (isSame && choices.every(isAsLast)) return last.rewrite;
    const plain = this.#rewriter(module, choices, suppressions);
    const comments = (this.#untyped.get(module) ?? []).flatMap((it) => commentOn(plain, it));
    const rewrite = comments.length ? suppressed(plain, comments) : plain;
    this.#last.set(module, { choices, suppressions, rewrite });
    return rewrite;
  }
}

/** Only an import that the rewrite adds is given one. */
function commentOn({ text, toOriginal }: Rewrite, { name, code }: UntypedImport): Suppression[] {
  const statement = new RegExp(`(?:from|import) ${name.replaceAll(".", "\\.")}(?=\\s)`, "g");
  return [...text.matchAll(statement)]
    .filter(({ index }) => toOriginal(index) === toOriginal(index + 1))
    .map(({ index }) => ({ offset: index, codes: [code] }));
}
