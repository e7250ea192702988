/** A type that a person gives a slot in a review. */
import { Conformance } from "../../flow/recorded/conformance.ts";
import { findType } from "../../infer/configured-types.ts";
import { sure } from "../../infer/grades.ts";
import type { Candidate } from "../../infer/plan.ts";
import type { Slot } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { type Term, union } from "../../types/term.ts";
import type { Workspace } from "../workspace.ts";
import { seenIn } from "./seen-values.ts";

/** Nothing for text that is no type, or that names a class which does not exist. */
export function ownCandidate(
  { symbols }: Workspace,
  module: SourceModule,
  text: string,
): Candidate | undefined {
  const type = findType(symbols, module, text);
  return type && { type, rule: "chosen", ...sure("you chose it") };
}

/** The recorded arguments or results that the type shuts out. A checker sees only typed callers. */
export function recordedAgainst(
  workspace: Workspace,
  module: SourceModule,
  slot: Slot,
  type: Term,
): Term | undefined {
  if (slot.kind === "variable") return undefined;
  const conformance = new Conformance(workspace.symbols, workspace.observations, workspace.plugins);
  const refused = workspace
    .recordingsOf(module)
    .calls(slot.function)
    .flatMap((call) => seenIn(call, slot))
    .filter(([, how]) => how === "passed" || (how === "returned" && !slot.function.isGenerator))
    .flatMap(([values = []]) => values)
    .filter((value) => !conformance.allows(type, value));
  return refused.length ? union(refused.map((value) => conformance.termOf(value))) : undefined;
}
