/**
 * Whether a recorded value fits an annotation. This is the test that every inferred type has passed,
 * so `annotate check` cannot reject what `-w` wrote. It also lets pass what only a run can show, such
 * as a class that was registered with an abstract base: only a certain no counts.
 */

import type { ClassId, Observations, Value } from "../../../collector/observations.ts";
import type { Plugins } from "../../plugins/index.ts";
import { decoratorNames } from "../../python/symbols/instance-attributes.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { admits, nominal } from "../../types/subtyping.ts";
import { ANY, instance, shortName, type Term, type TypeName } from "../../types/term.ts";
import { certainPart } from "./doubles.ts";
import { RecordedValues } from "./values.ts";

const STREAM = /^typing:(IO|TextIO|BinaryIO)$/;

export class Conformance {
  readonly #symbols: Symbols;
  readonly #observations: Observations;
  readonly #values: RecordedValues;

  constructor(symbols: Symbols, observations: Observations, plugins: Pick<Plugins, "typeOf">) {
    this.#symbols = symbols;
    this.#observations = observations;
    this.#values = new RecordedValues(symbols, observations, plugins);
  }

  termOf(value: Value): Term {
    return this.#values.termOf(value);
  }

  allows(declared: Term, value: Value): boolean {
    return this.#admits(declared, this.termOf(certainPart(value, this.#observations)));
  }

  #admits(declared: Term, seen: Term): boolean {
    const alsoFits = (wanted: Term, given: Term) => this.#mayFit(wanted, given);
    return admits(this.#symbols.classes, declared, seen, { covariant: true, alsoFits });
  }

  #mayFit(wanted: Term, given: Term): boolean {
    const { classes } = this.#symbols;
    const name = nominal(given)?.name;
    const ids = name ? this.#values.classes.idsOf(name) : [];

    if (wanted.kind === "callable")
      return (
        given.kind === "callable" || given.kind === "class" || this.#haveProtocol(ids, "Callable")
      );
    // `Unpack[...]` is read as `Any`, and stands for any number of items.
    if (wanted.kind === "tuple")
      return given.kind === "tuple"
        ? wanted.items.some(({ kind }) => kind === "any")
        : !!name && classes.lineage(name).includes("builtins:tuple");
    if (wanted.kind !== "instance") return false;
    const info = classes.info(wanted.name);
    if (!info || !classes.isKnown(wanted.name)) return true;
    if (info.form === "NewType") return info.bases.every((base) => this.#admits(base, given));
    // The attributes of a function, a class or a module are not recorded.
    if (given.kind === "callable" || given.kind === "class" || name === "types:ModuleType")
      return (
        !!classes.protocolMembers(wanted.name) ||
        /^(functools:partial|builtins:function)$/.test(wanted.name)
      );
    // Every generator is recorded as an iterator.
    if (
      /^typing:(Async)?Iterator$/.test(name ?? "") &&
      /:(Async)?Generator(Type)?$/.test(wanted.name)
    )
      return this.#admits(instance(name ?? "", wanted.args[0] ?? ANY), given);
    // Otherwise the class fits, and its contents do not.
    if (!name || classes.lineage(name).includes(wanted.name)) return false;
    return ids.some((id) => this.#isSubclassAtRunTime(id, name, wanted.name));
  }

  /** Registered and dynamic bases, and the promotions that checkers allow. */
  #isSubclassAtRunTime(id: ClassId, name: TypeName, base: TypeName): boolean {
    const { names, classes } = this.#symbols;
    const record = this.#observations.class(id);
    const ids = [id, ...(record?.ancestors ?? [])];
    if (ids.some((each) => (names.byTypeName(each)?.name ?? each) === base)) return true;
    const def = classes.info(name)?.def;
    if (def && decoratorNames(def).includes("register")) return true;
    if (base === "builtins:bytes") return /^builtins:(bytearray|memoryview)$/.test(id);
    if (base.startsWith("numbers:")) return /^builtins:(bool|int|float|complex)$/.test(id);
    if (STREAM.test(base) && ids.some((each) => /^(_?io|codecs|tempfile):/.test(each))) return true;
    if (base.startsWith("typing:")) {
      // A class without a name of its own is known only by one of its protocols.
      const isUnnamed = name.startsWith("typing:") && !/^(builtins|itertools):/.test(id);
      return (
        isUnnamed ||
        !!classes.ownerOf(name, "__getattr__") ||
        this.#haveProtocol([id], shortName(base))
      );
    }
    const hasMetaclass = (each: TypeName) =>
      classes.info(each)?.def?.arguments.some((argument) => argument.name === "metaclass");
    return record?.origin === "library" && classes.lineage(base).some(hasMetaclass);
  }

  #haveProtocol(ids: readonly ClassId[], protocol: string): boolean {
    return ids.some((id) => this.#observations.class(id)?.protocols.includes(protocol) ?? true);
  }
}
