import type { Message } from "../../messages/message.ts";
import type { Slot } from "../python/slots.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { FunctionDef } from "../python/source/syntax.ts";
import type { Term } from "../types/term.ts";
import type { Grading } from "./grades.ts";

/** A type as a rule gives it, before it is graded. */
export interface RuleResult {
  readonly type: Term;
  /** The name of the rule that chose it, as listed in docs/rules.md. */
  readonly rule: string;
}

export interface Candidate extends RuleResult, Grading {}

export interface Proposal {
  readonly slot: Slot;
  /** Best first, and never empty. Each admits all that was seen. */
  readonly candidates: readonly Candidate[];
  /** `source` where the code never ran. */
  readonly basis: "observed" | "source";
  /** The program reads this annotation, so every name in it must resolve at run time. */
  readonly mustResolve: boolean;
}

/** A function or slot that gets nothing, and why. */
export interface Omission {
  readonly function?: FunctionDef;
  readonly slot?: Slot;
  readonly reason: Message;
  /** The best type, where its grade is below the one that was asked for. */
  readonly candidate?: Candidate;
}

export interface ModulePlan {
  readonly module: SourceModule;
  /** In source order. */
  readonly proposals: readonly Proposal[];
  readonly omissions: readonly Omission[];
  /** Variables to annotate only where a checker needs it, worked out on first use. */
  spareVariables(): readonly Proposal[];
}

export interface Choice {
  readonly proposal: Proposal;
  readonly candidate: Candidate;
}
