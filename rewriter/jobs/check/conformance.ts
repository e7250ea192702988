/**
 * Whether a recorded value is one that an annotation allows. Only a certain no counts: test
 * doubles, classes that cannot be found and what the recording does not show all pass.
 */
import type { Observations, Value } from "../../../collector/observations.ts";
import { RecordedValues } from "../../flow/recorded/values.ts";
import { decoratorNames } from "../../python/symbols/instance-attributes.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { nominal, upperBound } from "../../types/subtyping.ts";
import { instance, shortName, type Term, type TermOf, type TypeName } from "../../types/term.ts";
import { alternatives } from "../../types/transform.ts";

type ObjectValue = Value & { readonly kind: "object" };

const STREAM = /^typing:(IO|TextIO|BinaryIO)$/;
const SUSPENDED: Readonly<Record<string, TypeName>> = {
  generator: "types:GeneratorType",
  coroutine: "types:CoroutineType",
  "async-generator": "types:AsyncGeneratorType",
};

export class Conformance {
  readonly #symbols: Symbols;
  readonly #observations: Observations;
  readonly #values: RecordedValues;

  constructor(symbols: Symbols, observations: Observations) {
    this.#symbols = symbols;
    this.#observations = observations;
    this.#values = new RecordedValues(symbols, observations, { typeOf: () => undefined });
  }

  termOf(value: Value): Term {
    return this.#values.termOf(value);
  }

  allows(declared: Term, value: Value): boolean {
    if (value.kind === "double" || value.kind === "unknown") return true;
    const isFake = "class" in value && this.#observations.class(value.class)?.origin === "test";
    if (isFake || this.termOf(value).kind === "any") return true;
    return alternatives(declared).some((member) => this.#allowsAs(member, value));
  }

  #allowsAs(declared: Term, value: Value): boolean {
    switch (declared.kind) {
      case "variable":
        return this.allows(upperBound(declared), value);
      case "literal":
      case "self": {
        const own = nominal(declared);
        return !own || this.#allowsAs(own, value);
      }
      case "instance":
        return this.#isInstance(declared, value);
      case "tuple":
        if (value.kind !== "tuple") return this.#isInstance(instance("builtins:tuple"), value);
        return (
          // `Unpack[...]` is read as `Any`, and stands for any number of items.
          declared.items.some(({ kind }) => kind === "any") ||
          (value.items.length === declared.items.length &&
            declared.items.every((item, i) => this.allows(item, value.items[i] ?? value)))
        );
      case "class":
        if (value.kind !== "class") return this.#isInstance(instance("builtins:type"), value);
        return this.allows(declared.of, { kind: "object", class: value.class });
      case "callable":
        if (value.kind === "function" || value.kind === "class") return true;
        return value.kind === "object" && this.#hasProtocol(value, "Callable");
      case "none":
        return this.termOf(value).kind === "none";
      default:
        return true;
    }
  }

  #isInstance(declared: TermOf<"instance">, value: Value): boolean {
    const { classes } = this.#symbols;
    const info = classes.info(declared.name);
    if (!info || !classes.isKnown(declared.name)) return true;
    if (info.form === "NewType") return info.bases.every((base) => this.#isInstance(base, value));
    const bare = instance(declared.name);
    if (value.kind === "suspended")
      return this.#symbols.admitsSeen(bare, instance(SUSPENDED[value.form] ?? "typing:Iterator"));
    const isProtocol = classes.protocolMembers(declared.name) !== undefined;
    // The attributes of a function, a class or a module are not recorded.
    const isOpen =
      value.kind === "object" ? value.class === "builtins:module" : value.kind !== "tuple";
    if (isOpen && (isProtocol || /^(functools:partial|builtins:function)$/.test(declared.name)))
      return true;
    const seen = nominal(this.termOf(value));
    const isOne = this.#symbols.admitsSeen(bare, this.termOf(value));
    if (value.kind === "object" && !isOne) return this.#isOneAtRunTime(declared.name, value);
    return isOne && (!seen || this.#allowsContents(declared, seen.name, value));
  }

  /** What stubs do not show: registered and dynamic bases, and the customs of checkers. */
  #isOneAtRunTime(name: TypeName, value: ObjectValue): boolean {
    const { names } = this.#symbols;
    const ids = [value.class, ...(this.#observations.class(value.class)?.ancestors ?? [])];
    if (ids.some((id) => (names.byTypeName(id)?.name ?? id) === name)) return true;
    if (this.#mayBeRegistered(name, value)) return true;
    if (name === "builtins:bytes") return /^builtins:(bytearray|memoryview)$/.test(value.class);
    if (STREAM.test(name)) return ids.some((id) => /^(_?io|codecs|tempfile):/.test(id));
    if (name.startsWith("numbers:")) return /^builtins:(bool|int|float|complex)$/.test(value.class);
    return name.startsWith("typing:") && this.#hasProtocol(value, shortName(name));
  }

  /** `ABC.register` and `__getattr__` leave no trace in a class's ancestry. */
  #mayBeRegistered(name: TypeName, value: ObjectValue): boolean {
    const { classes } = this.#symbols;
    const seen = nominal(this.termOf(value))?.name ?? value.class;
    const def = classes.info(seen)?.def;
    const isStandard = name.startsWith("typing:");
    // A class without a name of its own is known only by one of its protocols.
    if (isStandard && seen.startsWith("typing:") && !/^(builtins|itertools):/.test(value.class))
      return true;
    if (isStandard && classes.ownerOf(seen, "__getattr__")) return true;
    if (def && decoratorNames(def).includes("register")) return true;
    const hasMetaclass = (base: TypeName) =>
      classes.info(base)?.def?.arguments.some((argument) => argument.name === "metaclass");
    const isAbstract = !isStandard && classes.lineage(name).some(hasMetaclass);
    return isAbstract && this.#observations.class(value.class)?.origin === "library";
  }

  #hasProtocol(value: ObjectValue, protocol: string): boolean {
    const record = this.#observations.class(value.class);
    return record?.protocols.includes(protocol) ?? true;
  }

  #allowsContents(declared: TermOf<"instance">, seen: TypeName, value: Value): boolean {
    const { classes } = this.#symbols;
    const contents =
      value.kind === "tuple"
        ? [value.items]
        : value.kind === "object"
          ? (value.contents ?? [])
          : [];
    if (contents.length !== classes.variances(seen).length) return true;
    // Markers show which of the value's contents each of the declared arguments stands for.
    const markers = contents.map(
      (_, index): Term => ({ kind: "literal", of: "int", value: `${index}` }),
    );
    const placed = classes.upcast(instance(seen, ...markers), declared.name)?.args ?? [];
    return declared.args.every((arg, index) => {
      const marker = placed[index];
      const values = marker?.kind === "literal" ? (contents[Number(marker.value)] ?? []) : [];
      return values.every((each) => this.allows(arg, each));
    });
  }
}
