/** What the names in an extension module's docstrings mean, and how its stub spells them. */
import type { Symbols } from "../../../python/symbols/symbols.ts";
import { AddedImports } from "../added-imports.ts";
import type { Item } from "../outline.ts";
import type { InspectedModule, Member } from "./inspect.ts";

export interface Resolved {
  readonly fullName: string;
  /** How many type arguments it takes; absent where that is not known. */
  readonly arity?: number;
  /** Claims the import that it needs. */
  spell(): string;
}

/** Old names of `typing`, and pybind11's names for its own wrappers. */
const RENAMED = new Map(
  Object.entries({
    List: "list",
    Dict: "dict",
    Set: "set",
    FrozenSet: "frozenset",
    Tuple: "tuple",
    Type: "type",
    Text: "str",
    unicode: "str",
    handle: "object",
    function: "collections.abc.Callable",
    iterable: "collections.abc.Iterable",
    iterator: "collections.abc.Iterator",
    sequence: "collections.abc.Sequence",
    module: "types.ModuleType",
    buffer: "typing_extensions.Buffer",
    capsule: "typing_extensions.CapsuleType",
    PyCapsule: "typing_extensions.CapsuleType",
    ndarray: "numpy.ndarray",
  }),
);

const DEFAULT_MODULES = ["builtins", "collections.abc", "typing", "typing_extensions"];

export class ExtensionNames {
  readonly added: AddedImports;
  readonly incomplete: string;
  readonly #symbols: Symbols;
  readonly #module: string;
  readonly #loaded: ReadonlySet<string>;
  /** The module's classes, by each name that a docstring may use. */
  readonly #classes = new Map<string, string>();
  readonly #taken: ReadonlySet<string>;
  /** Of the class that is being written: they hide other things of the same name. */
  #members: ReadonlySet<string> = new Set();
  readonly #markers = new Set<string>();

  constructor(symbols: Symbols, { module, members }: InspectedModule, loaded: ReadonlySet<string>) {
    this.#symbols = symbols;
    this.#module = module;
    this.#loaded = loaded;
    this.#taken = new Set(members.map(({ name }) => name));
    this.added = new AddedImports(
      (name) => this.#taken.has(name) || this.#members.has(name) || this.#markers.has(name),
    );
    this.incomplete = this.added.refer("_typeshed", "Incomplete");
    this.#addClasses(members, "");
  }

  /** Placeholder classes for `Annotated` metadata, such as `FixedSize`, which exists in no module. */
  get markerItems(): Item[] {
    return [...this.#markers].map((name) => ({
      kind: "class",
      name,
      isOptional: true,
      decorators: [this.typing("type_check_only")],
      bases: [],
      body: [
        {
          kind: "function",
          name: "__init__",
          decorators: [],
          parameters: [
            { name: "self" },
            ...["*args", "**kwargs"].map((it) => ({
              name: it,
              type: { text: this.typing("Any") },
            })),
          ],
          result: { text: "None" },
        },
      ],
    }));
  }

  inClass<Result>(members: readonly Member[], work: () => Result): Result {
    const outer = this.#members;
    this.#members = new Set(members.map(({ name }) => name));
    try {
      return work();
    } finally {
      this.#members = outer;
    }
  }

  marker(written: string): string | undefined {
    const name = written.slice(written.lastIndexOf(".") + 1);
    if (this.#taken.has(name)) return undefined;
    this.#markers.add(name);
    return name;
  }

  typing(name: string): string {
    return this.added.refer("typing", name);
  }

  resolve(written: string): Resolved | undefined {
    const own = this.#classes.get(written);
    if (!own) return this.foreign(written);
    return { fullName: `${this.#module}.${own}`, arity: 0, spell: () => this.#spellOwn(own) };
  }

  foreign(written: string): Resolved | undefined {
    const short = written.replace(/^(typing|builtins)\./, "");
    const name = RENAMED.get(short) ?? written;
    if (name === "numpy.ndarray") return this.#importFrom("numpy", "ndarray");
    const parts = name.split(".");
    if (parts.length === 1)
      return DEFAULT_MODULES.map((home) => this.#inStubs(home, name)).find(Boolean);
    for (let cut = parts.length - 1; cut > 0; cut--) {
      const [module, qualname] = [parts.slice(0, cut).join("."), parts.slice(cut).join(".")];
      const found = this.#inStubs(module, qualname);
      if (found) return found;
      // Docstrings name what the newest Python has: `collections.abc.Buffer`, `types.CapsuleType`.
      if (this.#symbols.module(module)?.origin === "stdlib")
        return this.#inStubs("typing_extensions", qualname);
      const isCompiled = this.#loaded.has(module) && module !== this.#module;
      if (isCompiled || /^numpy(\.typing)?$/.test(module))
        return this.#importFrom(module, qualname);
    }
    return undefined;
  }

  #inStubs(module: string, qualname: string): Resolved | undefined {
    const { names, classes } = this.#symbols;
    const definition = names.byTypeName(`${module}:${qualname}`);
    const kind = definition?.site?.binding.kind;
    if (!definition || !kind || kind === "function") return undefined;
    const isForm = /^typing(_extensions)?:/.test(definition.name);
    if (module === "builtins" && (kind !== "class" || isForm)) return undefined;
    const isPlain = kind === "class" && definition.name !== "builtins:type";
    return this.#importFrom(
      module,
      qualname,
      isPlain ? classes.variances(definition.name).length : undefined,
    );
  }

  #importFrom(module: string, qualname: string, arity?: number): Resolved {
    return {
      fullName: `${module}.${qualname}`,
      arity,
      spell: () => this.added.refer(module, qualname),
    };
  }

  #spellOwn(qualname: string): string {
    const [head = ""] = qualname.split(".");
    return this.#members.has(head) ? `${this.added.module(this.#module)}.${qualname}` : qualname;
  }

  #addClasses(members: readonly Member[], prefix: string): void {
    const classes = members.filter((member) => member.kind === "class");
    for (const { name, knownAs } of classes) {
      const qualname = prefix + name;
      const last = this.#module.slice(this.#module.lastIndexOf(".") + 1);
      for (const spelling of [
        qualname,
        knownAs,
        `${this.#module}.${qualname}`,
        `${last}.${qualname}`,
      ])
        this.#classes.set(spelling, qualname);
    }
    for (const { name, members: inner } of classes) this.#addClasses(inner, `${prefix}${name}.`);
  }
}
