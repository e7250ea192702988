/** Signatures that Python's data model fixes. */
import {
  BOOL,
  BYTES,
  builtin,
  FLOAT,
  INT,
  instance,
  NONE,
  OBJECT,
  STR,
  type Term,
  union,
} from "../../types/term.ts";

const EXCEPTION = builtin("BaseException");
const EXIT = [
  { kind: "class", of: EXCEPTION } as const,
  EXCEPTION,
  instance("types:TracebackType"),
].map((term) => union([term, NONE]));

const PARAMETERS: ReadonlyMap<string, readonly (Term | undefined)[]> = new Map<
  string,
  (Term | undefined)[]
>([
  ["__get__", [undefined, builtin("type")]],
  ["__eq__", [OBJECT]],
  ["__ne__", [OBJECT]],
  ["__exit__", EXIT],
  ["__aexit__", EXIT],
  ["__getattr__", [STR]],
  ["__getattribute__", [STR]],
  ["__setattr__", [STR]],
  ["__delattr__", [STR]],
  ["__format__", [STR]],
  ["__set_name__", [builtin("type"), STR]],
]);

const named = (type: Term, names: string) =>
  names.split(" ").map((name) => [`__${name}__`, type] as const);

const RESULTS: ReadonlyMap<string, Term> = new Map([
  ...named(NONE, "init init_subclass post_init del set_name"),
  ...named(STR, "repr str format"),
  ...named(INT, "len hash int index sizeof length_hint"),
  ...named(BOOL, "bool nonzero contains"),
  ...named(FLOAT, "float"),
  ...named(BYTES, "bytes"),
]);

/** Usual, but some classes build expressions or arrays with these. */
const USUAL_RESULTS: ReadonlyMap<string, Term> = new Map([
  ...named(BOOL, "eq ne lt le gt ge instancecheck subclasscheck"),
  ...named(NONE, "setitem delitem setattr delattr set delete"),
]);

/** The fallback of a `singledispatch` function takes whatever no other one does. */
export function dispatchedParameter(
  decorators: readonly string[],
  position: number,
): Term | undefined {
  return position === 0 && decorators.some((name) => name.startsWith("singledispatch"))
    ? OBJECT
    : undefined;
}

/** `position` does not count the receiver. */
export function conventionalParameter(method: string, position: number): Term | undefined {
  return PARAMETERS.get(method)?.[position];
}

/** `*exc_info` of an `__exit__`. */
export function conventionalVariadic(method: string): Term | undefined {
  return /^__a?exit__$/.test(method) ? OBJECT : undefined;
}

/** A container's keys and values, and a proxy's attributes, are whatever its user makes them. */
export function servesAnyValue(method: string): boolean {
  return /^(__(getitem|setitem|delitem|missing|getattr)__|get|pop|setdefault)$/.test(method);
}

export function conventionalResult(method: string): Term | undefined {
  return RESULTS.get(method);
}

export function usualResult(method: string): Term | undefined {
  return USUAL_RESULTS.get(method);
}
