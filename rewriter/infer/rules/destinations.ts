/** A parameter takes the name by which the rest of the project knows its value. */

import type { Basis, Onward } from "../../flow/uses.ts";
import { admits } from "../../types/subtyping.ts";
import { instance, isInstanceOf, membersOf, sameType, type Term } from "../../types/term.ts";
import { alternatives, isUnknown, keepMembers, withoutNone } from "../../types/transform.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import {
  deepUses,
  isClassTest,
  isInformative,
  isOnlyHandedOn,
  isWalkedOnce,
  ownUses,
  supports,
} from "./requirements.ts";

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
  evidence: ParameterEvidence,
  found: Term,
): Term | undefined {
  const { classes } = context;
  const uses = ownUses(evidence.uses);
  const isBare = found.kind === "never" || isUnknown(found);
  const targets = uses
    .flatMap((use) =>
      use.kind === "passed" && (!use.guarded || isBare) && isInformative(use.to) ? [use] : [],
    )
    .sort((one, other) => TRUST.indexOf(one.basis) - TRUST.indexOf(other.basis));
  for (const { to, basis, stored, onward } of targets) {
    if (basis === "standard" && !isBare) break;
    const type = basis === "standard" ? concreteType(withoutNone(to)) : withoutNone(to);
    if (!type || !supports(classes, type, uses)) continue;
    if (
      membersOf(type).some((member) => isInstanceOf(member, "typing:Iterable")) &&
      !isWalkedOnce(uses)
    )
      continue;
    if (isBare)
      return basis === "inferred" && onward?.name !== evidence.name
        ? asUsual(evidence, type)
        : type;
    if (stored && onward) continue;
    if (found.kind === "any" && basis !== "declared") continue;
    if (!admits(classes, type, found, { covariant: true })) continue;
    if (basis === "declared" && (stored || !isSpecific(context, found))) return type;
    if (
      onward &&
      !stored &&
      evidence.isPublic &&
      !sameType(type, found) &&
      isFacadeFor(evidence, onward)
    )
      return type;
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

/** The callee means to take all that its type says, and not only what its other callers pass. */
function isFacadeFor(
  { name, functionName, uses, supply }: ParameterEvidence,
  callee: Onward,
): boolean {
  if (!isOnlyHandedOn(uses)) return false;
  if (callee.name === name && functionName === "__init__") return true;
  // A constructor that tests for several classes converts them: `target = Network(target)`.
  return (
    (supply() === "outside" || callee.functionName === "__init__") &&
    (callee.isDocumented || deepUses(callee.uses()).some((use) => isClassTest(use) && !use.stored))
  );
}

/** What many callers put into one place is mostly of the type that this one's name usually has. */
function asUsual({ namesakes }: ParameterEvidence, type: Term): Term {
  const [usual] = namesakes();
  return usual && usual.count > 2 && membersOf(type).some((member) => sameType(member, usual.type))
    ? usual.type
    : type;
}
