/** Which candidate each slot holds at present, and which ones it has lost. */

import { firstCandidate } from "../infer/lazy-candidates.ts";
import type { Candidate, ModulePlan, Proposal } from "../infer/plan.ts";
import { nodeOf, type Slot } from "../python/slots.ts";
import { lineAt, type SourceModule } from "../python/source/module.ts";
import type { FunctionDef, Span } from "../python/source/syntax.ts";
import { keyOf, sameType, type Term } from "../types/term.ts";
import { variablesIn } from "../types/transform.ts";
import type { Rejection } from "./verdict.ts";

export interface SlotState {
  /** Its position among all slots, which settles ties. */
  readonly index: number;
  readonly plan: ModulePlan;
  readonly proposal: Proposal;
  /** A variable that is annotated only if the checker needs it. */
  readonly isSpare: boolean;
  /** What it holds while no error stands against it: its best candidate that can be spelled. */
  preferred: Candidate | undefined;
  chosen: Candidate | undefined;
  readonly rejected: Rejection[];
  /** The keys of types that it held as a remedy, and gave up for another. */
  readonly failedTypes: Set<string>;
}

/** What some slots would hold instead. `undefined` withholds. */
export type Changes = ReadonlyMap<SlotState, Candidate | undefined>;

export const NO_CHANGES: Changes = new Map();

/** A variable goes by the value of its first assignment, which is the span of an edge to it. */
function anchorOf(slot: Slot): Span {
  return slot.kind === "variable" ? (slot.statement.value ?? slot.statement) : nodeOf(slot);
}

export class Selection {
  readonly plans: readonly ModulePlan[];
  readonly #byModule = new Map<SourceModule, SlotState[]>();
  readonly #byAnchor = new Map<Span, SlotState>();
  readonly #withUnreadSpares: Map<SourceModule, ModulePlan>;

  constructor(plans: readonly ModulePlan[], allowsSpares: (module: SourceModule) => boolean) {
    this.plans = plans;
    this.#withUnreadSpares = new Map(
      plans.filter(({ module }) => allowsSpares(module)).map((plan) => [plan.module, plan]),
    );
    for (const plan of plans) {
      this.#byModule.set(plan.module, []);
      for (const proposal of plan.proposals) this.#add(plan, proposal, false);
    }
  }

  all(): SlotState[] {
    return [...this.#byModule.values()].flat();
  }

  in(module: SourceModule): readonly SlotState[] {
    return this.#byModule.get(module) ?? [];
  }

  of(proposal: Proposal): SlotState | undefined {
    return this.#byAnchor.get(anchorOf(proposal.slot));
  }

  /** The slot of a parameter, or of a function's result. */
  at(anchor: Span): SlotState | undefined {
    return this.#byAnchor.get(anchor);
  }

  signature(def: FunctionDef): SlotState[] {
    return [...def.parameters, def].flatMap((anchor) => this.at(anchor) ?? []);
  }

  variable(module: SourceModule, value: Span): SlotState | undefined {
    const plan = this.#withUnreadSpares.get(module);
    this.#withUnreadSpares.delete(module);
    if (plan) for (const proposal of plan.spareVariables()) this.#add(plan, proposal, true);
    return this.#byAnchor.get(value);
  }

  /** Its candidates that are neither held nor lost, best first. */
  untried(state: SlotState): Candidate[] {
    const held = new Set(state.chosen ? variablesIn(state.chosen.type).map(keyOf) : []);
    // A type variable means nothing without its partners in the other slots.
    const standsAlone = ({ type }: Candidate) =>
      state.isSpare || variablesIn(type).every((variable) => held.has(keyOf(variable)));
    return state.proposal.candidates.filter(
      (candidate) => isOpenTo(state, candidate.type) && standsAlone(candidate),
    );
  }

  #add(plan: ModulePlan, proposal: Proposal, isSpare: boolean): void {
    const chosen = isSpare ? undefined : firstCandidate(proposal);
    const state: SlotState = {
      index: this.#byAnchor.size,
      plan,
      proposal,
      isSpare,
      preferred: chosen,
      chosen,
      rejected: [],
      failedTypes: new Set(),
    };
    this.#byModule.get(plan.module)?.push(state);
    this.#byAnchor.set(anchorOf(proposal.slot), state);
  }
}

export function isWritten({ chosen }: SlotState): boolean {
  return chosen !== undefined;
}

export function isWithheldResult({ preferred, chosen, proposal }: SlotState): boolean {
  return proposal.slot.kind === "return" && !!preferred && !chosen;
}

/** Whether the type was found to have no spelling at the slot's place. */
export function isRefused({ rejected }: SlotState, type: Term): boolean {
  return rejected.some(({ candidate }) => sameType(candidate.type, type));
}

export function isOpenTo(state: SlotState, type: Term): boolean {
  const isHeld = [state.chosen, state.preferred].some((it) => it && sameType(it.type, type));
  return !isHeld && !state.failedTypes.has(keyOf(type)) && !isRefused(state, type);
}

export function heldBy(state: SlotState, changes: Changes): Candidate | undefined {
  return changes.has(state) ? changes.get(state) : state.chosen;
}

/** The function whose signature or body holds the slot. */
export function functionOf({ proposal: { slot } }: SlotState): FunctionDef | undefined {
  if (slot.kind !== "variable") return slot.function;
  return slot.scopes.findLast((scope) => scope.kind === "function");
}

export function placeOfSlot({ plan: { module }, proposal: { slot } }: SlotState) {
  const offset = slot.kind === "return" ? slot.function.header.start : nodeOf(slot).start;
  return { path: module.path, line: lineAt(module, offset) };
}

/** A variable whose first value leaves a checker to guess its type: `None`, `[]`, `{"a": 1}`. */
export function isLooselyTyped({ isSpare, chosen, proposal: { slot } }: SlotState): boolean {
  const value = slot.kind === "variable" ? slot.statement.value : undefined;
  if (!isSpare || chosen || !value) return false;
  if (value.kind === "constant") return value.type === "None";
  if (value.kind === "call")
    return (
      value.callee.kind === "name" && /^(dict|list|set|tuple|frozenset)$/.test(value.callee.id)
    );
  return ["list", "dict", "set", "tuple", "comprehension", "binary"].includes(value.kind);
}
