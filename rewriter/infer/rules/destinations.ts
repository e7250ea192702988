/** A parameter takes the name by which the rest of the project knows its value. */
import type { Basis, Use } from "../../flow/uses.ts";
import { admits } from "../../types/subtyping.ts";
import { instance, membersOf, sameType, type Term, union } from "../../types/term.ts";
import { alternatives, isUnknown, keepMembers, withoutNone } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import { isInformative, ownUses, supports } from "./requirements.ts";

const TRUST: readonly Basis[] = ["declared", "inferred", "standard"];

/** The standard library's parameters are protocols that nobody writes; these are what people pass. */
const CONCRETE_TYPES: Readonly<Record<string, string>> = { "typing:SupportsIndex": "builtins:int" };

function concreteType(type: Term): Term | undefined {
  if (type.kind !== "instance" || type.args.length) return undefined;
  const plain = CONCRETE_TYPES[type.name];
  if (plain) return instance(plain);
  return /^(typing|_typeshed)|[:.]_/.test(type.name) ? undefined : type;
}

/** The type that the value is passed on as, where that says as much as was seen. */
export function destinationOf(
  context: Context,
  uses: readonly Use[],
  found: Term,
): Term | undefined {
  const { classes } = context;
  const isBare = found.kind === "never" || isUnknown(found);
  const targets = uses
    .flatMap((use) =>
      use.kind === "passed" && (!use.guarded || isBare) && isInformative(use.to) ? [use] : [],
    )
    .sort((one, other) => TRUST.indexOf(one.basis) - TRUST.indexOf(other.basis));
  for (const { to, basis, stored } of targets) {
    if (basis === "standard" && !isBare) break;
    const type = basis === "standard" ? concreteType(withoutNone(to)) : withoutNone(to);
    if (!type || !supports(classes, type, uses)) continue;
    if (isBare) return type;
    if (found.kind === "any" && basis !== "declared") continue;
    if (!admits(classes, type, found, { covariant: true })) continue;
    if (basis === "declared" && (stored || !isSpecific(context, found))) return type;
    // Otherwise only a better name for the same thing carries over.
    if (isSpecific(context, found)) continue;
    const counterpart = keepMembers(type, (member) =>
      alternatives(found).some((each) => admits(classes, member, each, { covariant: true })),
    );
    if (!sameType(counterpart, found)) return counterpart;
  }
  return undefined;
}

/** A number, or a class that this module itself speaks of, is what its author would name. */
function isSpecific({ classes, moduleNames }: Context, type: Term): boolean {
  if (type.kind !== "instance" || type.args.length) return false;
  return (
    /^builtins:(bool|int)$/.test(type.name) ||
    (classes.origin(type.name) === "project" && moduleNames.mentions(type.name))
  );
}

/** A base class stands for the subclass that was seen, where the project calls such values by it. */
export function familyOf(
  { classes, moduleNames }: Context,
  evidence: ParameterEvidence,
  found: Term,
): Term | undefined {
  const uses = ownUses(evidence.uses);
  const widen = (member: Term): Term => {
    if (member.kind !== "instance" || classes.origin(member.name) === "stdlib") return member;
    if (moduleNames.mentions(member.name)) return member;
    const bases = classes
      .lineage(member.name)
      .slice(1)
      .filter(
        (name) => classes.origin(name) !== "stdlib" && supports(classes, instance(name), uses),
      );
    if (!bases.length) return member;
    const usual = evidence
      .namesakes()
      .find(
        ({ type }) =>
          type.kind === "instance" && (type.name === member.name || bases.includes(type.name)),
      );
    const named = bases.find((name) => moduleNames.mentions(name));
    return (named && classes.upcast(member, named)) || (usual?.type ?? member);
  };
  const type = union(membersOf(found).map(widen));
  return sameType(type, found) ? undefined : type;
}
