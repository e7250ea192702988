/**
 * What a plugin is to the rewriter. See docs/plugins.md.
 *
 * Each method takes a full dotted name, such as `fastapi.APIRouter.get`, and gives a hook or
 * nothing. A hook that returns nothing leaves the question to the next plugin.
 */
import type { Term } from "../types/term.ts";

export type Hook<Context, Answer> = (context: Context) => Answer | undefined;

export interface Plugin {
  /** The type to write for a recorded instance of a class, or of a subclass. */
  typeHook?(className: string): Hook<TypeContext, Term> | undefined;
  /** The `module:Name` under which a class or alias is to be imported. */
  importName?(fullName: string): string | undefined;
  /** Types to try first for a slot. Asked with the function's name and those of its decorators. */
  candidateHook?(fullName: string): Hook<SlotContext, readonly Term[]> | undefined;
  /** What a decorator, or a function that is given a function, does with its annotations. */
  annotationHook?(fullName: string): Hook<UseContext, AnnotationUse> | undefined;
  /** The same for a call that installs an import hook over a whole package. */
  packageHook?(fullName: string): Hook<CallContext, AnnotationUse> | undefined;
  /** Whether a variable in a class body may be annotated. Asked with its decorators and bases. */
  fieldHook?(fullName: string): Hook<FieldContext, FieldUse> | undefined;
}

export interface TypeBuilder {
  /** A class or alias by its full name, with its type arguments. */
  type(fullName: string, ...args: readonly Term[]): Term;
  union(...members: readonly Term[]): Term;
  readonly any: Term;
  readonly none: Term;
}

export interface TypeContext extends TypeBuilder {
  /** The value's own class, which may be a subclass of the one that the hook was given for. */
  readonly className: string;
  readonly origin: "project" | "test" | "library" | "stdlib";
  /** What the Python side recorded for each type argument. */
  readonly args: readonly Term[];
}

export interface SlotContext extends TypeBuilder {
  readonly functionName: string;
  /** Relative to the project root. */
  readonly path: string;
  /** Absent for the result. */
  readonly parameter?: string;
  /** The types that it had at run time. A candidate that does not admit them all is dropped. */
  readonly seen: readonly Term[];
}

export interface CallContext {
  /** Whether any file of the project imports this top-level package. */
  projectImports(packageName: string): boolean;
}

export interface UseContext extends CallContext {
  readonly how: "decorator" | "argument";
}

export interface AnnotationUse {
  /**
   * - `none`: annotate as usual.
   * - `reads`: they are evaluated, so only what resolves at run time is written.
   * - `acts`: they change what the program does; skipped unless `active-annotations` is set.
   * - `forbids`: never annotate.
   */
  readonly effect: "none" | "reads" | "acts" | "forbids";
  /** A clause that completes "skipped, as …". */
  readonly reason?: string;
  /** It also holds for the methods and functions defined inside. */
  readonly deep?: boolean;
}

/** A name that is assigned in a class body. */
export interface Field {
  readonly name: string;
  /** Whether it has an annotation other than `ClassVar`. */
  readonly isAnnotated: boolean;
  /** Where its value is a call: the callee's full names, and the keywords passed. */
  readonly call?: { readonly names: readonly string[]; readonly keywords: readonly string[] };
}

export interface FieldContext extends CallContext {
  readonly field: Field;
  /** All of the class, `field` among them. */
  readonly fields: readonly Field[];
}

/**
 * - `never`: an annotation would change the class.
 * - `free`: as in a plain class.
 * - `wanted`: it declares an instance attribute, and is annotated as readily as a parameter.
 */
export type FieldUse = "never" | "free" | "wanted";
