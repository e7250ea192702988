/** What can be told of a parameter whose values were never seen, `None` aside. */

import type { Use } from "../../flow/uses.ts";
import { join } from "../../types/join.ts";
import { admits } from "../../types/subtyping.ts";
import {
  BYTES,
  FLOAT,
  INT,
  instance,
  STR,
  sameType,
  type Term,
  type TypeName,
  UNKNOWN,
} from "../../types/term.ts";
import type { Context, ParameterEvidence } from "../evidence.ts";
import type { RuleResult } from "../plan.ts";
import { highestBase } from "./base-classes.ts";
import { asCalled } from "./callbacks.ts";
import { isGenericName, mentionsClass } from "./names.ts";
import { fitsAsItIs } from "./parameter-values.ts";
import { deepUses, isInformative, namedMembers, ownUses, supports } from "./requirements.ts";

const TEXT_METHODS = new Set(
  `capitalize casefold encode endswith format isdigit isidentifier isspace lower lstrip partition
  rpartition rsplit rstrip splitlines startswith strip title upper`.split(/\s+/),
);

export function* guessFromUses(
  context: Context,
  evidence: ParameterEvidence,
  inFailures: Term,
): Generator<RuleResult> {
  const { classes } = context;
  const uses = ownUses(evidence.uses).filter(({ guarded }) => !guarded);
  const fits = (type: Term) =>
    supports(classes, type, uses) && admits(classes, type, inFailures, { covariant: true });
  const common = usualType(context, evidence, fits);
  const usual = common && (highestBase(context, evidence, common) ?? common);
  const byMembers = classByMembers(context, evidence, usual);
  if (byMembers && fits(byMembers)) yield { type: byMembers, rule: "members" };
  const isOwnClass = usual?.kind === "instance" && classes.origin(usual.name) !== "stdlib";
  if (usual && isOwnClass) yield { type: usual, rule: "namesakes" };
  const double = join(
    classes,
    evidence.doubles.filter((each) => fitsAsItIs(classes, each, evidence.uses)),
  );
  if (isInformative(double)) yield { type: asCalled(classes, double, uses), rule: "test-double" };
  if (uses.some(({ kind }) => kind === "called")) {
    yield { type: asCalled(classes, { kind: "callable", result: UNKNOWN }, uses), rule: "usage" };
  }
  const operands = uses.flatMap((use) =>
    use.kind === "operand" &&
    !["key", "*", "%"].includes(use.operator) &&
    !isLoneComparison(use, uses)
      ? [use.other]
      : [],
  );
  const scalar = [FLOAT, INT, BYTES, STR].find((type) =>
    operands.some((other) => sameType(other, type)),
  );
  const isText = uses.some((use) => use.kind === "member" && TEXT_METHODS.has(use.name));
  const implied = scalar ?? (isText ? STR : undefined);
  if (implied && fits(implied) && !evidence.isVariadic) yield { type: implied, rule: "usage" };
  if (usual && !isOwnClass) yield { type: usual, rule: "namesakes" };
}

/** `stops == "auto"` may single out one special value among others of any type. */
function isLoneComparison(use: Use & { kind: "operand" }, uses: readonly Use[]): boolean {
  if (!/^[=!]=$/.test(use.operator)) return false;
  const values = uses.flatMap((each) =>
    each.kind === "operand" && /^[=!]=$/.test(each.operator)
      ? (each.constants ?? [each.other])
      : [],
  );
  return values.length < 2;
}

/** The type that most parameters of this name have. */
function usualType(
  { classes }: Context,
  { name, isVariadic, namesakes }: ParameterEvidence,
  fits: (type: Term) => boolean,
): Term | undefined {
  if (isVariadic || isGenericName(name)) return undefined;
  const total = namesakes().reduce((sum, { count }) => sum + count, 0);
  const share = (type: Term) =>
    namesakes().reduce(
      (sum, other) => sum + (admits(classes, type, other.type) ? other.count : 0),
      0,
    ) / total;
  return namesakes().find(({ type }) => fits(type) && share(type) > 0.5)?.type;
}

const COMMON_CLASSES = [
  "builtins:str",
  "builtins:list",
  "builtins:dict",
  "builtins:set",
  "typing:IO",
  "datetime:datetime",
];

/** The project's class that has the members which the body uses, where only one has them or the name decides. */
function classByMembers(
  { classes, projectClasses }: Context,
  evidence: ParameterEvidence,
  usual: Term | undefined,
): Term | undefined {
  const members = namedMembers(deepUses(evidence.uses));
  if (!members.length) return undefined;
  const hasAll = (name: TypeName) => members.every((member) => classes.hasMember(name, member));
  if (usual?.kind === "instance" && classes.origin(usual.name) !== "stdlib" && hasAll(usual.name))
    return usual;
  const found = projectClasses.withMembers(members);
  const named = found.filter((name) => mentionsClass(evidence.name, name));
  const isCommon = COMMON_CLASSES.some((name) =>
    members.every((member) => classes.hasMember(name, member)),
  );
  const [only, another] = named.length || isCommon ? named : found;
  return only && !another ? instance(only) : undefined;
}
