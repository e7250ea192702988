/**
 * Finds a word in a module's text, and then the expression at each place. Only the bodies that
 * hold the word are visited, so a module that is parsed on demand stays mostly unparsed.
 */
import { memoize } from "../memoize.ts";
import type { SourceModule } from "./module.ts";
import type { ClassDef, Expr, FunctionDef, Span, Stmt } from "./syntax.ts";
import { blocksOf, childExprs, exprsOf } from "./walk.ts";

/** A statement, with the classes and functions around it. */
export interface Position {
  readonly module: SourceModule;
  readonly scopes: readonly (ClassDef | FunctionDef)[];
  readonly statement: Stmt;
  /** The blocks that hold the statement inside its scope, outermost first. */
  readonly blocks: readonly (readonly Stmt[])[];
}

export interface Occurrence extends Position {
  readonly expr: Expr;
  /** Absent where the expression is a direct part of the statement. */
  readonly parent?: Occurrence;
}

export function covers({ start, end }: Span, offset: number): boolean {
  return start <= offset && offset < end;
}

function isWordPart(text: string, offset: number): boolean {
  const code = text.charCodeAt(offset);
  const letter = code | 32;
  return (letter >= 97 && letter <= 122) || (code >= 48 && code <= 57) || code === 95 || code > 127;
}

/** Where the word stands by itself, in code, strings or comments. */
export function offsetsOf(text: string, word: string, within?: Span): number[] {
  const start = within?.start ?? 0;
  const part = within ? text.slice(start, within.end) : text;
  const offsets: number[] = [];
  for (let at = part.indexOf(word); at >= 0; at = part.indexOf(word, at + word.length)) {
    if (!isWordPart(part, at - 1) && !isWordPart(part, at + word.length)) offsets.push(start + at);
  }
  return offsets;
}

const PROSE = /(f?)("""|''')(?:[^\\]|\\[\s\S])*?\2|(["'])(?:\\.|(?!\3)[^\\\r\n])*\3|#.*/g;

/** The text with spaces for its comments and docstrings, where most mentions of a name are. */
export function withoutProse(text: string): string {
  return text.replace(PROSE, (found, isFormatted, _, shortQuote) =>
    isFormatted || shortQuote ? found : " ".repeat(found.length),
  );
}

export const codeOf = memoize(({ text }: SourceModule) => withoutProse(text));

/** The innermost statement. */
export function positionAt(module: SourceModule, offset: number): Position | undefined {
  let found: Position | undefined;
  for (let blocks: readonly (readonly Stmt[])[] = [module.body]; ; ) {
    const block = blocks.find(
      (it) => (it[0]?.start ?? Infinity) <= offset && offset < (it.at(-1)?.end ?? 0),
    );
    const statement = block?.find((it) => covers(it, offset));
    if (!block || !statement) return found;
    const outer = found?.statement;
    const scopes = found?.scopes ?? [];
    found =
      outer?.kind === "function" || outer?.kind === "class"
        ? { module, scopes: [...scopes, outer], statement, blocks: [block] }
        : { module, scopes, statement, blocks: [...(found?.blocks ?? []), block] };
    blocks = blocksOf(statement);
  }
}

/** The innermost expression, the annotations of parameters included. */
export function occurrenceAt(position: Position, offset: number): Occurrence | undefined {
  const { statement } = position;
  const parameters = statement.kind === "function" ? statement.parameters : [];
  let parts: readonly Expr[] = [
    ...exprsOf(statement),
    ...parameters.flatMap(({ annotation }) => annotation?.expr ?? []),
  ];
  let found: Occurrence | undefined;
  for (;;) {
    const expr = parts.find((it) => covers(it, offset));
    if (!expr) return found;
    found = occurrenceIn(position, expr, found);
    parts = childExprs(expr);
  }
}

function occurrenceIn(
  { module, scopes, statement, blocks }: Position,
  expr: Expr,
  parent?: Occurrence,
): Occurrence {
  return { module, scopes, statement, blocks, expr, parent };
}

export function partOf(parent: Occurrence, expr: Expr): Occurrence {
  return occurrenceIn(parent, expr, parent);
}

/** The expressions that spell the word: names, attributes and whole strings. */
export function occurrencesOf(
  module: SourceModule,
  word: string,
  offsets = offsetsOf(codeOf(module), word),
): Occurrence[] {
  return offsets.flatMap((offset) => {
    const position = positionAt(module, offset);
    const found = position && occurrenceAt(position, offset);
    return found && (lastName(found.expr) ?? stringOf(found.expr)) === word ? found : [];
  });
}

export function lastName(expr: Expr): string | undefined {
  if (expr.kind === "name") return expr.id;
  return expr.kind === "attribute" ? expr.name : undefined;
}

export function stringOf(expr: Expr | undefined): string | undefined {
  return expr?.kind === "constant" && /^(str|unicode)$/.test(expr.type) ? expr.value : undefined;
}

/** The call that has this expression for its callee. */
export function callOf({ expr, parent }: Occurrence): Occurrence | undefined {
  return parent?.expr.kind === "call" && parent.expr.callee === expr ? parent : undefined;
}

export function argumentsOf({ expr }: Occurrence): Expr[] {
  return expr.kind === "call" ? expr.arguments.map(({ value }) => value) : [];
}

/** Whether it is assigned to or deleted, rather than evaluated. */
export function isTarget({ expr, parent, statement }: Occurrence): boolean {
  if (parent?.expr.kind === "comprehension")
    return parent.expr.clauses.some(({ target }) => target === expr);
  if (parent) return /^(tuple|list|starred)$/.test(parent.expr.kind) && isTarget(parent);
  if (statement.kind === "with") return statement.items.some(({ target }) => target === expr);
  return "targets" in statement
    ? statement.targets.includes(expr)
    : "target" in statement && statement.target === expr;
}
