/** How rejections and findings are put to the user. */
import type { CheckerName } from "../../project/settings.ts";
import type { Candidate } from "../plan/plan.ts";
import { showType } from "../render/show.ts";
import { lineAt } from "../source/module.ts";
import type { SlotState } from "./selection.ts";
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
  withheld: "It is withheld, as",
  kept: "It is written, although",
  ignored: "It is written with an ignore comment, as",
};

export function findingText(
  { proposal }: SlotState,
  candidate: Candidate,
  action: Finding["action"],
  checker: CheckerName,
  complaints: readonly Complaint[],
): string {
  const how = proposal.basis === "observed" ? "was seen as" : "reads as";
  const more = complaints.length - MOST_QUOTED;
  return [
    `${proposal.slot.label} ${how} ${showType(candidate.type)}. ${OUTCOMES[action]} ${checker} then reports`,
    ...complaints.slice(0, MOST_QUOTED).map(quote),
    ...(more > 0 ? [`and ${more} more`] : []),
  ].join("\n");
}
