/** What the standard library gives for a tracked value, and what its results' attributes hold. */
import type { Occurrence } from "../../python/source/occurrences.ts";
import {
  holdsMembers,
  ITSELF,
  isMapping,
  itemOf,
  type Kind,
  type Layer,
  type Tracked,
  type Use,
  unwrapped,
  VARIABLES,
  wrapped,
} from "./tracked.ts";

export interface ReadingApi {
  /** Absent where the result has no annotations in it. */
  readonly gives?: Kind;
  readonly layers?: readonly Layer[];
  /** Of a class, it reads the constructor or all the text, and not the variables. */
  readonly ofClass?: "call" | "text";
  /** `reads` where it evaluates strings, `acts` where it raises for any annotation. */
  readonly effect?: "reads" | "acts";
}

/** Where `getfullargspec` puts the annotations. */
const ARGSPEC: Layer = "#6";

/** By the last part of the name. */
const APIS: Readonly<Record<string, ReadingApi>> = {
  signature: { gives: "signature", ofClass: "call" },
  from_callable: { gives: "signature", ofClass: "call" },
  getfullargspec: { gives: "annotations", layers: [ARGSPEC], ofClass: "call" },
  getargspec: { ofClass: "call", effect: "acts" },
  getcomments: {},
  getcallargs: { ofClass: "call" },
  get_type_hints: { gives: "annotations", effect: "reads" },
  get_annotations: { gives: "annotations", effect: "reads" },
  __annotations__: { gives: "annotations" },
  __annotate__: { gives: "annotations" },
  getsource: { gives: "annotations", ofClass: "text" },
  getsourcelines: { gives: "annotations", layers: ["#0"], ofClass: "text" },
  findsource: { gives: "annotations", layers: ["#0"], ofClass: "text" },
};

const READING_WORDS =
  /from_callable|get(full)?argspec|get_type_hints|get_annotations|__annotat(ions|e)__|\b(get|find)source(lines)?\b/;

/** False for a file that reads no annotation itself. */
export function fileMayRead(text: string): boolean {
  return (
    READING_WORDS.test(text) || (/\bsignature\b/.test(text) && /\b(inspect|funcsigs)\b/.test(text))
  );
}

