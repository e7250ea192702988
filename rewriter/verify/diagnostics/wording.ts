/**
 * What a checker's message says is wrong, in terms common to mypy and pyright. A wording that is
 * not known here is still traced by its place: it only loses the chance of a widening.
 */
import type { Diagnostic } from "../../../checker/checker.ts";

export interface Hint {
  readonly kind:
    | "argument"
    | "result"
    | "yield"
    /** A path through the function ends without `return`, and no annotation but `Any` allows it. */
    | "missing-return"
    | "assignment"
    | "untyped-variable"
    | "override-parameter"
    | "override-result"
    /** The parameters differ in number or name, or the checker does not say where. */
    | "override"
    /** Two definitions of one name must agree. */
    | "redefinition"
    /** The code is beyond the checker, whatever its types. */
    | "untypable"
    /** The value at that place cannot be used as it is. */
    | "value";
  /** The type that does not fit, in the checker's spelling. */
  readonly given?: string;
  readonly wanted?: string;
  /** A name, or a position that counts from 1 and leaves out the receiver. */
  readonly parameter?: string | number;
  /** The class of the method that is called, or overridden. */
  readonly owner?: string;
}

type Wording = readonly [Hint["kind"], RegExp, given?: string];

const MYPY: readonly Wording[] = [
  [
    "argument",
    /^Argument (?:\d+ |"(?<name>\w+)" )?(?:to (?:"\w+" of "(?<owner>\w+)"|.*?) )?has incompatible type "(?<given>.+)"; expected "(?<wanted>.+)"/,
  ],
  ["result", /^Incompatible return value type \(got "(?<given>.+)", expected "(?<wanted>.+)"\)/],
  ["result", /^(No return value expected|Returning Any from|Incompatible return )/],
  ["missing-return", /^(Missing return statement|Return value expected|Implicit return in)/],
  ["missing-return", /^Return statement in function which does not return/],
  [
    "yield",
    /^Incompatible types in "yield(?: from)?" \(actual type "(?<given>.+)", expected type "(?<wanted>.+)"\)/,
  ],
  ["yield", /^Yield value expected/, "None"],
  [
    "assignment",
    /^Incompatible (?:types in assignment|default for .*?) \((?:expression|default) has type "(?<given>.+?)", .*(?:has type|type as) "(?<wanted>.+)"\)/,
  ],
  ["assignment", /^Incompatible types in assignment/],
  ["untyped-variable", /^Need type (annotation|comment) for/],
  [
    "override-parameter",
    /^Argument (?<position>\d+) of "\w+" is incompatible with supertype "(?<owner>.+?)"(?:; supertype defines the argument type as "(?<given>.+)")?/,
  ],
  [
    "override-result",
    /^Return type "(?<given>.+)" of "\w+" incompatible with return type "(?<wanted>.+)" in supertype "(?<owner>.+)"/,
  ],
  [
    "override-parameter",
    /^Incompatible override of a setter type\n.*base class "(?<owner>.+?)" defined the type as "(?<given>.+)"/,
  ],
  ["redefinition", /^(All conditional function variants|Incompatible redefinition)/],
  [
    "untypable",
    /^(Cannot assign to a method|Type variable .* is unbound|Name .* (is not|already) defined)/,
  ],
  ["override", /^Signature of "\w+" incompatible with supertype "(?<owner>.+?)"/],
  ["value", /^Item "(?<given>.+?)" of .* has no attribute/],
  ["value", /^"(?<given>.+?)" (?:has no attribute|not callable|object is not iterable)/],
  ["value", /^Value of type "(?<given>.+)" is not indexable/],
  ["value", /^Unsupported target for indexed assignment \("(?<given>.+)"\)/],
  ["value", /^Unsupported (?:left|right) operand type for .* \("(?<given>.+)"\)/],
  ["value", /^Invalid index type "(?<given>.+)" for ".+"; expected type "(?<wanted>.+)"/],
  ["value", /^\w+ .*has incompatible type "(?<given>[^"]+)"; expected "(?<wanted>[^"]+)"$/m],
  [
    "value",
    /^(None not callable|Unsupported .*operand.*"None"|.* does not return a value)/,
    "None",
  ],
];

