/** The aliases and TypedDicts that a module already has, where they fit. */
import type { Candidate } from "../plan/plan.ts";
import { admits } from "../types/subtyping.ts";
import { sameType, type Term, type TermOf } from "../types/term.ts";
import {
  allowsNone,
  alternatives,
  hasVariables,
  mapParts,
  optional,
  withoutAliases,
  withoutNone,
} from "../types/transform.ts";
import type { Context } from "./evidence.ts";

/** A name for a plain class or a flat container would be a guess at what the value means. */
function isDistinctive({ target }: TermOf<"alias">): boolean {
  if (hasVariables(target)) return false;
  const members = alternatives(withoutNone(target));
  return (
    members.length > 1 ||
    members.some((member) => member.kind === "callable" || member.kind === "tuple")
  );
}

/** Spells parts of a type by an alias that means exactly the same. */
export function withAliases(context: Context, type: Term): Term {
  const aliases = context.vocabulary.aliases.filter(isDistinctive);
  const respell = (term: Term): Term => {
    if (term.kind === "alias") return term;
    const meaning = withoutAliases(term);
    const exact = aliases.find((alias) => sameType(withoutAliases(alias), meaning));
    const inner =
      exact ?? aliases.find((alias) => sameType(optional(withoutAliases(alias)), meaning));
    return exact ?? (inner ? optional(inner) : mapParts(term, respell));
  };
  return aliases.length ? respell(type) : type;
}

/** An alias that is a little wider than what was seen, and of which several members were seen. */
export function widerAlias({ classes, vocabulary }: Context, type: Term): Candidate | undefined {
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
  const [best] = vocabulary.aliases
    .filter(
      (alias) =>
        isDistinctive(alias) &&
        admits(classes, alias, found, { covariant: true }) &&
        isEnough(alias),
    )
    .sort((one, other) => alternatives(one).length - alternatives(other).length);
  return best && { type: allowsNone(type) ? optional(best) : best, rule: "project-alias" };
}

/** For values too varied to list: the narrowest of the module's union aliases that admits them all. */
export function aliasAdmitting(
  { classes, vocabulary }: Context,
  seen: readonly Term[],
): Term | undefined {
  const isFitting = (alias: TermOf<"alias">) =>
    isDistinctive(alias) &&
    alternatives(alias).every(({ kind }) => kind !== "any") &&
    seen.every((type) => type.kind === "none" || admits(classes, alias, type, { covariant: true }));
  return vocabulary.aliases
    .filter(isFitting)
    .sort((one, other) => alternatives(one).length - alternatives(other).length)[0];
}

function sameArity(one: TermOf<"callable">, other: TermOf<"callable">): boolean {
  return one.parameters?.length === other.parameters?.length;
}
