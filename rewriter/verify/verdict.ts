import type { Message } from "../../messages/message.ts";
import type { CheckerName } from "../../project/settings.ts";
import type { Rewrite } from "../emit/edit/rewrite.ts";
import type { Candidate, ModulePlan, Proposal } from "../infer/plan.ts";

/** An error that the checker gave for a trial, placed in the file as it is on disk. */
export interface Complaint {
  /** Relative to the project root, with forward slashes. */
  readonly path: string;
  readonly line: number;
  readonly code: string;
  readonly message: string;
}

export interface Rejection {
  readonly candidate: Candidate;
  /** Fit to show. It quotes the checker, or says why the type cannot be spelled at that place. */
  readonly reason: Message;
  /** Absent where the rewriter refused the candidate. */
  readonly complaint?: Complaint;
}

export interface SlotVerdict {
  readonly proposal: Proposal;
  /** Absent where the slot is withheld. It may be a widening that is not among the proposal's. */
  readonly chosen?: Candidate;
  /** In the order in which they were tried. Never empty for a slot that is withheld. */
  readonly rejected: readonly Rejection[];
  /** A variable that was not proposed, and is annotated because the checker needs it. */
  readonly needed: boolean;
}

/** The errors of one cause that no repair could end. */
export interface Finding {
  /** The first of the slots that they concern. */
  readonly proposal: Proposal;
  /** How many slots those are. */
  readonly slots: number;
  /** The type that the first would have. */
  readonly candidate: Candidate;
  readonly complaints: readonly Complaint[];
  /** What `--on-error` made of it. */
  readonly action: "withheld" | "kept" | "ignored";
  /** Fit to show: the cause, the slots and the checker's messages with their places. */
  readonly message: Message;
}

export interface ModuleVerdict {
  readonly plan: ModulePlan;
  /** Exactly the text that was checked last. */
  readonly rewrite: Rewrite;
  /** True only if a checker read this text, or could have and there is no change to read. */
  readonly verified: boolean;
  /** One for each proposal, in order, followed by the needed variables. */
  readonly slots: readonly SlotVerdict[];
  readonly findings: readonly Finding[];
}

export interface Verdict {
  /** One for each plan, in order. */
  readonly modules: readonly ModuleVerdict[];
  readonly checker?: { readonly name: CheckerName; readonly version: string };
  /** How often the checker was asked, the check of the original included. */
  readonly rounds: number;
  /** Imports that the checker cannot follow, and files that it cannot verify. None blocks a write. */
  readonly messages: readonly Message[];
}

export function quote({ path, line, message, code }: Complaint): string {
  return `${path}:${line}: ${message.split("\n")[0]}${code && ` [${code}]`}`;
}
