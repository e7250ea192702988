/** Turns the types that pyannotate and MonkeyType name into the values that our own shim records. */
import type { NamedType } from "../../../collector/importers/type-strings.ts";
import type { ClassId, Value } from "../../../collector/observations.ts";
import { isTestPath } from "../../../project/test-files.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { splitName } from "../../types/term.ts";

const UNKNOWN: Value = { kind: "unknown" };
const NONE: Value = { kind: "object", class: "builtins:NoneType" };

/** pyannotate cuts a tuple off at this length. */
const MAX_TUPLE_LENGTH = 10;

/** With the number of their type arguments. */
const CONTAINERS = new Map<string, readonly [ClassId, number]>([
  ["List", ["builtins:list", 1]],
  ["Set", ["builtins:set", 1]],
  ["FrozenSet", ["builtins:frozenset", 1]],
  ["Dict", ["builtins:dict", 2]],
  ["DefaultDict", ["collections:defaultdict", 2]],
]);

const FUNCTION =
  /^(Callable|(builtin_)?function(_or_method)?|(instance)?method|method-wrapper|(method|wrapper)_descriptor|functools.(partial|_lru_cache_wrapper)|operator.(methodcaller|attrgetter|itemgetter))$/;
const ITERATOR = /^([\w-]*iterator|Iterator|itertools.\w+|map|filter|zip|enumerate|reversed)$/;
const MOCK = /^(unittest\.mock|mock|mock\.mock)[.:]\w*Mock$/;
const NOTHING_KNOWN =
  /^(Any|instance|async_generator_wrapped_value|\.\.\.|\[\])$|(UnknownType|NoReturnType|NoReturn)$/;
const SUSPENDED = new Map<string, Value>([
  ["generator", { kind: "suspended", form: "generator" }],
  ["coroutine", { kind: "suspended", form: "coroutine" }],
  ["async_generator", { kind: "suspended", form: "async-generator" }],
]);

/** Without a module that pyannotate would leave off. */
export function plainName({ name }: NamedType): string {
  return name.replace(/^(builtins|__builtin__|exceptions|typing)[.:]/, "");
}

export class ValueReader {
  readonly #symbols: Symbols;
  readonly #module: SourceModule;

  /** `module` holds the function that was called. */
  constructor(symbols: Symbols, module: SourceModule) {
    this.#symbols = symbols;
    this.#module = module;
  }

  /** One value for each member of a union. */
  read(type: NamedType): Value[] {
    const name = plainName(type);
    const args = type.args ?? [];
    if (name === "None" || name === "NoneType") return [NONE];
    if (name === "Union") return args.flatMap((member) => this.read(member));
    if (name === "Optional") return [...args.flatMap((member) => this.read(member)), NONE];
    if (name === "Tuple" || (name === "tuple" && type.args))
      return type.args ? this.#tuples(args) : [{ kind: "object", class: "builtins:tuple" }];
    if ((name === "Type" || name === "type") && args[0]) return this.read(args[0]).map(classOf);
    if (NOTHING_KNOWN.test(name)) return [UNKNOWN];
    if (FUNCTION.test(name)) return [{ kind: "function" }];
    if (MOCK.test(name)) return [{ kind: "double" }];
    const suspended = SUSPENDED.get(name);
    if (suspended) return [suspended];
    const contents = args.map((arg) => this.read(arg));
    const [container, count] = CONTAINERS.get(name) ?? [];
    if (container) {
      const filled = Array.from({ length: count ?? 0 }, (_, index) => contents[index] ?? []);
      return [{ kind: "object", class: container, contents: filled }];
    }
    const id = ITERATOR.test(name) ? "typing:Iterator" : this.#classId(name, type.name);
    return [
      this.#double(id) ?? { kind: "object", class: id, ...(args.length > 0 && { contents }) },
    ];
  }

  #tuples(args: readonly NamedType[]): Value[] {
    const items = args
      .filter(({ name }) => name !== "()" && name !== "...")
      .map((arg) => this.read(arg));
    if (args.length >= MAX_TUPLE_LENGTH || args[1]?.name === "...")
      return [{ kind: "object", class: "builtins:tuple", contents: [items.flat()] }];
    // Enough tuples to show each item's every alternative.
    const length = Math.max(1, ...items.map((values) => values.length));
    return Array.from({ length }, (_, index) => ({
      kind: "tuple",
      items: items.map((values) => values[index] ?? values[0] ?? UNKNOWN),
    }));
  }

  #classId(name: string, written: string): ClassId {
    const { names } = this.#symbols;
    const cut = name.includes(":") ? name.indexOf(":") : name.lastIndexOf(".");
    if (cut < 0) {
      if (name === "Text") return "builtins:unicode";
      const isTyping =
        written.startsWith("typing") || (/^[A-Z]/.test(name) && !names.builtin(name));
      return `${isTyping && names.byTypeName(`typing:${name}`) ? "typing" : "builtins"}:${name}`;
    }
    const module = name.slice(0, cut);
    if (module.startsWith("pytz.tzfile")) return "datetime:tzinfo";
    // Which script was `__main__` is not recorded. The class is only found if it was this one.
    return `${module === "__main__" ? this.#module.name : module}:${name.slice(cut + 1)}`;
  }

  /** A class of the tests stands for its nearest base that is not one. */
  #double(id: ClassId): Value | undefined {
    const isOfTests = (name: ClassId) => {
      const [module] = splitName(name);
      const found = this.#symbols.module(module);
      if (!found) return isTestPath(`${module.replaceAll(".", "/")}.py`);
      return (
        found.origin === "project" && found.path !== this.#module.path && isTestPath(found.path)
      );
    };
    if (id.startsWith("builtins:") || !isOfTests(id)) return undefined;
    const lineage = this.#symbols.classes.lineage(id.replaceAll(".<locals>", ""));
    const spec = lineage.find((name) => name !== "builtins:object" && !isOfTests(name));
    return { kind: "double", ...(spec && { spec }) };
  }
}

function classOf(instance: Value): Value {
  return instance.kind === "object" ? { kind: "class", class: instance.class } : UNKNOWN;
}
