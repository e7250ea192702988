import type { Expr, Parameter } from "../python/source/syntax.ts";
import type { Definition } from "../python/symbols/names.ts";
import { keyOf, membersOf, type Term, UNKNOWN, union } from "../types/term.ts";
import type { FlowNode } from "./node.ts";
import type { Incoming } from "./uses.ts";

/** A node whose value, or an element of whose value, an expression may be. */
export interface Origin {
  readonly node: FlowNode;
  readonly guarded?: boolean;
  readonly otherwise?: boolean;
  readonly onElement?: boolean;
  /** The tuple of `*args` or the dictionary of `**kwargs`, whose node stands for one item. */
  readonly isVariadicContainer?: boolean;
}

export interface SignatureParameter {
  readonly name: string;
  readonly kind: Parameter["kind"];
  readonly optional: boolean;
  readonly type: Term;
  readonly node?: FlowNode;
  readonly isStandard?: boolean;
  readonly isElement?: boolean;
}

export interface Signature {
  readonly parameters: readonly SignatureParameter[];
  readonly result: Term;
  readonly resultNode?: FlowNode;
  /** Its type variables belong to the code around the call, which does not solve them. */
  readonly hasFixedVariables?: boolean;
}

/** What is known of an expression. */
export interface Typed extends Incoming {
  readonly origins?: readonly Origin[];
  /** The expression that it is, or is a part of. Known only in a trace. */
  readonly span?: Expr;

  /** For a module or class that is named outright. */
  readonly definition?: Definition;
  /** For a function or method, one per overload. */
  readonly signatures?: () => readonly Signature[];
}

export const UNTYPED: Typed = { type: UNKNOWN };

/** Variables at one point of a body, and attribute chains that a test or assignment has narrowed. */
export type Locals = Map<string, Typed>;

/** Past this, a union says nothing that could be written, and only costs time. */
const LARGEST_UNION = 40;

export function either(options: readonly Typed[]): Typed {
  const [first] = options;
  if (first && options.every((option) => option === first)) return first;
  const type = union(options.map((option) => option.type));
  const origins = new Map<string, Origin>();
  for (const origin of options.flatMap((option) => option.origins ?? [])) {
    const key = `${origin.node.id}${origin.onElement}`;
    const known = origins.get(key);
    if (known?.guarded !== false)
      origins.set(key, {
        ...origin,
        guarded: !!origin.guarded,
        otherwise: origin.guarded && (origin.otherwise || known?.otherwise),
      });
  }
  return {
    type: membersOf(type).length > LARGEST_UNION ? UNKNOWN : type,
    origins: [...origins.values()],
    isExplicit: options.every(({ isExplicit }) => isExplicit),
  };
}

/** Where paths meet. Undefined stands for a path that cannot be reached. */
export function mergeLocals(paths: readonly (Locals | undefined)[]): Locals | undefined {
  const [first, ...others] = paths.filter((path) => path !== undefined);
  if (!first || !others.length) return first;
  const merged: Locals = new Map();
  const all = [first, ...others];
  for (const path of all) {
    path.forEach((value, name) => {
      if (merged.has(name)) return;
      if (all.every((each) => each.get(name) === value)) {
        merged.set(name, value);
        return;
      }
      const options = all.map((each) => each.get(name)).filter((it) => it !== undefined);
      if (options.length > others.length || !name.includes(".")) merged.set(name, either(options));
    });
  }
  return merged;
}

export function localsKey(locals: Locals): string {
  return [...locals].map(([name, { type }]) => `${name}=${keyOf(type)}`).join();
}
