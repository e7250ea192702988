/** How rejections and findings are put to the user. */
import type { CheckerName } from "../../project/settings.ts";
import { lineAt } from "../python/source/module.ts";
import { showType } from "../types/show.ts";
import { message } from "./messages.ts";
import { functionOf, type SlotState } from "./selection.ts";
import type { Complaint, Finding } from "./verdict.ts";

const MOST_QUOTED = 3;

export function placeOfSlot({ plan: { module }, proposal: { slot } }: SlotState) {
  const offset =
    slot.kind === "variable"
      ? slot.statement.start
      : slot.kind === "parameter"
        ? slot.parameter.start
        : slot.function.header.start;
  return { path: module.path, line: lineAt(module, offset) };
}

function quote({ path, line, message, code }: Complaint): string {
  return `${path}:${line}: ${message.split("\n")[0]}${code && ` [${code}]`}`;
}

export function rejectionText(
  { proposal, chosen }: SlotState,
  checker: CheckerName,
  complaint: Complaint | undefined,
): string {
  const subject = `${proposal.slot.label} cannot be ${chosen ? showType(chosen.type) : "annotated"}`;
  if (!complaint) return `${subject} without the other slots that use its type variable.`;
  return `${subject}, as ${checker} then reports\n${quote(complaint)}`;
}

const OUTCOMES: Readonly<Record<Finding["action"], string>> = {
  withheld: "withheld, as",
  kept: "written, although",
  ignored: "written with an ignore comment, as",
};

export interface Outcome extends Pick<Finding, "candidate" | "complaints" | "action"> {
  readonly state: SlotState;
}

/** The slots of one signature that the same errors cost make one finding, under the first of them. */
export function findingsOf(
  outcomes: readonly Outcome[],
  checker: CheckerName,
): Map<SlotState, Finding> {
  const groups = new Map<string, Outcome[]>();
  for (const outcome of outcomes.filter(({ complaints }) => complaints.length)) {
    const { state, complaints } = outcome;
    const key = JSON.stringify([state.plan.module.path, functionOf(state)?.start, complaints]);
    groups.set(key, [...(groups.get(key) ?? []), outcome]);
  }
  const findings = new Map<SlotState, Finding>();
  for (const [first, ...others] of groups.values()) {
    if (!first) continue;
    const { state, candidate, complaints, action } = first;
    const next = action === "withheld" ? {} : { next: "Look there for a bug." };
    const text = findingText(first, others, checker);
    const shown = message("checker-finding", text, { ...placeOfSlot(state), ...next });
    findings.set(state, {
      proposal: state.proposal,
      candidate,
      complaints,
      action,
      message: shown,
    });
  }
  return findings;
}

function findingText(first: Outcome, others: readonly Outcome[], checker: CheckerName): string {
  const { state, candidate, complaints, action } = first;
  const how = state.proposal.basis === "observed" ? "was seen as" : "reads as";
  const rest = others.map(
    (other) =>
      `, ${other.state.proposal.slot.label.split(":").at(-1)} as ${showType(other.candidate.type)}`,
  );
  const subject = `${state.proposal.slot.label} ${how} ${showType(candidate.type)}${rest.join("")}`;
  const more = complaints.length - MOST_QUOTED;
  return [
    `${subject}. ${others.length ? "They are" : "It is"} ${OUTCOMES[action]} ${checker} then reports`,
    ...complaints.slice(0, MOST_QUOTED).map(quote),
    ...(more > 0 ? [`and ${more} more`] : []),
  ].join("\n");
}
