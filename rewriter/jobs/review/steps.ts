/** A verified rewrite cut into the pieces that a person accepts or skips. */

import type { Message } from "../../../messages/message.ts";
import type { Candidate, Choice, ModulePlan } from "../../infer/plan.ts";
import { ownerOf, positionOf } from "../../python/slots.ts";
import { lineAt } from "../../python/source/module.ts";
import type { ClassDef, FunctionDef } from "../../python/source/syntax.ts";
import { showType } from "../../types/show.ts";
import { keyOf } from "../../types/term.ts";
import type { ModuleVerdict, SlotVerdict } from "../../verify/verdict.ts";
import { message } from "../messages.ts";

/** A function with its local variables, or the variables of a class or module. */
export interface Step {
  readonly verdict: ModuleVerdict;
  readonly scope: FunctionDef | ClassDef | undefined;
  readonly slots: readonly SlotVerdict[];
  /** The function's slots that nothing was proposed for, which a person may still fill. */
  readonly bare: readonly SlotVerdict[];
}

function bareBeside(slots: readonly SlotVerdict[], { omissions }: ModulePlan): SlotVerdict[] {
  const sibling = slots.find(({ proposal }) => proposal.slot.kind !== "variable")?.proposal;
  if (!sibling) return [];
  const { basis, mustResolve } = sibling;
  return omissions.flatMap(({ slot, candidate }) => {
    if (!slot || ownerOf(slot) !== ownerOf(sibling.slot)) return [];
    const proposal = { slot, candidates: candidate ? [candidate] : [], basis, mustResolve };
    return { proposal, rejected: [], needed: false };
  });
}

export function stepsOf(verdict: ModuleVerdict): Step[] {
  const byScope = new Map<Step["scope"], SlotVerdict[]>();
  // Variables that only the checker asked for come back by themselves if they are still needed.
  for (const slotVerdict of verdict.slots.filter(({ needed }) => !needed)) {
    const { slot } = slotVerdict.proposal;
    const scope = slot.kind === "variable" ? slot.scopes.at(-1) : slot.function;
    byScope.set(scope, [...(byScope.get(scope) ?? []), slotVerdict]);
  }
  return [...byScope]
    .map(([scope, slots]) => ({ verdict, scope, slots, bare: bareBeside(slots, verdict.plan) }))
    .filter((step) => choicesOf(step).length > 0);
}

export function choicesOf({ slots }: Step): Choice[] {
  return slots.flatMap(({ proposal, chosen }) => (chosen ? [{ proposal, candidate: chosen }] : []));
}

export function inSourceOrder(choices: readonly Choice[]): Choice[] {
  return choices.toSorted((a, b) => positionOf(a.proposal.slot) - positionOf(b.proposal.slot));
}

/** The chosen candidate first, each type once. */
export function candidatesOf({ proposal, chosen }: SlotVerdict): Candidate[] {
  const all = chosen ? [chosen, ...proposal.candidates] : proposal.candidates;
  const keys = all.map(({ type }) => keyOf(type));
  return all.filter(({ type }, index) => keys.indexOf(keyOf(type)) === index);
}

/** A plan in which each slot has only the candidate that the person saw. */
export function planOf({ plan, slots }: ModuleVerdict, accepted: readonly Choice[]): ModulePlan {
  const kept = new Set(accepted.map(({ proposal }) => proposal.slot));
  const left = slots
    .filter(({ proposal, needed }) => !needed && !kept.has(proposal.slot))
    .map(({ proposal: { slot }, chosen, rejected }) => {
      const place = { path: plan.module.path, line: lineAt(plan.module, ownerOf(slot).start) };
      const declined = message("declined", `${slot.label} was not accepted.`, place);
      return { slot, reason: chosen ? declined : (rejected[0]?.reason ?? declined) };
    });
  return {
    module: plan.module,
    proposals: inSourceOrder(accepted).map(({ proposal, candidate }) => ({
      ...proposal,
      candidates: [candidate],
    })),
    omissions: [...plan.omissions.filter(({ slot }) => !slot || !kept.has(slot)), ...left],
    spareVariables: () => plan.spareVariables(),
  };
}

/** Says where the verdict on plans from `planOf` is not what the person accepted. */
export function departuresIn({ plan, slots }: ModuleVerdict): Message[] {
  return slots.flatMap(({ proposal: { slot }, chosen, rejected: [first], needed }) => {
    if (needed || !first) return [];
    const outcome = chosen ? `became ${showType(chosen.type)}` : "stays bare";
    const text = `${slot.label} ${outcome}. ${first.reason.text}`;
    const line = lineAt(plan.module, ownerOf(slot).start);
    return [message("choice-rejected", text, { path: plan.module.path, line })];
  });
}
