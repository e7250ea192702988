/**
 * `Literal` and `TypedDict`. A run records classes, not values or keys, so these rest on what the
 * source spells out, and are offered only where it leaves no other possibility.
 */
import type { Candidate } from "../plan/plan.ts";
import { distinct, instance, isInstanceOf, type Term, type TermOf, union } from "../types/term.ts";
import { allowsNone, optional, withoutNone } from "../types/transform.ts";
import type { Context, Use } from "./evidence.ts";
import { join } from "./join.ts";
import { ownUses } from "./needs.ts";

const MOST_LITERALS = 8;

/** `exits` are the function's results, with each constant and dictionary display as it is written. */
export function* exactResults(
  context: Context,
  functionName: string,
  exits: readonly Term[],
): Generator<Candidate> {
  const values = distinct(exits).filter(({ kind }) => kind !== "none");
  const withNone = (type: Term) => (exits.some(allowsNone) ? optional(type) : type);
  if (context.wants.literals && isChoice(values))
    yield { type: withNone(union(values)), rule: "literal" };
  const records = values.filter((term) => term.kind === "record");
  const [first] = records;
  if (!first || records.length < values.length) return;
  const keys = keysOf(first);
  if (records.some((record) => !sameKeys(keysOf(record), keys))) return;
  const { classes, vocabulary } = context;
  const known = vocabulary.typedDicts.find((name) => sameKeys(classes.fieldNames(name), keys));
  if (known) yield { type: withNone(instance(known)), rule: "project-typed-dict" };
  if (!context.wants.typedDicts || keys.length < 2) return;
  const fields = keys.map((key) => {
    const types = records.flatMap(({ fields }) => fields.find(([name]) => name === key)?.[1] ?? []);
    return [key, join(classes, types)] as const;
  });
  const type: Term = { kind: "record", name: recordName(functionName), fields };
  yield { type: withNone(type), rule: "typed-dict" };
}

/** `found` is the type that the parameter has without these rules. */
export function* exactParameters(
  { classes, vocabulary, wants }: Context,
  found: Term,
  uses: readonly Use[],
): Generator<Candidate> {
  const own = ownUses(uses);
  const allowed = own.find((use) => use.kind === "restricted" && !use.stored);
  if (wants.literals && allowed?.kind === "restricted" && isChoice(allowed.to))
    yield { type: union(allowed.to), rule: "literal" };
  if (!isInstanceOf(withoutNone(found), "builtins:dict")) return;
  const keys = own.flatMap((use) => (use.kind === "member" && use.constant) || []);
  const fitting = vocabulary.typedDicts.filter((name) =>
    keys.every((key) => classes.fieldNames(name).includes(key)),
  );
  if (fitting[0] && fitting.length === 1 && keys.length)
    yield { type: instance(fitting[0]), rule: "project-typed-dict" };
}

function isChoice(values: readonly Term[]): boolean {
  const areLiterals = values.every(({ kind }) => kind === "literal");
  return areLiterals && values.length > 1 && values.length <= MOST_LITERALS;
}

function keysOf({ fields }: TermOf<"record">): string[] {
  return fields.map(([key]) => key);
}

function sameKeys(one: readonly string[], other: readonly string[]): boolean {
  return one.length === other.length && one.every((key) => other.includes(key));
}

/** `Summary` for `get_summary`. */
function recordName(functionName: string): string {
  const words = functionName.split("_").filter(Boolean);
  const nouns = words.length > 1 && VERBS.has(words[0] ?? "") ? words.slice(1) : words;
  return `${nouns.map((word) => word.charAt(0).toUpperCase() + word.slice(1)).join("")}Dict`;
}

const VERBS = new Set(["get", "make", "build", "create", "load", "read", "parse", "to", "as"]);
