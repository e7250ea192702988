import type { ClassId, Observations, RecordedClass } from "../../../collector/observations.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import {
  ANY,
  instance,
  isInstanceOf,
  NONE,
  STR,
  sameType,
  shortName,
  splitName,
  type Term,
  type TypeName,
  UNKNOWN,
} from "../../types/term.ts";

/** Classes that Python reports under a name which nobody imports, or which differs by platform. */
const PORTABLE: Readonly<Record<string, TypeName>> = {
  PosixPath: "pathlib:Path",
  WindowsPath: "pathlib:Path",
  TextIOWrapper: "typing:TextIO",
  BufferedReader: "typing:BinaryIO",
  BufferedWriter: "typing:BinaryIO",
  BufferedRandom: "typing:BinaryIO",
  _TemporaryFileWrapper: "typing:IO",
  SpooledTemporaryFile: "typing:IO",
  RootLogger: "logging:Logger",
  lock: "threading:Lock",
  module: "types:ModuleType",
  code: "types:CodeType",
  frame: "types:FrameType",
  traceback: "types:TracebackType",
  cell: "types:CellType",
  ellipsis: "types:EllipsisType",
  mappingproxy: "typing:Mapping",
  dict_keys: "typing:KeysView",
  dict_values: "typing:ValuesView",
  dict_items: "typing:ItemsView",
  odict_keys: "typing:KeysView",
  odict_values: "typing:ValuesView",
  odict_items: "typing:ItemsView",
  long: "builtins:int",
  xrange: "builtins:range",
  file: "typing:IO",
  _UnixSelectorEventLoop: "asyncio:AbstractEventLoop",
  ProactorEventLoop: "asyncio:AbstractEventLoop",
};

/** From the most telling to the least. */
const PROTOCOLS: readonly (readonly [string, TypeName])[] = [
  ["PathLike", "os:PathLike"],
  ["Mapping", "typing:Mapping"],
  ["Sequence", "typing:Sequence"],
  ["Iterator", "typing:Iterator"],
  ["AsyncIterator", "typing:AsyncIterator"],
  ["Iterable", "typing:Iterable"],
  ["AsyncIterable", "typing:AsyncIterable"],
  ["Awaitable", "typing:Awaitable"],
];

/** Gives each recorded class the name that a person would write for it. */
export class RecordedClasses {
  readonly #symbols: Symbols;
  readonly #observations: Observations;
  readonly #terms = new Map<ClassId, Term>();

  constructor(symbols: Symbols, observations: Observations) {
    this.#symbols = symbols;
    this.#observations = observations;
  }

  /** Unknown for a test double, or a class with no name and no base worth writing. */
  termOf(id: ClassId): Term {
    let term = this.#terms.get(id);
    if (!term) {
      term = this.#name(id);
      this.#terms.set(id, term);
    }
    return term;
  }

  /** A test's own class that extends none of the project's or a library's: it only looks like something. */
  isLookAlike(id: ClassId): boolean {
    if (this.#observations.class(id)?.origin !== "test") return false;
    const term = this.termOf(id);
    return term.kind !== "instance" || this.#symbols.classes.origin(term.name) === "stdlib";
  }

  /** The classes that have been given this name so far. */
  idsOf(name: TypeName): ClassId[] {
    return [...this.#terms].flatMap(([id, term]) => (isInstanceOf(term, name) ? [id] : []));
  }

  #name(id: ClassId): Term {
    const record = this.#observations.class(id);
    const [module] = splitName(id);
    const isStandard = record
      ? record.origin === "stdlib"
      : this.#symbols.module(module)?.origin === "stdlib";
    if (isStandard && shortName(id) === "NoneType") return NONE;
    // `NotImplemented` is a signal to the interpreter, which checkers allow for any result.
    if (isStandard && shortName(id) === "NotImplementedType") return UNKNOWN;
    if (shortName(id) === "unicode" && isStandard && !this.#symbols.names.builtin("unicode"))
      return STR;
    const portable = isStandard ? PORTABLE[shortName(id)] : undefined;
    if (portable) return instance(this.#defined(portable) ?? portable);
    if (isStandard && record?.protocols.includes("Iterator") && /^(builtins|itertools):/.test(id)) {
      return instance("typing:Iterator");
    }
    if (record?.origin === "project" && this.#isSentinel(id)) return UNKNOWN;
    const own = this.#ownName(id, record);
    if (own) return instance(own);
    return record ? this.#publicAncestor(record) : UNKNOWN;
  }

  /** `missing: Any = Missing()`: its author has asked checkers to let it pass for any type. */
  #isSentinel(id: ClassId): boolean {
    const [moduleName, name] = splitName(id);
    const module = this.#symbols.module(moduleName);
    return !!module?.body.some(
      (statement) =>
        statement.kind === "assign" &&
        statement.value?.kind === "call" &&
        dottedName(statement.value.callee) === name &&
        !!statement.annotation &&
        sameType(this.#symbols.typeOf(module, statement.annotation.expr, []), ANY),
    );
  }

  #ownName(id: ClassId, record: RecordedClass | undefined): TypeName | undefined {
    if (record?.origin === "test") return undefined;
    const spellings = [id.replaceAll(".<locals>", ""), ...(record?.exportedAs ?? [])];
    const isForeign = record !== undefined && record.origin !== "project";
    if (
      isForeign &&
      (id.includes("<locals>") || spellings.every((name) => shortName(name).startsWith("_")))
    ) {
      return undefined;
    }
    const defined = spellings.map((name) => this.#defined(name)).find((name) => name !== undefined);
    if (defined || !record?.importable || record.origin === "stdlib") return defined;
    if (this.#symbols.module(splitName(id)[0])?.origin === "project") return undefined;
    const ancestors = record.ancestors.map((ancestor) => this.termOf(ancestor));
    this.#symbols.classes.learnAncestors(
      id,
      ancestors.flatMap((term) => (term.kind === "instance" ? [term.name] : [])),
    );
    return id;
  }

  #defined(name: TypeName): TypeName | undefined {
    const { names, types, classes } = this.#symbols;
    const definition = names.byTypeName(name);
    let term = definition?.site && types.ofDefinition(definition);
    if (term?.kind === "alias") term = term.target;
    return term?.kind === "instance" && classes.info(term.name) ? term.name : undefined;
  }

  #publicAncestor(record: RecordedClass): Term {
    for (const ancestor of record.ancestors) {
      if (/^(typing:(Generic|Protocol)|abc:ABC|unittest\.(mock|case):\w+)$/.test(ancestor))
        continue;
      const term = this.termOf(ancestor);
      if (term.kind === "instance") return term;
    }
    const protocol = PROTOCOLS.find(([name]) => record.protocols.includes(name));
    // A test's look-alike of a dictionary is iterable, but that is not what it stands for.
    if (protocol && !(record.origin === "test" && protocol[0] === "Iterable"))
      return instance(protocol[1]);
    return record.protocols.includes("Callable") ? { kind: "callable", result: ANY } : UNKNOWN;
  }
}
