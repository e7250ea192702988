/** One signature for an entry's type comments, by pyannotate's rules. Only `--dump` shows it. */
import {
  type ArgumentType,
  formatType,
  type NamedType,
  type Signature,
} from "../../../collector/importers/type-strings.ts";

const ANY: NamedType = { name: "Any" };
const NONE: NamedType = { name: "None" };
const NO_RETURN = "mypy_extensions.NoReturn";
const MAX_MEMBERS = 3;
const MAX_STARRED_LENGTH = 120;

const RENAMED: readonly (readonly [RegExp, NamedType])[] = [
  [
    /^(function|(instance)?method|method-wrapper|functools\.partial|operator\.methodcaller)$/,
    { name: "Callable" },
  ],
  [
    /^(generator|listiterator|itertools\.imap|dictionary-(key|value|item)iterator)$/,
    { name: "Iterator" },
  ],
  [/^unicode$/, { name: "Text" }],
  [/^long$/, { name: "int" }],
  [/^file$/, { name: "IO", args: [{ name: "bytes" }] }],
  [/^mappingproxy$/, { name: "Mapping" }],
  [/^collections\.defaultdict$/, { name: "Dict" }],
  [/^pytz\.tzfile\./, { name: "datetime.tzinfo" }],
  [/\.NoReturnType$/, { name: NO_RETURN }],
  [/\.UnknownType$|^instance$|[-/]/, ANY],
];

/** A member is dropped beside the one that it maps to. */
const WIDER = new Map([
  ["bool", "int"],
  ["int", "float"],
  ["str", "Text"],
]);

function membersOf(type: NamedType): NamedType[] {
  const { name, args } = type;
  if (name === "Union") return (args ?? []).flatMap(membersOf);
  if (name === "Optional") return [...(args ?? []).flatMap(membersOf), NONE];
  return [type];
}

function simplified({ name, args }: NamedType): NamedType {
  if (!args) return RENAMED.find(([pattern]) => pattern.test(name))?.[1] ?? { name };
  const inner = args.map((arg) =>
    membersOf(arg).length > 1 ? merged([arg]) : simplified(membersOf(arg)[0] ?? ANY),
  );
  const [key, value] = inner;
  const isRecord =
    name === "Dict" && /^(str|Text)$/.test(key?.name ?? "") && value?.name === "Union";
  return { name, args: key && isRecord ? [key, ANY] : inner };
}

function mergedTuples(tuples: readonly NamedType[]): NamedType[] {
  const rows = tuples.map(({ args }) => (args ?? []).filter(({ name }) => name !== "..."));
  const lengths = [...new Set(rows.map((row) => row.length))];
  const [item, ...others] = distinct(rows.flat());
  if (lengths.length > 1 && item && !others.length)
    return [{ name: "Tuple", args: [item, { name: "..." }] }];
  return lengths.map((length) => {
    const alike = rows.filter((row) => row.length === length);
    return {
      name: "Tuple",
      args: Array.from({ length }, (_, index) =>
        alike.length > 1
          ? merged(alike.map((row) => row[index] ?? ANY))
          : (alike[0]?.[index] ?? ANY),
      ),
    };
  });
}

function distinct(types: readonly NamedType[]): NamedType[] {
  return [...new Map(types.map((type) => [formatType(type), type])).values()];
}

function isRedundant(type: NamedType, other: NamedType): boolean {
  if (WIDER.get(type.name) === other.name) return true;
  if (type.name !== other.name || !/^(List|Set|Dict)$/.test(type.name) || !other.args) return false;
  if (!type.args) return true;
  return (
    type.args.length === other.args.length &&
    type.args.every((arg, index) => {
      const twin = other.args?.[index] ?? ANY;
      return twin.name === "Any" || formatType(arg) === formatType(twin);
    })
  );
}

function merged(types: readonly NamedType[]): NamedType {
  const real = types
    .flatMap(membersOf)
    .filter(({ name }) => !/^(unittest|mock)\.mock\.(Magic)?Mock$/.test(name));
  let members = distinct(real.map(simplified));
  const tuples = members.filter(({ name }) => name === "Tuple");
  if (tuples.length > 1)
    members = [...members.filter((it) => !tuples.includes(it)), ...mergedTuples(tuples)];
  for (const vague of [NO_RETURN, "Any"]) {
    if (members.length > 1) members = members.filter(({ name }) => name !== vague);
  }
  const kept = members
    .filter((type) => !members.some((other) => other !== type && isRedundant(type, other)))
    .sort((one, other) => (formatType(one) < formatType(other) ? -1 : 1));
  if (kept.length > MAX_MEMBERS) return ANY;
  if (kept.length < 2) return kept[0] ?? ANY;
  const others = kept.filter(({ name }) => name !== "None");
  return others.length === 1 ? { name: "Optional", args: others } : { name: "Union", args: kept };
}

export function mergeSignatures(signatures: readonly Signature[]): Signature {
  const length = Math.max(0, ...signatures.map((signature) => signature.arguments.length));
  const list = Array.from({ length }, (_, index): ArgumentType => {
    const given = signatures.flatMap((signature) => signature.arguments[index] ?? []);
    const star = given[0]?.star ?? "";
    const type = merged(given.map((argument) => argument.type));
    if (
      star &&
      (membersOf(type).length > 1 ||
        type.name === "None" ||
        formatType(type).length > MAX_STARRED_LENGTH)
    )
      return { star, type: ANY };
    return { star, type: type.name === "None" ? { name: "Optional", args: [ANY] } : type };
  });
  return { arguments: list, result: merged(signatures.map(({ result }) => result)) };
}
