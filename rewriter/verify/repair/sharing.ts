/** Many errors have one cause, and should cost one change. */

import type { Blame } from "../blame/blame.ts";
import type { Changes, SlotState } from "../selection.ts";
import { type Attempt, isFrom, withholding } from "./attempts.ts";
import { WIDENING_RULE } from "./remedies.ts";

/** The slots that an error suspects most. */
export function nearestOf({ sinks, suspects }: Blame): SlotState[] {
  const typed = suspects.filter((state) => state.chosen && !state.isSpare);
  const spare = suspects.slice(0, 2).filter(({ isSpare }) => isSpare);
  return [...sinks, ...spare.slice(0, 1), ...typed.slice(0, 1)];
}

/** What another error has just decided, if that is likely to end this one too; else its own attempt. */
export function joined(own: Attempt, blame: Blame, pending: Changes): Attempt {
  const [signature = []] = blame.enclosingSignatures;
  const isTaken = (state: SlotState) => pending.has(state) && !pending.get(state);
  const held = signature.filter(({ preferred }) => preferred);
  if (isFrom(own.step, "body")) return own;
  if (held.length && held.every(isTaken)) return withholding("signature", [held]);
  // A widening builds on the one that is pending.
  const buildsOn = [...own.changes].some(
    ([state, next]) => pending.get(state) && next?.rule === WIDENING_RULE,
  );
  if (
    isFrom(own.step, "suspects") ||
    buildsOn ||
    [...own.changes].some(([state, next]) => !next && isTaken(state))
  )
    return own;
  const shared = [...own.changes.keys(), ...nearestOf(blame)].find((state) => pending.has(state));
  return shared
    ? { step: own.step, changes: new Map([[shared, pending.get(shared)]]), isJoined: true }
    : own;
}
