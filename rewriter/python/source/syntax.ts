/** Python syntax as plain data, shaped like Python's own `ast`. */

/** UTF-16 offsets into `SourceModule.text`. Grouping parentheses lie outside an expression's span. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export type ConstantType =
  "None" | "bool" | "int" | "float" | "complex" | "str" | "bytes" | "unicode" | "ellipsis";

export interface Argument {
  readonly name?: string;
  readonly star?: "*" | "**";
  readonly value: Expr;
}

export interface ComprehensionClause {
  readonly target: Expr;
  readonly source: Expr;
  readonly conditions: readonly Expr[];
  readonly isAsync: boolean;
}

export type Expr = Span &
  (
    | { readonly kind: "name"; readonly id: string }
    | { readonly kind: "attribute"; readonly value: Expr; readonly name: string }
    /** Several indexes make one tuple. */
    | { readonly kind: "subscript"; readonly value: Expr; readonly index: Expr }
    | { readonly kind: "slice"; readonly parts: readonly Expr[] }
    | { readonly kind: "call"; readonly callee: Expr; readonly arguments: readonly Argument[] }
    /** `value` is a string's text between its quotes, escapes left alone, or else the token. */
    | { readonly kind: "constant"; readonly type: ConstantType; readonly value: string }
    | { readonly kind: "f-string"; readonly parts: readonly Expr[] }
    | { readonly kind: "tuple" | "list" | "set"; readonly items: readonly Expr[] }
    /** An entry without a key is `**value`. */
    | {
        readonly kind: "dict";
        readonly entries: readonly { readonly key?: Expr; readonly value: Expr }[];
      }
    | {
        readonly kind: "comprehension";
        readonly form: "list" | "set" | "dict" | "generator";
        readonly key?: Expr;
        readonly element: Expr;
        readonly clauses: readonly ComprehensionClause[];
      }
    | {
        readonly kind: "binary";
        readonly operator: string;
        readonly left: Expr;
        readonly right: Expr;
      }
    | {
        readonly kind: "boolean";
        readonly operator: "and" | "or";
        readonly left: Expr;
        readonly right: Expr;
      }
    | { readonly kind: "unary"; readonly operator: string; readonly operand: Expr }
    /** Operators are spelled with single spaces: `is not`, `not in`. */
    | {
        readonly kind: "compare";
        readonly operators: readonly string[];
        readonly operands: readonly Expr[];
      }
    | {
        readonly kind: "conditional";
        readonly test: Expr;
        readonly body: Expr;
        readonly otherwise: Expr;
      }
    | { readonly kind: "lambda"; readonly parameters: readonly Parameter[]; readonly body: Expr }
    | { readonly kind: "await" | "starred" | "yield-from"; readonly value: Expr }
    | { readonly kind: "yield"; readonly value?: Expr }
    | { readonly kind: "walrus"; readonly id: string; readonly value: Expr }
    /** Anything else, such as backticks or a template string. */
    | { readonly kind: "other"; readonly parts: readonly Expr[] }
  );

export type ExprOf<Kind extends Expr["kind"]> = Expr & { readonly kind: Kind };

/** A type that the source states, inline or in a PEP 484 comment. */
export interface Annotation extends Span {
  /** For a comment, the spans inside this expression are offsets into the module's text too. */
  readonly expr: Expr;
  readonly form: "inline" | "comment";
}

/** Its span runs from its stars to the end of its default. */
export interface Parameter extends Span {
  readonly name: string;
  readonly nameEnd: number;
  readonly kind: "positional-only" | "plain" | "star" | "keyword-only" | "double-star";
  readonly annotation?: Annotation;
  readonly default?: Expr;
  /** Its own `# type:` comment, in the per-argument form. */
  readonly typeComment?: Span;
}

export interface TypeParameter extends Span {
  readonly name: string;
  readonly star?: "*" | "**";
  readonly bound?: Expr;
}

