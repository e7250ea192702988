import type { Checker } from "../../checker/checker.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import type { SlotGraph } from "./blame/slot-graph.ts";
import type { Drafts } from "./drafts.ts";
import type { Remedies } from "./repair/remedies.ts";
import type { Selection } from "./selection.ts";
import type { CheckerSession } from "./session.ts";

/** The parts that work together on one verification. */
export interface RepairContext {
  readonly checker: Pick<Checker, "name" | "infersResults" | "paysPerFile">;
  readonly symbols: Symbols;
  readonly selection: Selection;
  readonly drafts: Drafts;
  readonly session: CheckerSession;
  readonly slots: SlotGraph;
  readonly remedies: Remedies;
}
