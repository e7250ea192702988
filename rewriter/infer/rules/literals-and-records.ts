/**
 * `Literal` and `TypedDict`. Any string that a test passes is some literal, so a parameter counts as
 * a choice only where the body tells its values apart.
 */

import { join } from "../../types/join.ts";
import {
  distinct,
  instance,
  isInstanceOf,
  type Term,
  type TermOf,
  union,
} from "../../types/term.ts";
import { allowsNone, optional, withoutNone } from "../../types/transform.ts";
import type { Context, ParameterEvidence, ResultEvidence } from "../evidence.ts";
import type { RuleResult } from "../plan.ts";
import { ownUses } from "./requirements.ts";

const MOST_LITERALS = 8;
const VERBS = new Set(["get", "make", "build", "create", "load", "read", "parse", "to", "as"]);

export function* exactResults(
  context: Context,
  { functionName, exits, seen, exactSeen }: ResultEvidence,
): Generator<RuleResult> {
  const { wants, moduleNames } = context;
  if (!wants.literals && !wants.typedDicts && !moduleNames.typedDicts.length) return;
  const isOptional = [...exits.map(({ type }) => type), ...seen].some(allowsNone);
  const written = present(exits.map(({ type, exact }) => exact ?? type));
  const areRecords = written.every(({ kind }) => kind === "record");
  const candidates = [
    ...(wants.literals ? choiceOf(written) : []),
    ...recordOf(context, functionName, areRecords ? written : present(exactSeen())),
  ];
  for (const { type, rule } of candidates) yield { type: isOptional ? optional(type) : type, rule };
}

/** `found` is the type that the parameter has without these rules. */
export function* exactParameters(
  context: Context,
  { name, exactSeen, uses }: ParameterEvidence,
  found: Term,
): Generator<RuleResult> {
  const { wants, moduleNames } = context;
  if (!wants.literals && !wants.typedDicts && !moduleNames.typedDicts.length) return;
  const own = ownUses(uses);
  const seen = present(exactSeen());
  if (context.wants.literals) {
    const allowed = own.flatMap((use) => (use.kind === "restricted" ? use.to : []));
    const compared = own.flatMap((use) => (use.kind === "operand" && use.constants) || []);
    const isText = own.some(({ kind }) => kind === "member");
    if (allowed.length) yield* choiceOf(distinct(allowed));
    else if (compared.length && seen.length && !isText)
      yield* choiceOf(distinct([...compared, ...seen]));
  }
  if (!isInstanceOf(withoutNone(found), "builtins:dict")) return;
  const keys = own.flatMap((use) => (use.kind === "member" && use.constant) || []);
  if (!keys.length) return;
  const [fitting, ...others] = context.moduleNames.typedDicts.filter((each) =>
    keys.every((key) => context.classes.fieldNames(each).includes(key)),
  );
  if (fitting && !others.length) yield { type: instance(fitting), rule: "project-typed-dict" };
  const isComplete = (term: Term) =>
    term.kind === "record" && keys.every((key) => keysOf(term).includes(key));
  if (seen.every(isComplete)) yield* recordOf(context, name, seen);
}

function present(terms: readonly Term[]): Term[] {
  return distinct(terms).filter(({ kind }) => kind !== "none");
}

function* choiceOf(values: readonly Term[]): Generator<RuleResult> {
  const areLiterals = values.every((value) => value.kind === "literal" && value.of === "str");
  if (areLiterals && values.length > 1 && values.length <= MOST_LITERALS)
    yield { type: union(values), rule: "literal" };
}

function* recordOf(
  { classes, moduleNames, wants }: Context,
  subject: string,
  values: readonly Term[],
): Generator<RuleResult> {
  const records = values.filter((term) => term.kind === "record");
  const [first] = records;
  if (!first || records.length < values.length) return;
  const keys = keysOf(first);
  if (records.some((record) => !sameKeys(keysOf(record), keys))) return;
  const known = moduleNames.typedDicts.find((name) => sameKeys(classes.fieldNames(name), keys));
  if (known) yield { type: instance(known), rule: "project-typed-dict" };
  if (!wants.typedDicts || keys.length < 2) return;
  const fields = keys.map((key) => {
    const types = records.flatMap(({ fields }) => fields.find(([name]) => name === key)?.[1] ?? []);
    return [key, join(classes, types)] as const;
  });
  yield { type: { kind: "record", name: recordName(subject), fields }, rule: "typed-dict" };
}

function keysOf({ fields }: TermOf<"record">): string[] {
  return fields.map(([key]) => key);
}

function sameKeys(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((key) => other.includes(key));
}

/** `SummaryDict` for `get_summary`. */
function recordName(subject: string): string {
  const words = subject.split("_").filter(Boolean);
  const nouns = words.length > 1 && VERBS.has(words[0] ?? "") ? words.slice(1) : words;
  return `${nouns.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("")}Dict`;
}
