/** Values as the store spells them, to and from what the rewriter reads. */
import type { ClassId, CodePlace, Value } from "../observations.ts";

/** A class id alone, `null` for unknown, or a list that starts with a class id or a tag. */
export type StoredValue = string | null | readonly [head: string, ...rest: unknown[]];
type StoredPlace = readonly [path: string, digest: string, line: number, name: string] | null;

const UNKNOWN: Value = { kind: "unknown" };
const STR: Value = { kind: "object", class: "builtins:str" };

function decodePlace(stored: unknown): { code?: CodePlace } {
  if (!stored) return {};
  const [path, digest, line, name] = stored as NonNullable<StoredPlace>;
  return { code: { path, digest, line, name } };
}

function encodePlace(code: CodePlace | undefined): StoredPlace {
  return code ? [code.path, code.digest, code.line, code.name] : null;
}

/** Without repeats, in an order that depends only on the values. */
export function distinctValues(values: readonly Value[]): Value[] {
  if (values.length < 2) return [...values];
  const byText = new Map(values.map((value) => [JSON.stringify(value), value]));
  return [...byText.keys()].sort().map((text) => byText.get(text) as Value);
}

export function decodeValues(stored: unknown): Value[] {
  return (stored as StoredValue[]).map(decodeValue);
}

function decodeRecord(stored: unknown): Value {
  const entries = Object.entries(stored as Record<string, StoredValue>);
  const fields = Object.fromEntries(entries.map(([key, item]) => [key, decodeValue(item)]));
  const contents = [[STR], distinctValues(Object.values(fields))];
  return { kind: "object", class: "builtins:dict", contents, fields };
}

/** A container with what it held on entry and what it held at the end. */
function decodeGrown(before: Value, after: Value): Value {
  if (before.kind !== "object" || after.kind !== "object" || !after.contents) return before;
  const contents = after.contents.map((items, index) =>
    distinctValues([...(before.contents?.[index] ?? []), ...items]),
  );
  return { kind: "object", class: before.class, contents };
}

/** Most values recur thousands of times. Equal ones are one object, so that work on them is done once. */
const decoded = new Map<string, Value>();
const MOST_DECODED = 100_000;

export function decodeValue(stored: StoredValue): Value {
  const key = typeof stored === "string" ? `"${stored}` : JSON.stringify(stored);
  let value = decoded.get(key);
  if (!value) {
    value = decodeNewValue(stored);
    if (decoded.size >= MOST_DECODED) decoded.clear();
    decoded.set(key, value);
  }
  return value;
}

function decodeNewValue(stored: StoredValue): Value {
  if (stored === null) return UNKNOWN;
  if (typeof stored === "string") return { kind: "object", class: stored };
  const [head, ...rest] = stored;
  const [first, second, third] = rest;
  switch (head) {
    case "tuple":
      return { kind: "tuple", items: decodeValues(rest) };
    case "class":
      return { kind: "class", class: first as ClassId };
    case "function":
      return {
        kind: "function",
        ...decodePlace(first),
        ...(second === true && { bound: true }),
        ...(typeof third === "number" && { arity: third }),
      };
    case "generator":
    case "coroutine":
    case "async-generator":
      return { kind: "suspended", form: head, ...decodePlace(first) };
    case "double":
      return first ? { kind: "double", spec: first as ClassId } : { kind: "double" };
    case "literal":
      return { kind: "object", class: "builtins:str", literal: first as string };
    case "record":
      return decodeRecord(first);
    case "grown":
      return decodeGrown(decodeValue(first as StoredValue), decodeValue(second as StoredValue));
    default:
      // A tag has no colon. One from a later release says nothing to this one.
      if (!head.includes(":")) return UNKNOWN;
      return { kind: "object", class: head, contents: rest.map(decodeValues) };
  }
}

export function encodeValue(value: Value): StoredValue {
  switch (value.kind) {
    case "object": {
      if (value.literal !== undefined) return ["literal", value.literal];
      if (value.fields) {
        const fields = Object.entries(value.fields).map(([key, item]) => [key, encodeValue(item)]);
        return ["record", Object.fromEntries(fields)];
      }
      if (!value.contents) return value.class;
      return [value.class, ...value.contents.map((items) => items.map(encodeValue))];
    }
    case "tuple":
      return ["tuple", ...value.items.map(encodeValue)];
    case "class":
      return ["class", value.class];
    case "function":
      return ["function", encodePlace(value.code), value.bound ?? false, value.arity ?? null];
    case "suspended":
      return [value.form, encodePlace(value.code)];
    case "double":
      return ["double", value.spec ?? null];
    case "unknown":
      return null;
  }
}
