/** What the store hands to the rewriter. Every list is sorted, so run order leaves no trace. */

/** `module:Qual.Name` as Python reports it, but with `__main__` replaced by the real module. */
export type ClassId = string;

export type Origin = "project" | "test" | "library" | "stdlib";

/** A function, lambda or class body as it stood when it ran. */
export interface CodePlace {
  /** Relative to the project root, with forward slashes. */
  readonly path: string;
  /** Of the file's bytes; the key to `Observations.snapshot`. */
  readonly digest: string;
  /** `co_firstlineno`: the first decorator's line, where there is one. */
  readonly line: number;
  /** `co_name`. */
  readonly name: string;
}

export type Value =
  /**
   * `contents` has one list per type argument of a container or other generic value: keys and
   * values of a dict, `str` for a pattern. An empty container has empty lists.
   */
  | {
      readonly kind: "object";
      readonly class: ClassId;
      readonly contents?: readonly (readonly Value[])[];
      /** The text of a short string, where the run had `literals` on. */
      readonly literal?: string;
      /** The items of a small dict with names for keys, where the run had `typed-dicts` on. */
      readonly fields?: Readonly<Record<string, Value>>;
    }
  /** A short plain tuple, item by item. A long one is an object with contents. */
  | { readonly kind: "tuple"; readonly items: readonly Value[] }
  | { readonly kind: "class"; readonly class: ClassId }
  /**
   * A function, method, built-in or partial. `code` is given for recorded code; `arity` counts
   * the required positional parameters, less a bound receiver, where there is no `*args`.
   */
  | {
      readonly kind: "function";
      readonly code?: CodePlace;
      readonly bound?: boolean;
      readonly arity?: number;
    }
  | {
      readonly kind: "suspended";
      readonly form: "generator" | "coroutine" | "async-generator";
      readonly code?: CodePlace;
    }
  /** A mock, with the class that it stands for if it has a spec. */
  | { readonly kind: "double"; readonly spec?: ClassId }
  /** Past the depth limit, or otherwise not described. */
  | { readonly kind: "unknown" };

export type Outcome =
  /** `sameAs` names a parameter whose argument was that very object. */
  | {
      readonly kind: "returned";
      readonly value: Value;
      readonly line?: number;
      readonly sameAs?: string;
    }
  | { readonly kind: "raised" }
  /** A generator that was left unfinished, or a call that the process did not outlive. */
  | { readonly kind: "unfinished" };

/** Where a fact was first seen. */
export interface Witness {
  readonly test?: string;
  readonly caller?: { readonly path: string; readonly line: number };
}

export interface Call {
  /**
   * By parameter name, the receiver included, as on entry plus what containers gained.
   * A plain parameter has one value; `*args` and `**kwargs` have one per distinct kind passed.
   */
  readonly arguments: Readonly<Record<string, readonly Value[]>>;
  readonly outcome: Outcome;
  readonly yields?: readonly Value[];
  readonly sends?: readonly Value[];
  readonly witness: Witness;
}

/** Values by variable name. */
export type Variables = Readonly<Record<string, readonly Value[]>>;

export interface RecordedFunction {
  readonly code: CodePlace;
  readonly calls: readonly Call[];
  /** Local variables, as they stood at some of the returns. */
  readonly locals: Variables;
}

export interface RecordedClass {
  readonly id: ClassId;
  readonly origin: Origin;
  /** The file of a project or test class. */
  readonly path?: string;
  /** The method resolution order, without the class itself and `object`. */
  readonly ancestors: readonly ClassId[];
  /** Names from `collections.abc` and `os.PathLike` whose methods it has, such as `Iterable`. */
  readonly protocols: readonly string[];
  /** Other `module:Name` spellings that reach this very class, such as a package's re-export. */
  readonly exportedAs: readonly string[];
  /** False where its own id does not lead to it: a local, dynamic or unexported class. */
  readonly importable: boolean;
  /** Instance attributes stored by its recorded methods, and fields given to a generated `__init__`. */
  readonly attributes: Variables;
}

/** A frame of the code that asked for annotations. */
export interface ReaderFrame {
  /** With `__main__` replaced by the real module. Empty if its globals have no name. */
  readonly module: string;
  /** `co_qualname`. Before Python 3.11, only the bare name. */
  readonly qualifiedName: string;
  readonly origin: Origin;
  /**
   * With `digest`, relative to the project root. Otherwise relative to its entry of `sys.path`,
   * or a name such as `<string>` for code without a file.
   */
  readonly path: string;
  /** Of a recorded file; the key to `Observations.snapshot`. */
  readonly digest?: string;
  /** `co_firstlineno`: the first decorator's line, where there is one. */
  readonly firstLine: number;
  /** The line that was running. */
  readonly line: number;
}

/** Of a class or a module, the annotations of its variables were read, or its whole source. */
export type ReadSubject =
  | { readonly kind: "function"; readonly code: CodePlace }
  | { readonly kind: "class"; readonly class: ClassId }
  | { readonly kind: "module" };

/** The running program fetched something's annotations or source. It may not have used them. */
export interface AnnotationRead {
  readonly subject: ReadSubject;
  /**
   * The function that the first reader called, such as `inspect.signature`, or `__annotations__`
   * where that reader names the attribute itself.
   */
  readonly api: string;
  /** From one to four frames, innermost first. */
  readonly readers: readonly ReaderFrame[];
}

export interface Interpreter {
  readonly executable: string;
  readonly version: readonly [major: number, minor: number];
  /** `sys.path`; entries inside the project are relative to its root. */
  readonly searchPath: readonly string[];
}

export interface Observations {
  interpreters(): readonly Interpreter[];
  /** Files in which anything ran. */
  paths(): readonly string[];
  /** Of every recorded version of the file. */
  functionsIn(path: string): readonly RecordedFunction[];
  /** Module variables by name, and class variables as `Class.name`. */
  variablesIn(path: string): Variables;
  /** Reads of what the file defines, in every recorded version of it. */
  annotationReadsIn(path: string): readonly AnnotationRead[];
  class(id: ClassId): RecordedClass | undefined;
  /** The bytes of a file as they were when it ran. */
  snapshot(digest: string): Uint8Array | undefined;
}
