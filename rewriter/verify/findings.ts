/** What becomes of the annotations that no repair could save: `--on-error`. */
import type { ModuleSettings } from "../../project/settings.ts";
import type { Suppression } from "../emit/edit/rewrite.ts";
import type { Candidate } from "../infer/plan.ts";
import type { SourceModule } from "../python/source/module.ts";
import { hasVariables } from "../types/transform.ts";
import type { RepairContext } from "./context.ts";
import type { Problem } from "./problems.ts";
import type { SlotState } from "./selection.ts";
import type { Complaint, Finding } from "./verdict.ts";
import { findingsOf } from "./wording.ts";

/** A slot that lost every candidate, the first of them to an error. */
interface Loss {
  readonly state: SlotState;
  readonly candidate: Candidate;
  readonly complaints: readonly Complaint[];
  /** `Any`, for a variable that the checker needs annotated. */
  readonly fallback: Candidate | undefined;
}

/** A comment can move an error, or turn out unused, so it may take a few checks to settle. */
const MOST_IGNORE_ROUNDS = 6;

function distinct(complaints: readonly Complaint[]): Complaint[] {
  const keyed = complaints.map(
    (each) => [`${each.path} ${each.line} ${each.message}`, each] as const,
  );
  return [...new Map(keyed).values()];
}

function samePlace(one: Complaint, other: Complaint): boolean {
  return one.path === other.path && one.line === other.line && one.code === other.code;
}

export class Findings {
  readonly #context: RepairContext;
  readonly #actionFor: (module: SourceModule) => ModuleSettings["onError"];
  readonly #losses: readonly Loss[];

  constructor(
    context: RepairContext,
    actionFor: (module: SourceModule) => ModuleSettings["onError"],
  ) {
    this.#context = context;
    this.#actionFor = actionFor;
    this.#losses = context.selection.all().flatMap((state) => {
      const faulted = state.rejected.filter(({ complaint }) => complaint);
      // A type variable would come back without its partners.
      const first = faulted.find(({ candidate }) => !hasVariables(candidate.type)) ?? faulted[0];
      const isLost = state.isSpare ? state.chosen?.type.kind === "any" : !state.chosen;
      if (!isLost || !first) return [];
      const complaints = distinct(context.decisions.complaints.get(first) ?? []);
      return [{ state, candidate: first.candidate, complaints, fallback: state.chosen }];
    });
  }

  /** Writes back what the settings want written in spite of its errors, and checks that text. */
  async settle(): Promise<Map<SlotState, Finding>> {
    const { drafts, session } = this.#context;
    const actionOf = ({ state }: Loss) => this.#actionFor(state.plan.module);
    let restored = this.#losses.filter((loss) => actionOf(loss) !== "withhold");
    let errors = new Map<Loss, Problem[]>();
    for (let round = 0; restored.length; round++) {
      for (const { state, candidate } of restored) state.chosen = candidate;
      drafts.suppressions.clear();
      const { problems, isBlocked } = await session.check(drafts.with());
      errors = this.#attribute(problems, restored);
      const ignoring = restored.filter((loss) => actionOf(loss) === "ignore");
      const stubborn = isBlocked ? problems : await this.#suppress(ignoring, errors);
      if (!stubborn.length) break;
      // An error that no comment can reach, as in a file that is not ours to change.
      const blamed =
        round < MOST_IGNORE_ROUNDS ? [...this.#attribute(stubborn, restored).keys()] : restored;
      for (const { state, fallback } of blamed) state.chosen = fallback;
      restored = restored.filter((loss) => !blamed.includes(loss));
      drafts.suppressions.clear();
    }

    const outcomes = this.#losses.map((loss) => {
      const isWritten = restored.includes(loss);
      const left = (errors.get(loss) ?? []).map(({ complaint }) => complaint);
      const action = !isWritten ? "withheld" : actionOf(loss) === "keep" ? "kept" : "ignored";
      return { ...loss, complaints: isWritten ? distinct(left) : loss.complaints, action } as const;
    });
    return findingsOf(outcomes, this.#context.checker);
  }

  /** Adds comments for the errors of these slots, and gives the errors that stay all the same. */
  async #suppress(
    losses: readonly Loss[],
    errors: ReadonlyMap<Loss, Problem[]>,
  ): Promise<Problem[]> {
    const { drafts, session } = this.#context;
    const unwanted = losses.flatMap((loss) => errors.get(loss) ?? []);
    if (!unwanted.length) return [];
    const comments = new Map<SourceModule, Suppression[]>();
    for (const { module, start, complaint } of unwanted) {
      const codes = complaint.code ? [complaint.code] : [];
      if (module) comments.set(module, [...(comments.get(module) ?? []), { offset: start, codes }]);
    }
    for (const [module, suppressions] of comments) drafts.suppressions.set(module, suppressions);
    const tolerated = [...errors.values()].flat().filter((problem) => !unwanted.includes(problem));
    const { problems } = await session.check(drafts.with());
    return problems.filter(({ id }) => !tolerated.some((problem) => problem.id === id));
  }

  /** Each error goes to one slot: the one that it cost before, else its likeliest suspect. */
  #attribute(problems: readonly Problem[], losses: readonly Loss[]): Map<Loss, Problem[]> {
    const { blamer } = this.#context;
    const byState = new Map(losses.map((loss) => [loss.state, loss]));
    const errors = new Map<Loss, Problem[]>();
    for (const problem of problems) {
      const { sinks, sources, enclosingSignatures } = blamer.blame(problem);
      const suspects = [...sinks, ...sources, ...enclosingSignatures.flat()];
      const ranked = [...suspects.flatMap((state) => byState.get(state) ?? []), ...losses];
      const loss =
        ranked.find(({ complaints }) =>
          complaints.some((old) => samePlace(old, problem.complaint)),
        ) ?? ranked[0];
      if (loss) errors.set(loss, [...(errors.get(loss) ?? []), problem]);
    }
    return errors;
  }
}
