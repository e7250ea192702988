/** What the tracer follows, and what Python's containers do with it. */
import type { AnnotationUse } from "../interface.ts";

/** `function` and the three that hold functions can be read; the others come of reading one. */
export type Kind =
  | "function"
  | "class"
  | "instance"
  | "module"
  | "signature"
  | "parameter"
  /** Annotations themselves, or source text that has them. */
  | "annotations";

/** One level of a container: any item, any value of a mapping, a tuple's index or a string key. */
export type Layer = "item" | "value" | `#${number}` | `=${string}`;

/** Members that no name spells. */
export const ITSELF = "";
export const VARIABLES = "<variables>";

export interface Use extends AnnotationUse {
  /** The reader sees no type comments. */
  readonly ignoresComments?: boolean;
}

export interface Tracked {
  readonly kind: Kind;
  /** The containers around it, outermost first. */
  readonly layers: readonly Layer[];
  /** Which part of the traced class or module it is: a name, `prefix*`, or one of the above. */
  readonly member: string;
  /** Of a class: its instances stand for their `__call__`. */
  readonly isCallable?: boolean;
  /** Once it has been read: what a use of it amounts to. */
  readonly use?: Use;
}

export function tracked(kind: Kind, ...layers: Layer[]): Tracked {
  return { kind, layers, member: ITSELF };
}

/** Whether a new annotation changes the value. */
export function showsAnnotations({ kind }: Tracked): boolean {
  return kind === "signature" || kind === "parameter" || kind === "annotations";
}

export function holdsMembers({ kind }: Tracked): boolean {
  return kind === "class" || kind === "instance" || kind === "module";
}

export function keyOf({ kind, layers, member, isCallable, use }: Tracked): string {
  return `${kind} ${layers} ${member} ${isCallable} ${use?.reason}`;
}

export function wrapped(value: Tracked, ...layers: readonly Layer[]): Tracked {
  return { ...value, layers: [...layers, ...value.layers] };
}

export function unwrapped(value: Tracked): Tracked {
  return { ...value, layers: value.layers.slice(1) };
}

export function isMapping({ layers: [outer] }: Tracked): boolean {
  return outer === "value" || outer?.[0] === "=";
}

/** What a loop gives. Nothing for a mapping, whose keys are not followed. */
export function itemOf(value: Tracked): Tracked | undefined {
  if (!value.layers.length) return value.kind === "annotations" ? value : undefined;
  return isMapping(value) ? undefined : unwrapped(value);
}

/** What a subscript gives; `key` is absent where it is not a constant. */
export function entryOf(value: Tracked, key?: Layer): Tracked | undefined {
  const [outer] = value.layers;
  const isOther = key && outer !== key && outer?.[0] === key[0];
  return isOther ? undefined : unwrapped(value);
}

/** What a container's own method gives. */
export function methodResult(value: Tracked, method: string, key?: Layer): Tracked | undefined {
  if (/^(copy|union|difference)$/.test(method)) return value;
  if (/^(get|pop|popleft|setdefault|__getitem__)$/.test(method))
    return entryOf(value, isMapping(value) ? key : undefined);
  if (!isMapping(value)) return undefined;
  if (/^(iter)?values$/.test(method)) return wrapped(unwrapped(value), "item");
  if (/^(iter)?items$/.test(method)) return wrapped(unwrapped(value), "item", "#1");
  return method === "popitem" ? wrapped(unwrapped(value), "#1") : undefined;
}

/** What the receiver holds after a method that stores its argument. */
export function afterStoring(value: Tracked, method: string): Tracked | undefined {
  if (/^(append|appendleft|add|insert|put)$/.test(method)) return wrapped(value, "item");
  if (/^(setdefault|__setitem__)$/.test(method)) return wrapped(value, "value");
  return /^(extend|update)$/.test(method) ? value : undefined;
}
