/** A stub before it is text. Sources and extension modules are both outlined like this. */
import type { Term } from "../../types/term.ts";

/** A place for a type. Without `text` it is written `Incomplete`. */
export interface Hole {
  text?: string;
  /** Inferred, best first. The first that can be spelled becomes `text`. */
  readonly candidates?: readonly Term[];
  /** Such as `ClassVar`. */
  readonly wrapper?: string;
}

export function holeText({ text, wrapper }: Hole, incomplete: string): string {
  return wrapper ? `${wrapper}[${text ?? incomplete}]` : (text ?? incomplete);
}

export interface StubParameter {
  /** With its stars; `/` and `*` are parameters too. */
  readonly name: string;
  /** Absent for a receiver or a marker. */
  readonly type?: Hole;
  readonly default?: string;
}

interface Common {
  /** What it binds; empty for a star import or a condition. */
  readonly name: string;
  /** Left out unless something that stays needs it. */
  isOptional?: boolean;
}

export interface ImportItem extends Common {
  readonly kind: "import";
  /** Absolute. */
  readonly module: string;
  /** Absent for a plain `import`. */
  readonly member?: string;
  readonly alias?: string;
  isExported?: boolean;
}

export interface FunctionItem extends Common {
  readonly kind: "function";
  readonly decorators: readonly string[];
  readonly isAsync?: boolean;
  /** With their brackets. */
  readonly typeParameters?: string;
  readonly parameters: readonly StubParameter[];
  readonly result: Hole;
}

export interface ClassItem extends Common {
  readonly kind: "class";
  readonly decorators: readonly string[];
  readonly typeParameters?: string;
  readonly bases: readonly string[];
  readonly body: readonly Item[];
}

export interface VariableItem extends Common {
  readonly kind: "variable";
  /** Absent for an alias or a member of an enum. */
  readonly type?: Hole;
  readonly value?: string;
}

export type Item =
  | ImportItem
  | FunctionItem
  | ClassItem
  | VariableItem
  | (Common & { readonly kind: "verbatim"; readonly text: string })
  /** A test of the version or platform, which checkers follow. */
  | (Common & {
      readonly kind: "if";
      readonly test: string;
      readonly body: readonly Item[];
      readonly otherwise: readonly Item[];
    });

export interface Outline {
  readonly module: string;
  readonly isPackage: boolean;
  readonly items: readonly Item[];
  /** How `_typeshed.Incomplete` is spelled. */
  readonly incomplete: string;
}

/** The items of one scope, out of their conditions. */
export function inScope(items: readonly Item[]): Item[] {
  return items.flatMap((item) =>
    item.kind === "if" ? inScope([...item.body, ...item.otherwise]) : item,
  );
}

/** The same, with the members of classes at any depth. */
export function everyItem(items: readonly Item[]): Item[] {
  return inScope(items).flatMap((item) =>
    item.kind === "class" ? [item, ...everyItem(item.body)] : item,
  );
}

export function holesOf(item: Item): Hole[] {
  if (item.kind === "variable") return item.type ? [item.type] : [];
  if (item.kind !== "function") return [];
  return [...item.parameters.flatMap(({ type }) => type ?? []), item.result];
}

export function isPrivate(name: string): boolean {
  return name.startsWith("_") && !/^__\w+__$/.test(name);
}
