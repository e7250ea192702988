import type {
  Annotation,
  Assignment,
  ClassDef,
  FunctionDef,
  Parameter,
  Span,
  Stmt,
} from "./source/syntax.ts";
import { decoratorNames } from "./symbols/instance-attributes.ts";
import type { Scopes } from "./symbols/names.ts";

/** One place that takes an annotation. */
export type Slot = {
  /** Unique in its module, and fit to show: `Cart.add:qty`, `Cart.add:return`, `Cart.__init__:self.lines`. */
  readonly label: string;
  /** The enclosing classes and functions, outermost first; for a signature, without its function. */
  readonly scopes: readonly (ClassDef | FunctionDef)[];
} & (
  | { readonly kind: "parameter"; readonly function: FunctionDef; readonly parameter: Parameter }
  | { readonly kind: "return"; readonly function: FunctionDef }
  /** A first binding with a single target: a name, or an attribute of the receiver. */
  | { readonly kind: "variable"; readonly statement: Assignment }
);

/** The `self` or `cls` of a method, whatever it is called. */
export function receiverOf(def: FunctionDef, scopes: Scopes): Parameter | undefined {
  const first = def.parameters[0];
  if (scopes.at(-1)?.kind !== "class" || decoratorNames(def).includes("staticmethod"))
    return undefined;
  return first?.kind === "plain" || first?.kind === "positional-only" ? first : undefined;
}

/** `Cart.size`, or `Cart.size@setter` for a property's other accessors. */
export function functionLabel(def: FunctionDef): string {
  const accessor = decoratorNames(def).find((name) => name === "setter" || name === "deleter");
  return accessor ? `${def.qualname}@${accessor}` : def.qualname;
}

/** The parameters, without the receiver, and then the result. */
export function signatureSlots(
  def: FunctionDef,
  scopes: Scopes,
  name = functionLabel(def),
): Slot[] {
  const receiver = receiverOf(def, scopes);
  const parameters = def.parameters.filter((parameter) => parameter !== receiver);
  return [
    ...parameters.map(
      (parameter): Slot => ({
        kind: "parameter",
        label: `${name}:${parameter.name}`,
        scopes,
        function: def,
        parameter,
      }),
    ),
    { kind: "return", label: `${name}:return`, scopes, function: def },
  ];
}

/** The function whose signature holds the slot, or the variable's statement. */
export function ownerOf(slot: Slot): Stmt {
  return slot.kind === "variable" ? slot.statement : slot.function;
}

/** The syntax node that stands for the slot, and for no other. */
export function nodeOf(slot: Slot): Span {
  return slot.kind === "parameter" ? slot.parameter : ownerOf(slot);
}

/** An offset that sorts slots into source order. */
export function positionOf(slot: Slot): number {
  if (slot.kind === "variable") return slot.statement.start;
  return slot.kind === "parameter" ? slot.parameter.start : slot.function.header.close;
}

export function annotationOf(slot: Slot): Annotation | undefined {
  if (slot.kind === "variable") return slot.statement.annotation;
  return slot.kind === "return" ? slot.function.returns : slot.parameter.annotation;
}
