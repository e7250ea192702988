/** What became of every slot of a module, as plain data. docs/reviewing.md documents the fields. */

import type { Message } from "../../../messages/message.ts";
import type { Recordings } from "../../flow/recorded/recordings.ts";
import type { Grade } from "../../infer/grades.ts";
import type { Candidate, ModulePlan, Omission } from "../../infer/plan.ts";
import { annotationOf, nodeOf, ownerOf, type Slot, signatureSlots } from "../../python/slots.ts";
import { lineAt } from "../../python/source/module.ts";
import type { Span } from "../../python/source/syntax.ts";
import { functionsOf } from "../../python/source/walk.ts";
import { showType } from "../../types/show.ts";
import type { ModuleVerdict, SlotVerdict } from "../../verify/verdict.ts";
import type { Selection } from "../selection.ts";

export type SlotStatus = "annotated" | "ready" | "withheld" | "neverRun" | "skipped";

const NEVER_RAN = ["never-ran", "entry-missing"];

export interface ShownCandidate {
  readonly type: string;
  readonly rule: string;
  readonly grade: Grade;
}

export interface SlotReview {
  /** `Cart.add:quantity`, `Cart.add:return` */
  readonly slot: string;
  readonly kind: Slot["kind"];
  /** In the file as it is on disk. */
  readonly line: number;
  readonly status: SlotStatus;
  /** The annotation that the source has. */
  readonly existing?: string;
  /** The annotation to add, as it is written. */
  readonly type?: string;
  readonly rule?: string;
  /** Of `type`, or of the first alternative where the slot stays bare for its grade. */
  readonly grade?: Grade;
  readonly gradeReason?: string;
  readonly basis?: "observed" | "source";
  /** Candidates that were ranked lower, and so not tried. */
  readonly alternatives: readonly ShownCandidate[];
  readonly rejected: readonly (ShownCandidate & { readonly reason: Message })[];
  /** Why it gets nothing. */
  readonly reason?: Message;
}

export interface ReviewedSlot {
  readonly slot: Slot;
  readonly review: SlotReview;
  /** The type that is written, or that would be at a lower confidence. */
  readonly candidate?: Candidate;
}

const show = ({ type, rule, grade }: Candidate): ShownCandidate => ({
  type: showType(type),
  rule,
  grade,
});

function omissionsIn({ omissions }: ModulePlan): (slot: Slot) => Omission | undefined {
  const ofSlot = new Map<Span, Omission>();
  const ofFunction = new Map<Span | undefined, Omission>();
  for (const omission of omissions) {
    if (omission.slot) ofSlot.set(nodeOf(omission.slot), omission);
    else ofFunction.set(omission.function, omission);
  }
  return (slot) =>
    ofSlot.get(nodeOf(slot)) ?? ofFunction.get(ownerOf(slot)) ?? ofFunction.get(undefined);
}

/** Every signature slot, and each variable that has a proposal, in source order. */
export function reviewSlots(
  { plan, slots, rewrite }: ModuleVerdict,
  recordings: Recordings,
  isSelected: Selection = () => true,
): ReviewedSlot[] {
  const { module } = plan;
  const verdicts = new Map(slots.map((verdict) => [nodeOf(verdict.proposal.slot), verdict]));
  const texts = new Map(rewrite.written.map(({ proposal, text }) => [nodeOf(proposal.slot), text]));
  const omissionFor = omissionsIn(plan);

  const statusOf = (slot: Slot, verdict?: SlotVerdict): SlotStatus => {
    if (texts.has(nodeOf(slot))) return "ready";
    if (annotationOf(slot)) return "annotated";
    if (verdict && !verdict.chosen) return "withheld";
    if (slot.kind === "variable" || recordings.changed(slot.function)) return "skipped";
    const reason = omissionFor(slot)?.reason.name;
    const isNeverRun =
      reason && reason !== "low-confidence"
        ? NEVER_RAN.includes(reason)
        : !recordings.calls(slot.function).length;
    return isNeverRun ? "neverRun" : "skipped";
  };

  const review = (slot: Slot): ReviewedSlot => {
    const verdict = verdicts.get(nodeOf(slot));
    const { proposal, chosen, rejected = [] } = verdict ?? {};
    const tried = [chosen, ...rejected.map(({ candidate }) => candidate)];
    const status = statusOf(slot, verdict);
    const omission = omissionFor(slot);
    const candidate = chosen ?? omission?.candidate;
    const existing = annotationOf(slot);
    const isBare = status !== "ready" && status !== "annotated";
    const start = slot.kind === "return" ? slot.function.header.start : nodeOf(slot).start;
    return {
      slot,
      candidate,
      review: {
        slot: (proposal?.slot ?? slot).label,
        kind: slot.kind,
        line: lineAt(module, start),
        status,
        existing: existing && module.text.slice(existing.start, existing.end),
        type: texts.get(nodeOf(slot)),
        rule: chosen?.rule,
        grade: candidate?.grade,
        gradeReason: candidate?.gradeReason,
        basis: proposal?.basis,
        // The lower candidates are worked out on first use, and a plain diff never shows them.
        get alternatives() {
          const all = omission?.candidate ? [omission.candidate] : (proposal?.candidates ?? []);
          return all.filter((it) => !tried.includes(it)).map(show);
        },
        rejected: rejected.map(({ candidate, reason }) => ({ ...show(candidate), reason })),
        reason: isBare ? (rejected[0]?.reason ?? omission?.reason) : undefined,
      },
    };
  };

  const signatures = functionsOf(module).flatMap(({ def, scopes }) => signatureSlots(def, scopes));
  const variables = slots
    .map(({ proposal }) => proposal.slot)
    .filter(({ kind }) => kind === "variable");
  return [...signatures, ...variables]
    .filter((slot) => isSelected(ownerOf(slot)))
    .sort((a, b) => ownerOf(a).start - ownerOf(b).start)
    .map(review);
}
