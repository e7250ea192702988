import type { CheckerName } from "../../project/settings.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import type { Blamer } from "./blame/blame.ts";
import type { Decisions } from "./decisions.ts";
import type { Drafts } from "./drafts.ts";
import type { Examiner } from "./examiner.ts";
import type { Remedies } from "./remedies.ts";
import type { Selection } from "./selection.ts";

/** The parts that work together on one verification. */
export interface Workbench {
  readonly checker: CheckerName;
  readonly symbols: Symbols;
  readonly selection: Selection;
  readonly drafts: Drafts;
  readonly examiner: Examiner;
  readonly blamer: Blamer;
  readonly remedies: Remedies;
  readonly decisions: Decisions;
}
