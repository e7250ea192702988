/**
 * Assignability, close to a checker's but forgiving: what is unknown passes, and a protocol is
 * met by having members of the right names.
 */
import type { Hierarchy, Variance } from "./hierarchy.ts";
import {
  ANY,
  builtin,
  instance,
  OBJECT,
  STR,
  sameType,
  type Term,
  type TermOf,
  union,
} from "./term.ts";
import { alternatives } from "./transform.ts";

const PROMOTIONS: Readonly<Record<string, readonly string[]>> = {
  "builtins:float": ["builtins:int"],
  "builtins:complex": ["builtins:int", "builtins:float"],
};

/** The class that a value of this type is an instance of, as far as there is one. */
export function nominal(term: Term): TermOf<"instance"> | undefined {
  switch (term.kind) {
    case "instance":
      return term;
    case "tuple":
      return builtin("tuple", union(term.items));
    case "literal":
      return builtin(term.of);
    case "self":
      return instance(term.owner);
    case "none":
      return instance("types:NoneType");
    case "class":
      return builtin("type");
    case "record":
      return builtin("dict", STR, ANY);
    case "variable":
      return term.bound && nominal(term.bound);
    case "alias":
      return nominal(term.target);
    case "annotated":
      return nominal(term.of);
    default:
      return undefined;
  }
}

export interface Strictness {
  /** Let `list[float]` admit a `list[int]`, as it does for values that were seen at run time. */
  readonly covariant?: boolean;
  /** Asked about each pair of alternatives that does not fit by the stubs and sources. */
  alsoFits?(wanted: Term, given: Term): boolean;
}

export function admits(
  classes: Hierarchy,
  declared: Term,
  value: Term,
  strictness: Strictness = {},
): boolean {
  const fits = (wanted: Term, given: Term): boolean => {
    if (sameType(wanted, given)) return true;
    const options = alternatives(wanted);
    return alternatives(given).every(
      (member) =>
        member.kind === "any" ||
        options.some(
          (option) => fitsOne(option, member) || strictness.alsoFits?.(option, member),
        ) ||
        (member.kind === "variable" && fits(wanted, upperBound(member))),
    );
  };

  const fitsOne = (wanted: Term, given: Term): boolean => {
    if (wanted.kind === "any" || sameType(wanted, given)) return true;
    switch (wanted.kind) {
      case "instance":
        return fitsInstance(wanted, given);
      case "self":
        return fitsInstance(instance(wanted.owner), given);
      case "variable":
        return fits(upperBound(wanted), given);
      case "spec-part":
        return true;
      case "tuple":
        return fitsTuple(wanted.items, given);
      case "class":
        return given.kind === "class" ? fits(wanted.of, given.of) : isA(given, "builtins:type");
      case "callable":
        return fitsCallable(wanted, given);
      case "literal":
        return (
          !!strictness.covariant && given.kind === "instance" && isA(given, `builtins:${wanted.of}`)
        );
      case "record":
        return isA(given, "builtins:dict");
      default:
        return false;
    }
  };

  const isA = (term: Term, name: string): boolean => {
    const own = nominal(term)?.name;
    return own !== undefined && (classes.lineage(own).includes(name) || !classes.isKnown(own));
  };

  const fitsInstance = (wanted: TermOf<"instance">, given: Term): boolean => {
    if (wanted.name === "builtins:object") return true;
    const members = classes.protocolMembers(wanted.name);
    if (given.kind === "callable") {
      return members
        ? members.includes("__call__")
        : /^types:\w*(Function|Method)/.test(wanted.name);
    }
    const actual = nominal(given);
    if (!actual) return false;
    const upcast = classes.upcast(actual, wanted.name);
    if (upcast) {
      const variances = classes.variances(wanted.name);
      return wanted.args.every((arg, index) =>
        fitsArgument(arg, upcast.args[index] ?? ANY, variances[index]),
      );
    }
    if (PROMOTIONS[wanted.name]?.some((name) => isA(actual, name))) return true;
    if (classes.isTypedDict(wanted.name)) return isA(actual, "builtins:dict");
    if (given.kind === "class" && classes.lineage(wanted.name).includes("builtins:type"))
      return true;
    if (members) return members.every((member) => classes.hasMember(actual.name, member));
    return !classes.isKnown(actual.name) && !wanted.name.startsWith("builtins:");
  };

  const fitsArgument = (wanted: Term, given: Term, variance: Variance | undefined): boolean => {
    if (given.kind === "never") return true;
    if (variance === "contravariant") return !!strictness.covariant || fits(given, wanted);
    if (!fits(wanted, given)) return false;
    const isOpen = alternatives(wanted).some((member) => member.kind === "variable");
    return variance !== "invariant" || isOpen || !!strictness.covariant || fits(given, wanted);
  };

  const fitsTuple = (wanted: readonly Term[], given: Term): boolean => {
    const items =
      given.kind === "tuple"
        ? given.items
        : given.kind === "instance" && classes.tupleItems(given.name);
    if (items) {
      return (
        items.length === wanted.length && wanted.every((item, i) => fits(item, items[i] ?? ANY))
      );
    }
    const actual = nominal(given);
    const element = actual && classes.upcast(actual, "builtins:tuple")?.args[0];
    // A long tuple is recorded without its length.
    return !!element && (element.kind === "any" || (!!strictness.covariant && wanted.length > 6));
  };

  const fitsCallable = (wanted: TermOf<"callable">, given: Term): boolean => {
    if (given.kind === "class") return fits(wanted.result, given.of);
    if (given.kind !== "callable") {
      const name = nominal(given)?.name;
      return name !== undefined && classes.hasMember(name, "__call__");
    }
    if (!fits(wanted.result, given.result)) return false;
    const [passed, taken] = [wanted.parameters, given.parameters];
    if (!passed || !taken || wanted.rest || given.rest || strictness.covariant) return true;
    return passed.length === taken.length && taken.every((type, i) => fits(type, passed[i] ?? ANY));
  };

  return fits(declared, value);
}

export function upperBound(variable: TermOf<"variable">): Term {
  return variable.bound ?? (variable.constraints ? union(variable.constraints) : OBJECT);
}