const PYRIGHT: readonly Wording[] = [
  [
    "argument",
    /^Argument of type "(?<given>.+)" cannot be assigned to parameter (?:"(?<name>\w+)" )?of type "(?<wanted>.+?)"(?: in function|$)/m,
  ],
  ["result", /^Type "(?<given>.+)" is not assignable to return type "(?<wanted>.+)"/],
  [
    "result",
    /^Function with declared return type ".+" must return value on all code paths/,
    "None",
  ],
  ["missing-return", /^Function with declared return type "NoReturn" cannot/],
  ["redefinition", /^(Function|Method) declaration .* is obscured/],
  [
    "yield",
    /^Return type of .* compatible with "\w*Generator\[(?<given>.+?)(?:, Any)+\]"\n.*\n.* is not a subtype of "(?<wanted>.+)"/,
  ],
  ["yield", /^Return type of (async )?generator function must be compatible/],
  ["assignment", /^Type "(?<given>.+)" is not assignable to declared type "(?<wanted>.+)"/],
  [
    "assignment",
    /^Expression of type "(?<given>.+)" cannot be assigned to parameter of type "(?<wanted>.+)"/,
  ],
  [
    "assignment",
    /^Cannot assign to attribute .*\n(?:.*\n)?? *(?:Type )?"(?<given>.+)" is not assignable to (?:type |attribute .* of type )?"(?<wanted>.+)"/,
  ],
  ["value", /^Cannot (?:access|assign to) attribute "\w+" for class "(?<given>.+)"/],
  ["value", /^"\w+" method not defined on type "(?<given>.+)"/],
  ["value", /^Object of type "(?<given>.+)" (?:is not|cannot be)/],
  ["value", /^"(?<given>.+?)" is not (?:iterable|awaitable)/],
  ["value", /^.*"None"/, "None"],
];

const PYRIGHT_OVERRIDE = /^(?:Method )?"\w+" (?:incorrectly )?overrides .*class "(?<owner>.+?)"/;
/** One message lists every mismatch, and each has a cause of its own. */
const PYRIGHT_MISMATCHES: readonly Wording[] = [
  [
    "override-parameter",
    /^Parameter (?<ordinal>\d+) type mismatch: base parameter is type "(?<given>.+)", override parameter is type "(?<wanted>.+)"/,
  ],
  [
    "override-parameter",
    /^Keyword parameter "(?<name>\w+)" type mismatch: base parameter is type "(?<given>.+)", override parameter is type "(?<wanted>.+)"/,
  ],
  [
    "override-result",
    /^Return type mismatch: base method returns type "(?<wanted>.+)", override returns type "(?<given>.+)"/,
  ],
];

function match(wordings: readonly Wording[], text: string): Hint | undefined {
  for (const [kind, pattern, implied] of wordings) {
    const found = pattern.exec(text);
    if (!found) continue;
    const { given = implied, wanted, owner, name, position, ordinal } = found.groups ?? {};
    // pyright counts the receiver, and mypy does not number a setter's only parameter.
    const index = position ? Number(position) : ordinal ? Number(ordinal) - 1 : undefined;
    return {
      kind,
      given,
      wanted,
      owner,
      parameter: name ?? index ?? (kind === "override-parameter" ? 1 : undefined),
    };
  }
  return undefined;
}

/** Never empty. */
export function hintsIn({ code, message }: Pick<Diagnostic, "code" | "message">): Hint[] {
  if (!code.startsWith("report")) return [match(MYPY, message) ?? { kind: "value" }];
  const owner = PYRIGHT_OVERRIDE.exec(message)?.groups?.owner;
  if (owner === undefined) return [match(PYRIGHT, message) ?? { kind: "value" }];
  const found = message.split("\n").flatMap((line) => match(PYRIGHT_MISMATCHES, line.trim()) ?? []);
  return found.length ? found.map((hint) => ({ ...hint, owner })) : [{ kind: "override", owner }];
}

const UNANNOTATED =
  /^(no-untyped-(def|call)|untyped-decorator|annotation-unchecked|reportUnknown\w+Type|reportMissingParameterType|reportUntyped\w+)$/;

/** Whether it says no more than that something still lacks an annotation. */
export function isAboutMissingAnnotation({ code, message }: Diagnostic): boolean {
  return UNANNOTATED.test(code) || message.startsWith("Untyped decorator makes function");
}
