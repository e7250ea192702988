/**
 * Reads a type as docstrings put it: "list of str or None, optional", `dict[str, int]`, `{"a", "b"}`.
 * An alternative that is not understood, such as "node", comes back as an unknown member.
 */
import {
  ANY,
  BOOL,
  BYTES,
  FLOAT,
  INT,
  instance,
  membersOf,
  NONE,
  STR,
  type Term,
  type TypeName,
  UNKNOWN,
  union,
} from "../../types/term.ts";
import { isUnknown, optional } from "../../types/transform.ts";

/** The class that a word names in the docstring's module, if it names one. */
export type ClassFinder = (word: string) => Term | undefined;

const CALLABLE: Term = { kind: "callable", result: UNKNOWN };

const WORDS = table({
  "str string text unicode basestring char character": STR,
  "int integer long": INT,
  "float number numeric real double": FLOAT,
  "bool boolean true false": BOOL,
  "bytes bytestring": BYTES,
  "none nonetype": NONE,
  "callable function func callback": CALLABLE,
  "any anything": ANY,
  hashable: instance("typing:Hashable"),
  "path-like pathlike": instance("os:PathLike", STR),
});

const CONTAINERS = table({
  list: "builtins:list",
  tuple: "builtins:tuple",
  set: "builtins:set",
  frozenset: "builtins:frozenset",
  "dict dictionary dictionaries": "builtins:dict",
  mapping: "typing:Mapping",
  iterable: "typing:Iterable",
  "iterator generator": "typing:Iterator",
  sequence: "typing:Sequence",
  "collection container": "typing:Collection",
});

/** Words that say something of the value, and nothing of its type. */
const QUALIFIER =
  /^((an?|the|either|one of|instances? of|python|positive|negative|non-?negative|non-?empty|unsigned|signed|\d+-bit|finite|single|optional) )+| (objects?|instances?|values?|optional)$/gi;

function table<Value>(entries: Readonly<Record<string, Value>>): ReadonlyMap<string, Value> {
  return new Map(
    Object.entries(entries).flatMap(([words, value]) =>
      words.split(" ").map((word) => [word, value] as const),
    ),
  );
}

export function readTypeProse(text: string, findClass: ClassFinder): Term {
  const plain = text
    .replace(/:[\w:]+:`[~!]?(?:[^`<]*<)?~?\.?([^`>]*)>?`|\b[LCI]\{([^{}]*)\}/g, "$1$2")
    .replace(/`/g, "")
    .replace(/\((optional|required|default|keyword)[^()]*\)/gi, "")
    .replace(/[,;(. ] *(optional|required|defaults?|keyword[- ]only)\b(?!\[).*|\. .*|\.\s*$/gi, "")
    .replace(/\s+/g, " ");
  return anyOf(plain, findClass, 0);
}

/** Splits where `separator` stands outside all brackets and quotes. */
function split(text: string, separator: RegExp): string[] {
  const parts = [""];
  let depth = 0;
  for (const token of text.match(/"[^"]*"|'[^']*'|[\w.-]+|./g) ?? []) {
    if (/^[[({]$/.test(token)) depth++;
    else if (/^[\])}]$/.test(token)) depth--;
    if (depth === 0 && separator.test(token)) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts.map((part) => part.trim()).filter(Boolean);
}

const DEEPEST = 3;

function anyOf(text: string, findClass: ClassFinder, depth: number): Term {
  const parts = depth > DEEPEST ? [] : split(text, /^(or|[|,/])$/);
  return parts.length ? union(parts.map((part) => one(part, findClass, depth))) : UNKNOWN;
}

function one(written: string, findClass: ClassFinder, depth: number): Term {
  const inner = (part: string | undefined) => {
    const type = part ? anyOf(part, findClass, depth + 1) : UNKNOWN;
    return membersOf(type).some(isUnknown) ? UNKNOWN : type;
  };
  const text = written.replace(QUALIFIER, "").replace(/^(typing|collections\.abc|t)\./, "");
  if (/^(".*"|'.*')$/.test(text)) return STR;
  if (/^-?\d+$/.test(text)) return INT;
  const choices = /^\{([^:]*)\}$/.exec(text)?.[1];
  if (choices) return inner(choices);
  const [, head = "", bracketed] = /^([\w.]*)[[(](.*)[\])]$/.exec(text) ?? [];
  if (bracketed !== undefined) return subscripted(head, split(bracketed, /^,$/), inner);
  const [, outer = "", contents] = /^(\S+) (?:of|mapping|from|containing) (.+)$/i.exec(text) ?? [];
  const container = lookUp(
    CONTAINERS,
    (outer || (text.split(" keyed by ")[0] ?? "")).replace(/^\w+-(?=tuple)/, ""),
  );
  if (!container)
    return lookUp(WORDS, text) ?? findClass(text) ?? findClass(text.replace(/s$/, "")) ?? UNKNOWN;
  if (!isMapping(container)) return instance(container, inner(contents));
  const [key, value] = contents?.split(/ (?:to|->) /) ?? [];
  return instance(container, value ? inner(key) : UNKNOWN, inner(value));
}

function subscripted(
  head: string,
  items: readonly string[],
  inner: (part: string | undefined) => Term,
): Term {
  const word = head.toLowerCase();
  if (word === "optional") return optional(inner(items[0]));
  if (word === "union") return union(items.map(inner));
  if (word === "type") return { kind: "class", of: inner(items[0]) };
  const isTuple = word === "tuple" || !word;
  if (isTuple && items.length > 1 && items[1] !== "...")
    return { kind: "tuple", items: items.map(inner) };
  const container = CONTAINERS.get(word);
  if (!container) return word && WORDS.get(word) === CALLABLE ? CALLABLE : UNKNOWN;
  return instance(
    container,
    ...(isMapping(container) ? [items[0], items[1]] : [items[0]]).map(inner),
  );
}

function isMapping(name: TypeName): boolean {
  return name === "builtins:dict" || name === "typing:Mapping";
}

/** In the singular or the plural. */
function lookUp<Value>(words: ReadonlyMap<string, Value>, text: string): Value | undefined {
  const word = text.toLowerCase();
  return words.get(word) ?? words.get(word.replace(/s$/, ""));
}
