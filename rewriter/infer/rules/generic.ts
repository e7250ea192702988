/**
 * A value that is only stored, passed on or returned can be of any type. That alone is also true of
 * a `name` that a constructor keeps, so the name must be generic too, or the values seen unrelated.
 */

import type { Use } from "../../flow/uses.ts";
import { nominal } from "../../types/subtyping.ts";
import {
  BYTES,
  FLOAT,
  GENERIC,
  INT,
  instance,
  membersOf,
  OBJECT,
  STR,
  sameType,
  type Term,
} from "../../types/term.ts";
import { alternatives, isGeneric, isUnknown, partsOf, somePart } from "../../types/transform.ts";
import type { ParameterEvidence } from "../evidence.ts";
import type { RuleResult } from "../plan.ts";
import { servesAnyValue } from "./data-model.ts";
import { isGenericCollectionName, isGenericName, isKeyName } from "./names.ts";
import {
  deepUses,
  elementUses,
  isClassTest,
  isInformative,
  isUnpacking,
  ownUses,
} from "./requirements.ts";

export const HASHABLE = instance("typing:Hashable");

function isKeyUse(use: Use): boolean {
  if (use.kind !== "operand" || use.operator !== "key") return false;
  return !alternatives(use.other).some((each) =>
    /^builtins:(list|tuple|str|bytes)$|Sequence$/.test(nominal(each)?.name ?? ""),
  );
}

/** Asks nothing of the value's type, beyond a hash. */
function asksNothing(use: Use): boolean {
  switch (use.kind) {
    case "passed":
      return !isInformative(use.to) || !!use.isElement || (use.basis === "inferred" && !use.onward);
    case "operand":
      return (
        isKeyUse(use) ||
        (/^(==|!=|is|is not)$/.test(use.operator) && !use.constants && !isScalar(use.other))
      );
    case "tested":
      return use.against.kind === "none";
    case "replaced":
      return !isInformative(use.by);
    default:
      return ["returned", "escapes", "condition"].includes(use.kind);
  }
}

export function isScalar(type: Term): boolean {
  return type.kind === "instance" && /^builtins:(bool|int|float|str|bytes)$/.test(type.name);
}

/** Of the classes that a test reaches for when any value will do. */
export function isBuiltinData(type: Term): boolean {
  return !somePart(type, (part) =>
    part.kind === "instance"
      ? !/^(builtins|typing|collections):/.test(part.name)
      : ["callable", "class", "alias", "variable"].includes(part.kind),
  );
}

/** Values that have nothing in common, unlike `str` and `bytes`, or a string and a list of them. */
function areUnrelated(found: Term): boolean {
  if (found.kind === "any") return !isUnknown(found);
  const members = membersOf(found);
  const isText = members.some((it) => sameType(it, STR) || sameType(it, BYTES));
  const isNumber = members.some((it) => sameType(it, INT) || sameType(it, FLOAT));
  return members.length > 2 && isText && isNumber;
}

/** The project's calls say nothing of a type that they do not know either. */
function isFromOutside({ supply, incoming, name }: ParameterEvidence): boolean {
  return (
    supply() === "outside" ||
    (supply() === "stated" &&
      !isKeyName(name) &&
      incoming.every(({ type }) => !isInformative(type)))
  );
}

/** Whether the code would serve values of any other type as well as those that were `found`. */
export function isGenericParameter(evidence: ParameterEvidence, found: Term): boolean {
  const { name, documented, isPublic, isKeywords } = evidence;
  if (isKeywords || (documented && isInformative(documented))) return false;
  if (evidence.default && isInformative(evidence.default)) return false;
  // A descriptor serves any class that it is put in.
  const isOwner = /^__(get|set|delete)__$/.test(evidence.methodName ?? "") && !isBuiltinData(found);
  if (isOwner)
    return deepUses(evidence.uses).every(
      (use) =>
        asksNothing(use) || (use.kind === "member" && /^__(dict|class|name)__$/.test(use.name)),
    );
  const hasGenericName = isGenericName(name) || isKeyName(name);
  const isArbitrary =
    (evidence.isWrapper || (isPublic && hasGenericName)) &&
    isBuiltinData(found) &&
    (evidence.isWrapper || isFromOutside(evidence));
  const takesGeneric = evidence.incoming.some(
    ({ type }) => isGeneric(type) || sameType(type, HASHABLE),
  );
  const isContainersKey =
    isKeyName(name) && servesAnyValue(evidence.methodName ?? "") && !sameType(found, STR);
  const isPassedGeneric = takesGeneric && (hasGenericName || isBuiltinData(found));
  if (!isArbitrary && !isContainersKey && !isPassedGeneric && !areUnrelated(found)) return false;
  const uses = deepUses(evidence.uses);
  const hasValues = isInformative(found) || evidence.seen.length + evidence.doubles.length > 0;
  // Without a run, a body that ignores the value shows nothing.
  if (!hasValues && !takesGeneric && !uses.length) return false;
  // One kind of value that is only printed or ignored is as good a guess at its meaning as any.
  const isSingleKind = isInformative(found) && found.kind !== "union" && !takesGeneric;
  if (isSingleKind && genericType(evidence.uses).type === OBJECT) return false;
  return (
    uses.every(asksNothing) &&
    (!isKeyName(name) || takesGeneric || !sameType(found, STR) || uses.some(isKeyUse))
  );
}

/** For a generic parameter that no type variable ties to the result. */
export function genericType(direct: readonly Use[]): RuleResult {
  const uses = deepUses(direct);
  const isFollowed = uses.every((use) => use.kind !== "escapes" || use.isKept);
  if (isFollowed && uses.some(isKeyUse)) return { type: HASHABLE, rule: "hashable" };
  const isOnlyLookedAt = uses.every(
    (use) =>
      !["returned", "escapes", "member"].includes(use.kind) &&
      !use.stored &&
      !(use.kind === "passed" && (use.isElement || use.basis === "inferred")),
  );
  return isOnlyLookedAt ? { type: OBJECT, rule: "anything" } : { type: GENERIC, rule: "generic" };
}

/** Whether a container's items are handled without a look into them, and none is lost to sight. */
export function hasGenericItems(
  { name, uses, supply, isPublic, documented }: ParameterEvidence,
  items: Term,
): boolean {
  if (documented && !somePart(documented, isUnknown)) return false;
  const isArbitrary =
    isPublic && supply() === "outside" && isGenericCollectionName(name) && isBuiltinData(items);
  if (!isArbitrary && !areUnrelated(items)) return false;
  const isWalked = (use: Use) =>
    use.kind === "member"
      ? /^__(iter|getitem|len|contains)__$/.test(use.name) && !isUnpacking(use)
      : use.kind === "passed"
        ? use.basis === "standard" && partsOf(use.to).every((part) => !isInformative(part))
        : use.kind === "condition" || (use.kind === "tested" && !isClassTest(use));
  return (
    ownUses(uses).every(isWalked) &&
    deepUses(elementUses(uses)).every(
      (use) => asksNothing(use) && (use.kind !== "escapes" || use.isKept),
    )
  );
}