/** Its span starts at its first decorator. */
export interface FunctionDef extends Span {
  readonly kind: "function";
  readonly name: string;
  /** Enclosing classes and functions joined by dots, without `<locals>`. */
  readonly qualname: string;
  readonly isAsync: boolean;
  readonly isGenerator: boolean;
  readonly decorators: readonly Expr[];
  readonly typeParameters: readonly TypeParameter[];
  readonly parameters: readonly Parameter[];
  readonly returns?: Annotation;
  readonly body: readonly Stmt[];
  /** Offsets of `def` (or `async`), the name's end, `(`, `)` and the `:` that ends the header. */
  readonly header: {
    readonly start: number;
    readonly nameEnd: number;
    readonly open: number;
    readonly close: number;
    readonly colon: number;
  };
  /** The `# type: (...) -> ...` comment. */
  readonly typeComment?: Span;
}

export interface ClassDef extends Span {
  readonly kind: "class";
  readonly name: string;
  readonly qualname: string;
  readonly decorators: readonly Expr[];
  readonly typeParameters: readonly TypeParameter[];
  /** Bases, and keywords such as `metaclass`. */
  readonly arguments: readonly Argument[];
  readonly body: readonly Stmt[];
}

/** `a = b = 1`, `a: int = 1`, `a: int` or `a = 1  # type: int`. */
export interface Assignment extends Span {
  readonly kind: "assign";
  readonly targets: readonly Expr[];
  readonly annotation?: Annotation;
  readonly value?: Expr;
  readonly typeComment?: Span;
}

export interface ImportedName extends Span {
  /** Dotted in a plain `import`; `*` for a star import. */
  readonly name: string;
  readonly alias?: string;
}

export interface Handler extends Span {
  readonly type?: Expr;
  readonly name?: string;
  readonly body: readonly Stmt[];
}

export interface MatchCase extends Span {
  /** Names that the pattern binds. */
  readonly captures: readonly string[];
  /** The classes of a class pattern, or of alternatives that are all class patterns. */
  readonly classes: readonly Expr[];
  /** True for `case _:` or a bare capture, without a guard. */
  readonly irrefutable: boolean;
  readonly guard?: Expr;
  readonly body: readonly Stmt[];
}

export type Stmt =
  | FunctionDef
  | ClassDef
  | Assignment
  | (Span &
      (
        | { readonly kind: "expression"; readonly value: Expr }
        /** `operator` is without its `=`. */
        | {
            readonly kind: "augmented";
            readonly target: Expr;
            readonly operator: string;
            readonly value: Expr;
          }
        | { readonly kind: "return"; readonly value?: Expr }
        | { readonly kind: "raise"; readonly value?: Expr; readonly cause?: Expr }
        | { readonly kind: "assert"; readonly test: Expr; readonly message?: Expr }
        | { readonly kind: "delete"; readonly targets: readonly Expr[] }
        /** An `elif` is an `if` alone in `otherwise`. */
        | {
            readonly kind: "if" | "while";
            readonly test: Expr;
            readonly body: readonly Stmt[];
            readonly otherwise: readonly Stmt[];
          }
        | {
            readonly kind: "for";
            readonly isAsync: boolean;
            readonly target: Expr;
            readonly source: Expr;
            readonly body: readonly Stmt[];
            readonly otherwise: readonly Stmt[];
          }
        | {
            readonly kind: "with";
            readonly isAsync: boolean;
            readonly items: readonly { readonly context: Expr; readonly target?: Expr }[];
            readonly body: readonly Stmt[];
          }
        | {
            readonly kind: "try";
            readonly body: readonly Stmt[];
            readonly handlers: readonly Handler[];
            readonly otherwise: readonly Stmt[];
            readonly finally: readonly Stmt[];
          }
        | { readonly kind: "match"; readonly subject: Expr; readonly cases: readonly MatchCase[] }
        | { readonly kind: "import"; readonly names: readonly ImportedName[] }
        /** `level` counts leading dots; `module` is empty in `from . import x`. */
        | {
            readonly kind: "import-from";
            readonly level: number;
            readonly module: string;
            readonly names: readonly ImportedName[];
          }
        | { readonly kind: "global" | "nonlocal"; readonly names: readonly string[] }
        | {
            readonly kind: "type-alias";
            readonly name: string;
            readonly typeParameters: readonly TypeParameter[];
            readonly value: Expr;
          }
        | { readonly kind: "pass" | "break" | "continue" }
        /** Python 2's `print` and `exec`. */
        | { readonly kind: "other"; readonly parts: readonly Expr[] }
      ));

export type StmtOf<Kind extends Stmt["kind"]> = Stmt & { readonly kind: Kind };
