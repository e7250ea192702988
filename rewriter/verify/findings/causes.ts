/** The reason behind an error, in words that many errors share. */

import { isDescriptor } from "../../flow/descriptors.ts";
import { placeOf } from "../../python/source/place.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { showType } from "../../types/show.ts";
import { nominal } from "../../types/subtyping.ts";
import type { Term } from "../../types/term.ts";
import { allowsNone } from "../../types/transform.ts";
import { isSentinelType } from "../blame/beliefs.ts";
import type { ErrorSearch } from "../repair/error-search.ts";

export interface Cause {
  /** Equal for errors of one cause. */
  readonly key: string;
  /** The subject of "… holds back 12 slots". */
  readonly subject: string;
  readonly next: string;
}

const LACKED =
  /^(?:"|Item ").* has no attribute "\w+"|^Cannot (?:access|assign to) attribute "\w+" for class .*\n\s*Attribute "\w+" is unknown/;
/** A call or a name that fails whatever the types are, if that line runs. */
const CANNOT_RUN =
  /^(Too (many|few) (positional )?arguments|Unexpected keyword argument|Missing (positional|named) argument|Arguments? missing for|No parameter named|Expected \d+ positional)/;

function cause(subject: string, next: string, key = subject): Cause {
  return { key, subject, next };
}

function nameOf(type: Term): string {
  return showType(type.kind === "class" ? type.of : type).replace(/\[.*/, "");
}

export function causeOf(symbols: Symbols, { problem, blame }: ErrorSearch): Cause {
  const { hint, complaint, module, start } = problem;
  const offenders = blame?.offenders ?? [];
  const descriptor = offenders.find((each) => isDescriptor(symbols.classes, each));
  if (descriptor) {
    const next =
      "The checker takes it for the value that it manages. Annotate that attribute by hand.";
    return cause(`The descriptor ${nameOf(descriptor)}`, next);
  }
  const sentinel = offenders.find(
    (each) => nameOf(each) !== "object" && isSentinelType(symbols, each),
  );
  if (sentinel) {
    const next = "The checker takes it for a real value. Annotate the sentinel itself as Any.";
    return cause(`The sentinel ${nameOf(sentinel)}`, next);
  }
  if (hint.kind === "missing-return" || /must return value on all/.test(complaint.message))
    return cause(
      "A path that ends without `return`",
      "End each path with `return None`, or raise.",
    );
  if (CANNOT_RUN.test(complaint.message)) {
    const next = "This call could fail at run time: look there for a bug.";
    return cause("A call that does not fit its function", next, complaint.message);
  }
  if (hint.kind === "value" && offenders.some(({ kind }) => kind === "none")) {
    const source = blame?.suspects.find(({ preferred }) => preferred && allowsNone(preferred.type));
    const subject = `A possible None${source ? ` from ${source.proposal.slot.label}` : ""}`;
    const next = source
      ? "If None can get there, that is a bug. If it cannot, say so with an assert."
      : "Test for None there, or annotate by hand the variable that starts as None.";
    return cause(subject, next, subject + (source?.plan.module.path ?? complaint.path));
  }
  if (hint.kind.startsWith("override")) {
    const statement = module && placeOf(module, { start, end: start }).statement;
    const method = statement?.kind === "function" ? `.${statement.name}` : "";
    const subject = `An override that differs from ${hint.owner?.split(".").at(-1) ?? "its base"}${method}`;
    return cause(subject, "Give the override and its base one signature.");
  }
  const [owner] = offenders;
  if (owner && LACKED.test(complaint.message)) {
    const isOurs = symbols.classes.origin(nominal(owner)?.name ?? "builtins:object") === "project";
    const declare = isOurs
      ? "Declare the attribute in that class, as `name: type`, or narrow"
      : "Narrow";
    const next = `${declare} the value with isinstance before this use.`;
    return cause(`An attribute that ${nameOf(owner)} does not declare`, next);
  }
  const culprit =
    blame && [...blame.sinks, ...blame.suspects].find((it) => it.preferred && !it.chosen);
  const [wording = ""] = complaint.message.split("\n");
  const next =
    "Change the code there so that the checker can follow it, or pass --on-error ignore.";
  if (!culprit || !hint.given)
    return cause("One kind of error", next, `${complaint.code} ${wording}`);
  const subject = `A value of type ${hint.given}`;
  return cause(subject, next, `${subject} ${hint.wanted ?? complaint.code}`);
}
