/** A marker for "no value yet", which code tells apart with `is`, is no value of its variable. */

import type { Use } from "../../flow/uses.ts";
import { nominal } from "../../types/subtyping.ts";
import { keyOf, shortName, type Term } from "../../types/term.ts";
import { keepMembers } from "../../types/transform.ts";
import type { Flow } from "../evidence.ts";

export function withoutSentinels(flow: Flow, uses: readonly Use[]): Flow {
  const markers = new Set(
    uses.flatMap((use) =>
      use.kind === "operand" && /^is/.test(use.operator) && isMarker(use.other)
        ? [keyOf(use.other)]
        : [],
    ),
  );
  if (!markers.size) return flow;
  const isValue = (member: Term) => !markers.has(keyOf(member));
  const written = flow.written
    .map((each) => ({ ...each, type: keepMembers(each.type, isValue) }))
    .filter(({ type }) => type.kind !== "never");
  return written.length
    ? { seen: flow.seen.map((type) => keepMembers(type, isValue)), written }
    : flow;
}

function isMarker(type: Term): boolean {
  const name = nominal(type.kind === "class" ? type.of : type)?.name ?? "";
  return (
    name === "builtins:object" ||
    /unset|missing|empty|sentinel|marker|undefined|not_?(set|given|provided|loaded)|nothing|default/i.test(
      shortName(name),
    )
  );
}