/** False for a function that neither reads annotations nor takes members by computed names. */
export function introspects(text: string): boolean {
  return (
    /\b(getattr|getmembers\w*|vars|signature)\(|__dict__/.test(text) || READING_WORDS.test(text)
  );
}

export function apiNamed(name: string): ReadingApi | undefined {
  const last = name.slice(name.lastIndexOf(".") + 1);
  return Object.hasOwn(APIS, last) ? APIS[last] : undefined;
}

/** The one of a callee's full names that is a function for reading annotations. */
export function apiAmong(names: readonly string[]): string | undefined {
  return names.find(
    (name) => /^(inspect|typing|typing_extensions|annotationlib)\./.test(name) && apiNamed(name),
  );
}

/** The parts of a value that the function reads. */
export function membersRead({ kind, member }: Tracked, { ofClass }: ReadingApi): string[] {
  if (kind === "function") return [member];
  if (ofClass === "text") return ["*", VARIABLES];
  if (ofClass !== "call") return [VARIABLES];
  return kind === "class" ? ["__init__", "__new__"] : ["__call__"];
}

const SAME_FUNCTION = /^(__func__|__wrapped__|__call__|func|fget)$/;
const PLAIN_ATTRIBUTE = /^(name|kind|default|empty|_(name|kind|default)|bind(_partial)?|[A-Z_]+)$/;

/** What an attribute may give. Containers, and the functions of a class or module, are not meant. */
export function attributeOf(value: Tracked, name: string): Tracked[] {
  const { kind, layers } = value;
  if (layers.length)
    return layers[0] === ARGSPEC && name === "annotations" ? [unwrapped(value)] : [];
  if (kind === "function") return SAME_FUNCTION.test(name) ? [value] : [];
  if (holdsMembers(value)) {
    if (name === "__class__") return [{ ...value, kind: "class" }];
    if (name === "__mro__") return [wrapped(value, "item")];
    return name === "__dict__" ? [wrapped(anyMember(value), "value")] : [];
  }
  if (kind !== "annotations" && PLAIN_ATTRIBUTE.test(name)) return [];
  if (name === "parameters" && kind === "signature")
    return [{ ...value, kind: "parameter", layers: ["value"] }];
  return [{ ...value, kind: "annotations" }];
}

/** The functions of a class or module whose names start with the prefix. */
export function anyMember(holder: Tracked, prefix = ITSELF): Tracked {
  return { ...holder, kind: "function", member: `${prefix}*` };
}

/** The result for an argument at a position; nothing where it has no part in the result. */
type Effect = (value: Tracked, position: number | string) => Tracked | undefined;

const inside = (item: Tracked | undefined, ...layers: Layer[]) => item && wrapped(item, ...layers);

const asMapping: Effect = (value, position) => {
  if (typeof position === "string") return wrapped(value, `=${position}`);
  if (isMapping(value) || !value.layers.length) return value;
  const pair = unwrapped(value);
  return pair.layers[0] === "#0" ? undefined : wrapped(unwrapped(pair), "value");
};

/** Functions that only look at whether annotations are there count as using them. */
const ifAnnotations: Effect = (value) =>
  value.kind === "annotations" && !value.layers.length ? value : undefined;

const EFFECTS: readonly (readonly [RegExp, Effect])[] = [
  [
    /^(builtins\.(list|tuple|set|frozenset|sorted|reversed|iter|filter)|collections\.deque|itertools\.(chain|islice|takewhile|dropwhile|filterfalse))$/,
    (value) => inside(itemOf(value), "item"),
  ],
  [
    /^builtins\.(next|min|max)$/,
    (value, position) => (value.layers.length || !position ? itemOf(value) : value),
  ],
  [/^builtins\.enumerate$/, (value) => inside(itemOf(value), "item", "#1")],
  [
    /^(builtins\.zip|itertools\.(zip_longest|product))$/,
    (value, position) => inside(itemOf(value), "item", `#${Number(position)}`),
  ],
  [/^(builtins\.dict|collections\.(OrderedDict|ChainMap)|types\.MappingProxyType)$/, asMapping],
  [
    /^(functools\.(partial|partialmethod|lru_cache|cache)|inspect\.unwrap|types\.MethodType|copy\.(deep)?copy|builtins\.(static|class)method|weakref\.\w+)$/,
    (value, position) => (position === 0 || value.kind !== "function" ? value : undefined),
  ],
  [/^typing(_extensions)?\.cast$/, (value) => value],
  [
    /^inspect\.getmembers(_static)?$/,
    (value) => (holdsMembers(value) ? wrapped(anyMember(value), "item", "#1") : undefined),
  ],
  [/^builtins\.vars$/, (value) => attributeOf(value, "__dict__")[0]],
  [
    /^builtins\.type$/,
    (value) => (value.kind === "instance" ? { ...value, kind: "class" } : ifAnnotations(value, 0)),
  ],
  [/^inspect\.getmro$/, (value) => attributeOf(value, "__mro__")[0]],
  [/^inspect\.Signature(\.replace)?$/, (value) => ({ ...value, kind: "signature", layers: [] })],
  [/^inspect\.Parameter(\.replace)?$/, (value) => ({ ...value, kind: "parameter", layers: [] })],
  [
    /^(builtins\.(len|bool|any|all|isinstance|issubclass|callable|hasattr|id|super|dir)|inspect\.is\w+)$/,
    ifAnnotations,
  ],
];

/** What a known function makes of its argument. */
export function effectAmong(names: readonly string[]): Effect | undefined {
  return EFFECTS.find(([pattern]) => names.some((name) => pattern.test(name)))?.[1];
}

/** What it amounts to when `reader` uses the annotations that `api` gave it. */
export function useThrough(reader: string, api: string): Use {
  const how = apiNamed(api);
  const reason = `${reader} reads its annotations through ${api}, ${how?.effect === "acts" ? "which raises for any" : "and may act on them"}`;
  return { effect: "acts", reason, ignoresComments: how?.ofClass !== "text" };
}

export function evaluatesStrings({ expr }: Occurrence): boolean {
  return expr.kind === "call" && expr.arguments.some(({ name }) => name === "eval_str");
}
