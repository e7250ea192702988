/** What becomes of the annotations that no repair could save: `--on-error`. */

import type { ModuleSettings } from "../../../project/settings.ts";
import type { Suppression } from "../../emit/edit/rewrite.ts";
import { cached } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { hasVariables } from "../../types/transform.ts";
import { blameFor } from "../blame/blame.ts";
import type { RepairContext } from "../context.ts";
import type { Problem } from "../problems.ts";
import type { ErrorSearch } from "../repair/error-search.ts";
import type { SlotState } from "../selection.ts";
import type { CheckResult } from "../session.ts";
import type { Complaint } from "../verdict.ts";
import { distinctComplaints, type Loss } from "./findings.ts";

/** A comment can move an error, or turn out unused, so it may take a few checks to settle. */
const MOST_IGNORE_ROUNDS = 6;

function samePlace(one: Complaint, other: Complaint): boolean {
  return one.path === other.path && one.line === other.line && one.code === other.code;
}

/** `causes` are the searches that claim each slot. */
export function lossesIn(causes: ReadonlyMap<SlotState, readonly ErrorSearch[]>): Loss[] {
  return [...causes]
    .sort(([one], [other]) => one.index - other.index)
    .flatMap(([state, searches]) => {
      const { preferred, chosen, proposal } = state;
      const [search] = searches;
      if (chosen || !preferred || !search) return [];
      // A type variable would come back without its partners.
      const plain = hasVariables(preferred.type)
        ? proposal.candidates.find(({ type }) => !hasVariables(type))
        : undefined;
      const complaints = distinctComplaints(searches.map(({ problem }) => problem.complaint));
      return { state, search, candidate: plain ?? preferred, complaints, action: "withheld" };
    });
}

export class OnError {
  readonly #context: RepairContext;
  readonly #actionFor: (module: SourceModule) => ModuleSettings["onError"];

  constructor(
    context: RepairContext,
    actionFor: (module: SourceModule) => ModuleSettings["onError"],
  ) {
    this.#context = context;
    this.#actionFor = actionFor;
  }

  /** Writes back what the settings want written in spite of its errors, and checks that text. */
  async settle(losses: readonly Loss[]): Promise<Loss[]> {
    const { drafts } = this.#context;
    const actionOf = ({ state }: Loss) => this.#actionFor(state.plan.module);
    let restored = losses.filter((loss) => actionOf(loss) !== "withhold");
    let errors = new Map<Loss, Problem[]>();
    for (let round = 0; restored.length; round++) {
      for (const { state, candidate } of restored) state.chosen = candidate;
      drafts.suppressions.clear();
      const { problems, isBlocked } = await this.#check();
      errors = this.#attribute(problems, restored);
      const ignoring = restored.filter((loss) => actionOf(loss) === "ignore");
      const stubborn = isBlocked ? problems : await this.#suppress(ignoring, errors);
      if (!stubborn.length) break;
      // An error that no comment can reach, as in a file that is not ours to change.
      const blamed =
        round < MOST_IGNORE_ROUNDS ? [...this.#attribute(stubborn, restored).keys()] : restored;
      for (const { state } of blamed) state.chosen = undefined;
      restored = restored.filter((loss) => !blamed.includes(loss));
      drafts.suppressions.clear();
    }
    return losses.map((loss) => {
      if (!restored.includes(loss)) return loss;
      const complaints = distinctComplaints(
        (errors.get(loss) ?? []).map(({ complaint }) => complaint),
      );
      return { ...loss, complaints, action: actionOf(loss) === "keep" ? "kept" : "ignored" };
    });
  }

  /** Imports of libraries without types get their own comments first. */
  async #check(): Promise<CheckResult> {
    const { drafts, session } = this.#context;
    const result = await session.check(drafts.current());
    const untyped = result.problems.filter((problem) => problem.untypedImport);
    if (drafts.silence(untyped)) return this.#check();
    return { ...result, problems: result.problems.filter((it) => !untyped.includes(it)) };
  }

  /** Adds comments for the errors of these slots, and gives the errors that stay all the same. */
  async #suppress(
    losses: readonly Loss[],
    errors: ReadonlyMap<Loss, Problem[]>,
  ): Promise<Problem[]> {
    const { drafts } = this.#context;
    const unwanted = new Set(losses.flatMap((loss) => errors.get(loss) ?? []));
    if (!unwanted.size) return [];
    const comments = new Map<SourceModule, Suppression[]>();
    for (const { module, start, complaint } of unwanted) {
      const codes = complaint.code ? [complaint.code] : [];
      if (module) cached(comments, module, () => []).push({ offset: start, codes });
    }
    for (const [module, suppressions] of comments) drafts.suppressions.set(module, suppressions);
    const tolerated = [...errors.values()].flat().filter((problem) => !unwanted.has(problem));
    const ids = new Set(tolerated.map(({ id }) => id));
    return (await this.#check()).problems.filter(({ id }) => !ids.has(id));
  }

  /** Each error goes to one slot: the one that it cost before, else its likeliest suspect. */
  #attribute(problems: readonly Problem[], losses: readonly Loss[]): Map<Loss, Problem[]> {
    const byState = new Map(losses.map((loss) => [loss.state, loss]));
    const errors = new Map<Loss, Problem[]>();
    for (const problem of problems) {
      const { sinks, sources, enclosingSignatures } = blameFor(this.#context.slots, problem);
      const suspects = [...sinks, ...sources, ...enclosingSignatures.flat()];
      const ranked = [...suspects.flatMap((state) => byState.get(state) ?? []), ...losses];
      const loss =
        ranked.find(({ complaints }) =>
          complaints.some((old) => samePlace(old, problem.complaint)),
        ) ?? ranked[0];
      if (loss) cached(errors, loss, () => []).push(problem);
    }
    return errors;
  }
}
