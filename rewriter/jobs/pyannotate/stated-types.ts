/** The candidates that a signature in `type_info.json` states. */

import type { StatedSignature } from "../../../collector/importers/type-info.ts";
import type { Candidate } from "../../infer/plan.ts";
import type { Slot } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Parameter } from "../../python/source/syntax.ts";
import { readQualifiedType } from "../../python/symbols/qualified-types.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { ANY, isInstanceOf, membersOf, type Term, union } from "../../types/term.ts";

/** pyannotate states a generator that ran to its end as `Union[Iterator, Iterator[int]]`. */
function withoutBareDuplicates(term: Term): Term {
  const members = membersOf(term);
  const isBareTwin = (member: Term) =>
    member.kind === "instance" &&
    !member.args.length &&
    members.some((other) => other !== member && isInstanceOf(other, member.name));
  return union(members.filter((member) => !isBareTwin(member)));
}

/** `parameters` go with the signature's arguments, one for one. The rest get `Any`, as in pyannotate. */
export function statedCandidates(
  symbols: Symbols,
  module: SourceModule,
  stated: StatedSignature,
  parameters: readonly Parameter[],
): (slot: Slot) => Candidate[] {
  return (slot) => {
    const text =
      slot.kind === "parameter"
        ? stated.arguments[parameters.indexOf(slot.parameter)]
        : stated.result;
    const type =
      text === undefined ? ANY : readQualifiedType(symbols, module, text.replace(/^\s*\*+/, ""));
    return type ? [{ type: withoutBareDuplicates(type), rule: "stated", grade: "sure" }] : [];
  };
}
