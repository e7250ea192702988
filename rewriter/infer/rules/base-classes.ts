/** A parameter that met one subclass takes the highest base that has all that the body uses. */

import type { Use } from "../../flow/uses.ts";
import type { Hierarchy } from "../../types/hierarchy.ts";
import { join } from "../../types/join.ts";
import {
  instance,
  isInstanceOf,
  sameType,
  shortName,
  type Term,
  type TermOf,
  type TypeName,
} from "../../types/term.ts";
import { alternatives, mapParts, somePart } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { mentionsClass } from "./names.ts";
import {
  deepUses,
  elementUses,
  isClassTest,
  isInformative,
  supportsDeeply,
} from "./requirements.ts";

export function highestBase(
  context: Context,
  evidence: ParameterEvidence,
  found: Term,
): Term | undefined {
  let deep: Use[] | undefined;
  const own = () => (deep ??= deepUses(evidence.uses));
  const widen = (term: Term, uses: () => readonly Use[]): Term => {
    if (term.kind === "union")
      return join(
        context.classes,
        term.members.map((member) => widen(member, uses)),
        { allowsBase: () => false },
      );
    // What is done with the instances of a class that is passed is not followed far.
    if (term.kind === "class")
      return term.of.kind === "instance"
        ? { ...term, of: baseOf(context, evidence, term.of, asOnInstances(uses(), evidence)) }
        : term;
    if (term.kind !== "instance") return term;
    const isSequence =
      /^(builtins:(list|tuple|set|frozenset)|typing:(Iter\w+|Sequence|Collection))$/.test(
        term.name,
      );
    if (!isSequence)
      return /^(builtins|typing):/.test(term.name) ? term : baseOf(context, evidence, term, uses());
    // A list's items are invariant, so only one that no code of ours builds can be widened.
    if (uses !== own || evidence.supply() !== "outside" || !own().every(keepsItemsInSight))
      return term;
    return mapParts(term, (item) => widen(item, () => deepUses(elementUses(evidence.uses))));
  };
  const type = widen(found, own);
  return sameType(type, found) ? undefined : type;
}

function keepsItemsInSight(use: Use): boolean {
  if (use.kind === "member") return /^__(iter|getitem|len|contains)__$/.test(use.name);
  return use.kind !== "returned" && (use.kind !== "passed" || !isInformative(use.to));
}

function asOnInstances(uses: readonly Use[], evidence: ParameterEvidence): Use[] {
  const members = uses.filter(({ kind }) => kind === "member" || kind === "returned");
  return [...members, ...deepUses(elementUses(evidence.uses))];
}

function baseOf(
  context: Context,
  evidence: ParameterEvidence,
  member: TermOf<"instance">,
  uses: readonly Use[],
): Term {
  const { classes, moduleNames } = context;
  const { name, functionName, isPublic, documented } = evidence;
  const isMeant = (each: TypeName) =>
    mentionsClass(name, each) ||
    mentionsClass(functionName, each) ||
    (!!documented && somePart(documented, (part) => isInstanceOf(part, each))) ||
    uses.some(
      (use) =>
        isClassTest(use) &&
        alternatives(use.against).some((it) => isInstanceOf(it, each)) &&
        uses.some(({ kind }) => kind === "raises"),
    );
  const isUsual = (base: TypeName) => {
    const count = (name: TypeName) =>
      evidence.namesakes().find(({ type }) => isInstanceOf(type, name))?.count ?? 0;
    return count(base) > 0 && count(base) >= count(member.name);
  };
  const isReturned = uses.some((use) => use.kind === "returned" && !use.stored);
  if (isReturned) return member;
  // An attribute that is set from outside is no more the subclass's than the base's.
  const needed = uses.filter(
    (use) => use.kind !== "member" || classes.hasMember(member.name, use.name),
  );
  let best = member.name;
  for (const base of widerBases(classes, member.name)) {
    // `form` is as good a name for a `BaseForm` as for a `Form`.
    const isItsBase = shortName(base).replace(/^(Base|Abstract)|Base$/, "") === shortName(best);
    if (isMeant(best) && !isItsBase) break;
    if (!classes.lineage(best).includes(base)) continue;
    if (!supportsDeeply(classes, instance(base), needed)) continue;
    const isOpen =
      isPublic &&
      classes.origin(base) === "project" &&
      (evidence.supply() === "outside" || evidence.doubles.length > 0);
    if (isOpen && (isMeant(base) || hasSiblings(context, base, best))) best = base;
    else if (
      best === member.name &&
      !moduleNames.mentions(best) &&
      (moduleNames.mentions(base) || isUsual(base))
    )
      best = base;
  }
  return classes.upcast(member, best) ?? member;
}

/** The bases that could be written in a class's place, nearest first. */
export function widerBases(classes: Hierarchy, name: TypeName): TypeName[] {
  return classes
    .lineage(name)
    .slice(1)
    .filter((base) => canStandFor(classes, base, name));
}

/** A mixin, a private base and the standard library's containers name no kind of thing. */
function canStandFor(classes: Hierarchy, base: TypeName, member: TypeName): boolean {
  if (/Mixin$|^(builtins|typing|abc|collections|enum|datetime|numbers):/.test(base)) return false;
  const names = classes.ownNames(base).filter((name) => name !== "__slots__");
  if (names.length > 0 && names.every((name) => /^__(repr|str|unicode|eq|ne|hash)__$/.test(name)))
    return false;
  if (classes.origin(base) === "stdlib" && classes.origin(member) !== "stdlib") return false;
  return !shortName(base).startsWith("_") || shortName(member).startsWith("_");
}

/** Other classes extend the base, or it leaves methods for them to write. */
function hasSiblings(
  { classes, projectClasses }: Context,
  base: TypeName,
  member: TypeName,
): boolean {
  const isRelative = (other: TypeName) =>
    classes.lineage(member).includes(other) || classes.lineage(other).includes(member);
  return (
    /(^|:)(Base|Abstract)[A-Z]|Base$/.test(base) ||
    classes.lineage(base).includes("abc:ABC") ||
    projectClasses.subclassesOf(base).some((other) => !isRelative(other))
  );
}
