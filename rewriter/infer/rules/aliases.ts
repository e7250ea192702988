/** The aliases and TypedDicts that a module already has, where they fit. */

import { admits } from "../../types/subtyping.ts";
import type { Term, TermOf } from "../../types/term.ts";
import {
  allowsNone,
  alternatives,
  hasVariables,
  mapParts,
  optional,
  withoutAliases,
  withoutNone,
} from "../../types/transform.ts";
import type { Context } from "../evidence.ts";
import type { RuleResult } from "../plan.ts";

/** A name for a plain class or a flat container would be a guess at what the value means. */
export function isDistinctive({ target }: TermOf<"alias">): boolean {
  if (hasVariables(target)) return false;
  const members = alternatives(withoutNone(target));
  return (
    members.length > 1 ||
    members.some((member) => member.kind === "callable" || member.kind === "tuple")
  );
}

/** Spells parts of a type by an alias that means exactly the same. */
export function withAliases({ moduleNames }: Context, type: Term): Term {
  const respell = (term: Term): Term =>
    term.kind === "alias"
      ? term
      : (moduleNames.aliasFor(withoutAliases(term)) ?? mapParts(term, respell));
  return moduleNames.aliases.length ? respell(type) : type;
}

/** An alias that is a little wider than what was seen, and of which several members were seen. */
export function widerAlias({ classes, moduleNames }: Context, type: Term): RuleResult | undefined {
  if (!moduleNames.aliases.length) return undefined;
  const found = withoutNone(type);
  const members = alternatives(found);
  if (found.kind === "alias" || hasVariables(found) || members.some(({ kind }) => kind === "any"))
    return undefined;
  const matched = (alias: TermOf<"alias">) =>
    alternatives(alias).filter(
      (option) =>
        option.kind !== "any" &&
        members.some((member) => admits(classes, option, member, { covariant: true })),
    );
  const isEnough = (alias: TermOf<"alias">) =>
    members.length > 1
      ? matched(alias).length > 1
      : found.kind === "callable" &&
        alias.target.kind === "callable" &&
        !!found.parameters?.length &&
        sameArity(alias.target, found);
  const [best] = moduleNames.aliases
    .filter((alias) => isEnough(alias) && admits(classes, alias, found, { covariant: true }))
    .sort((one, other) => alternatives(one).length - alternatives(other).length);
  return best && { type: allowsNone(type) ? optional(best) : best, rule: "project-alias" };
}

/** For values too varied to list: the narrowest of the module's union aliases that admits them all. */
export function aliasAdmitting(
  { classes, moduleNames }: Context,
  seen: readonly Term[],
): Term | undefined {
  const isFitting = (alias: TermOf<"alias">) =>
    alternatives(alias).every(({ kind }) => kind !== "any") &&
    seen.every((type) => type.kind === "none" || admits(classes, alias, type, { covariant: true }));
  return moduleNames.aliases
    .filter(isFitting)
    .sort((one, other) => alternatives(one).length - alternatives(other).length)[0];
}

function sameArity(one: TermOf<"callable">, other: TermOf<"callable">): boolean {
  return one.parameters?.length === other.parameters?.length;
}
