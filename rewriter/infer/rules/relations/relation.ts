import type { Example, Use } from "../../../flow/uses.ts";
import { admits } from "../../../types/subtyping.ts";
import { isInstanceOf, sameType, type Term, type TypeVariable } from "../../../types/term.ts";
import type { Context } from "../../evidence.ts";

export interface RelatedParameter {
  readonly name: string;
  readonly type: Term;
  readonly uses: readonly Use[];
  readonly hasDefault: boolean;
}

export interface SignatureEvidence {
  readonly parameters: readonly RelatedParameter[];
  readonly examples: readonly Example[];
  /** The parameter that every `return` hands back as it came, if there is one. */
  readonly returnsUnchanged?: string;
  /** What the function returns by the source, which may be cast to one of the project's variables. */
  readonly exits: readonly Term[];
  /** It returns or yields a new container that has a generic value, or a type variable, in it. */
  readonly buildsResult: boolean;
  readonly isGenerator: boolean;
  /** It may also return what an attribute holds, or something unknown. */
  readonly returnsState: boolean;
  /** Variables that an enclosing function has taken. */
  readonly taken: readonly TypeVariable[];
}

export interface Relation {
  /** New types by parameter name. */
  readonly parameters: ReadonlyMap<string, Term>;
  /** Puts the variable into a result type in which the source did not carry it through. */
  relate(result: Term): Term;
}

/** The project's own variable where one fits, else a new one. */
export function chooseVariable(
  context: Context,
  { taken }: SignatureEvidence,
  bound: Term | undefined,
  seen: Term,
): TypeVariable {
  const { classes, moduleNames, classVariables } = context;
  const reserved = [...taken, ...classVariables];
  const free = moduleNames.typeVariables.filter(
    (variable) =>
      variable.form === "TypeVar" &&
      !variable.constraints &&
      !/_(co|contra)$/.test(variable.name) &&
      !reserved.some((other) => sameType(other, variable)),
  );
  const fits = (variable: TypeVariable) =>
    bound
      ? !!variable.bound &&
        admits(classes, variable.bound, seen, { covariant: true }) &&
        (bound.kind !== "instance" || admits(classes, bound, variable.bound))
      : !variable.bound;
  const stem = !bound
    ? "T"
    : isInstanceOf(bound, "builtins:type")
      ? "ClassT"
      : bound.kind === "instance"
        ? `${bound.name.replace(/.*[:.]_*(.)/, (_, first: string) => first.toUpperCase())}T`
        : bound.kind === "class"
          ? "ClassT"
          : "F";
  const name = reserved.some((other) => other.name === stem)
    ? `${stem}${reserved.length + 1}`
    : stem;
  return free.find(fits) ?? { kind: "variable", form: "TypeVar", name, ...(bound && { bound }) };
}

/** Like the `default` of `dict.get`, it is only ever handed back. */
export function isFallback(uses: readonly Use[]): boolean {
  return (
    uses.length > 0 &&
    uses.every(({ kind, onElement, stored }) => kind === "returned" && !onElement && !stored)
  );
}
