/** Puts the slots that errors cost to the user: one finding for each cause. */

import { cached } from "../../python/memoize.ts";
import { showType } from "../../types/show.ts";
import type { RepairContext } from "../context.ts";
import { message } from "../messages.ts";
import type { ErrorSearch } from "../repair/error-search.ts";
import { placeOfSlot, type SlotState } from "../selection.ts";
import { type Complaint, type Finding, quote } from "../verdict.ts";
import { type Cause, causeOf } from "./causes.ts";

const MOST_QUOTED = 3;
const MOST_NAMED = 3;

/** A slot whose type raises errors that no repair could end. */
export interface Loss extends Pick<Finding, "candidate" | "complaints" | "action"> {
  readonly state: SlotState;
  /** The search for the first of them. */
  readonly search: ErrorSearch;
}

const OUTCOMES: Readonly<Record<Finding["action"], string>> = {
  withheld: "withheld, as",
  kept: "written, although",
  ignored: "written with an ignore comment, as",
};

export function distinctComplaints(complaints: readonly Complaint[]): Complaint[] {
  return [...new Map(complaints.map((each) => [quote(each), each])).values()];
}

/** Each finding stands under the first of its slots. */
export function findingsOf(
  context: RepairContext,
  losses: readonly Loss[],
): Map<SlotState, Finding> {
  const groups = new Map<string, { cause: Cause; members: Loss[] }>();
  for (const loss of losses.filter(({ complaints }) => complaints.length)) {
    const cause = causeOf(context.symbols, loss.search);
    cached(groups, `${loss.action} ${cause.key}`, () => ({ cause, members: [] })).members.push(
      loss,
    );
  }
  const findings = new Map<SlotState, Finding>();
  for (const { cause, members } of groups.values()) {
    const [first] = members;
    if (!first) continue;
    const { state, candidate, action } = first;
    const complaints = distinctComplaints(members.flatMap((each) => each.complaints));
    const more = complaints.length - MOST_QUOTED;
    const text = [
      `${headline(context, cause, first, members)} ${context.checker.name} then reports`,
      ...complaints.slice(0, MOST_QUOTED).map(quote),
      ...(more > 0 ? [`and ${more} more`] : []),
    ].join("\n");
    const shown = message("checker-finding", text, { ...placeOfSlot(state), next: cause.next });
    const { proposal } = state;
    findings.set(state, {
      proposal,
      candidate,
      complaints,
      action,
      slots: members.length,
      message: shown,
    });
  }
  return findings;
}

function headline(
  { slots }: RepairContext,
  { subject }: Cause,
  first: Loss,
  members: readonly Loss[],
): string {
  const { state, candidate, action } = first;
  if (members.length === 1) {
    const how = slots.wasSeenAs(state, candidate.type) ? "was seen as" : "would be";
    return `${state.proposal.slot.label} ${how} ${showType(candidate.type)}. It is ${OUTCOMES[action]}`;
  }
  const labels = members.slice(0, MOST_NAMED).map((each) => each.state.proposal.slot.label);
  const more = members.length - labels.length;
  const effect = action === "withheld" ? "holds back" : "concerns";
  const named = `${labels.join(", ")}${more ? ` and ${more} more` : ""}`;
  return `${subject} ${effect} ${members.length} slots: ${named}. They are ${OUTCOMES[action]}`;
}
