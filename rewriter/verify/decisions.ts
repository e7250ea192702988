/** Makes changes to the selection for a reason, and takes them back once the reason has lapsed. */
import type { CheckerName } from "../../project/settings.ts";
import type { Candidate } from "../infer/plan.ts";
import type { Blame } from "./blame.ts";
import { message } from "./messages.ts";
import type { Problem } from "./problems.ts";
import type { Changes, Selection, SlotState } from "./selection.ts";
import type { Complaint, Rejection } from "./verdict.ts";
import { placeOfSlot, rejectionText } from "./wording.ts";

interface Decision {
  readonly before: ReadonlyMap<SlotState, { chosen?: Candidate; rejected: number }>;
  readonly after: Changes;
  /** For each error that it ended, the sets of other slots without which there might have been none. */
  readonly grounds: (readonly (readonly SlotState[])[])[];
}

export class Decisions {
  /** The errors that each rejection ended. */
  readonly complaints = new Map<Rejection, Complaint[]>();
  readonly #selection: Selection;
  readonly #checker: CheckerName;
  readonly #standing = new Set<Decision>();
  readonly #latest = new Map<SlotState, Decision>();
  readonly #reconsidered = new Set<SlotState>();

  constructor(selection: Selection, checker: CheckerName) {
    this.#selection = selection;
    this.#checker = checker;
  }

  /** Of `changes`, those that are not `direct` only follow their type variable. */
  make(changes: Changes, direct: Changes, { complaint }: Problem, blame?: Blame): void {
    const before = new Map<SlotState, { chosen?: Candidate; rejected: number }>();
    for (const [state, next] of changes) {
      if (state.chosen !== next) {
        before.set(state, { chosen: state.chosen, rejected: state.rejected.length });
        this.#replace(state, next, direct.has(state) ? complaint : undefined);
      }
      const rejection = state.rejected.at(-1);
      if (rejection?.complaint)
        this.complaints.set(rejection, [...(this.complaints.get(rejection) ?? []), complaint]);
    }
    const grounds = blame ? this.#groundsOf(blame, changes) : [];
    if (!before.size) {
      for (const state of changes.keys()) this.#latest.get(state)?.grounds.push(grounds);
      return;
    }
    const decision = { before, after: changes, grounds: [grounds] };
    this.#standing.add(decision);
    for (const state of before.keys()) this.#latest.set(state, decision);
  }

  /** A slot that gave way to one that has since been withheld gets one more chance. Gives those. */
  reconsider(): SlotState[] {
    const restored: SlotState[] = [];
    const isGone = (unit: readonly SlotState[]) =>
      unit.every(({ chosen }) => !chosen || chosen.type.kind === "any");
    for (const decision of [...this.#standing].reverse()) {
      const states = [...decision.before.keys()];
      if (!decision.grounds.every((units) => units.some(isGone))) continue;
      if (states.some((state) => this.#reconsidered.has(state))) continue;
      if (states.some((state) => state.chosen !== decision.after.get(state))) continue;
      this.#standing.delete(decision);
      for (const [state, { chosen, rejected }] of decision.before) {
        state.chosen = chosen;
        state.rejected.length = rejected;
        this.#reconsidered.add(state);
        restored.push(state);
      }
    }
    return restored;
  }

  /** The other end of the value that did not fit, and the signature around it. */
  #groundsOf(
    { sinks, sources, enclosingSignatures }: Blame,
    changes: Changes,
  ): (readonly SlotState[])[] {
    const isOther = (state: SlotState) => !changes.has(state);
    const isHeld = ({ chosen }: SlotState) => chosen !== undefined && chosen.type.kind !== "any";
    const ends = sinks.length ? [...sinks, ...sources.filter(isHeld).slice(0, 1)] : [];
    return [
      ...ends.filter((state) => isOther(state) && isHeld(state)).map((state) => [state]),
      ...enclosingSignatures.slice(0, 1).filter((unit) => unit.some(isHeld) && unit.every(isOther)),
    ];
  }

  #replace(state: SlotState, next: Candidate | undefined, complaint: Complaint | undefined): void {
    const text = rejectionText(state, this.#checker, complaint);
    const name = complaint ? "checker-rejects" : "depends-on-withheld";
    this.#selection.replace(state, next, message(name, text, placeOfSlot(state)), complaint);
  }
}
