/** Reads PEP 484 type comments into the annotations that they stand for. */
import type { Draft } from "./lower-expressions.ts";
import type { Annotation, Assignment, Expr, FunctionDef, Parameter, Span, Stmt } from "./syntax.ts";
import { blocksOf } from "./walk.ts";

const TYPE_COMMENT = /^#\s*type:\s*(?!\s|ignore\b)((?:[^#"']|"[^"]*"|'[^']*')*)/;

interface TypeComment {
  readonly comment: Span;
  /** Without `# type:`, and without a further comment such as `# noqa`. */
  readonly type: Span;
}

/** Parses `source` as if it stood at `offset` in the module. */
type ParseAt = (source: string, offset: number) => Expr | undefined;

function annotationOf(expr: Expr): Annotation {
  return { start: expr.start, end: expr.end, expr, form: "comment" };
}

/** A comment that cannot be read still fills its slots, so that no second one is added. */
function unreadable({ start, end }: Span): Expr {
  return { kind: "other", start, end, parts: [] };
}

class Reader {
  readonly #text: string;
  readonly #comments: readonly TypeComment[];
  readonly #parseAt: ParseAt;

  constructor(text: string, comments: readonly TypeComment[], parseAt: ParseAt) {
    this.#text = text;
    this.#comments = comments;
    this.#parseAt = parseAt;
  }

  block(body: readonly Stmt[], inClass: boolean): void {
    for (const statement of body) {
      if (statement.kind === "assign") this.#assignment(statement);
      if (statement.kind === "function") this.#function(statement, inClass);
      const isScope = statement.kind === "function" || statement.kind === "class";
      for (const inner of blocksOf(statement))
        this.block(inner, isScope ? statement.kind === "class" : inClass);
    }
  }

  #firstBetween(start: number, end: number): TypeComment | undefined {
    let low = 0;
    let high = this.#comments.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((this.#comments[middle]?.comment.start ?? 0) < start) low = middle + 1;
      else high = middle;
    }
    const found = this.#comments[low];
    return found && found.comment.start < end ? found : undefined;
  }

  #type(span: Span): Annotation {
    const expr = this.#parseAt(this.#text.slice(span.start, span.end), span.start);
    return { ...span, expr: expr ?? unreadable(span), form: "comment" };
  }

  #assignment(statement: Draft<Assignment>): void {
    const found = this.#firstBetween(statement.end, statement.end + 200);
    if (
      !found ||
      statement.annotation ||
      !/^[ \t\f]*$/.test(this.#text.slice(statement.end, found.comment.start))
    )
      return;
    statement.typeComment = found.comment;
    statement.annotation = this.#type(found.type);
  }

  #function(def: Draft<FunctionDef>, isMethod: boolean): void {
    const parameters: readonly Draft<Parameter>[] = def.parameters;
    parameters.forEach((parameter, index) => {
      const found = this.#firstBetween(
        parameter.end,
        parameters[index + 1]?.start ?? def.header.close,
      );
      if (!found) return;
      parameter.typeComment = found.comment;
      const { start, end } = found.type;
      const stars = /^\**/.exec(this.#text.slice(start, end))?.[0].length ?? 0;
      parameter.annotation ??= this.#type({
        start: start + (parameter.kind.endsWith("star") ? stars : 0),
        end,
      });
    });

    const found = this.#firstBetween(def.header.colon, def.body[0]?.start ?? def.end);
    if (!found) return;
    def.typeComment = found.comment;
    const signature = this.#signature(found.type);
    const types = signature?.types;
    const skipped = types ? parameters.length - types.length : 0;
    const fits = signature && (skipped === 0 || (skipped === 1 && isMethod));
    def.returns ??= fits ? signature.returns : annotationOf(unreadable(found.type));
    parameters.forEach((parameter, index) => {
      const type = fits ? types?.[index - skipped] : unreadable(found.type);
      if (type) parameter.annotation ??= annotationOf(type);
    });
  }

  /** `types` is missing for `(...)`. */
  #signature({ start, end }: Span): { types?: Expr[]; returns: Annotation } | undefined {
    const [, list, arrow] =
      /^(\((?:[^"']|"[^"]*"|'[^']*')*?\))(\s*->\s*)/.exec(this.#text.slice(start, end)) ?? [];
    if (!list || !arrow) return undefined;
    const returns = this.#type({ start: start + list.length + arrow.length, end });
    // The stars say nothing that the parameters do not.
    const unstarred = list.replace(/(?<=[(,]\s*)\*\*?(?![^[]*\])/g, (stars) =>
      " ".repeat(stars.length),
    );
    const call = this.#parseAt(`_${unstarred}`, start - 1);
    if (call?.kind !== "call" || returns.expr.kind === "other") return undefined;
    if (/^\(\s*\.\.\.\s*\)$/.test(list)) return { returns };
    return { types: call.arguments.map(({ value }) => value), returns };
  }
}

export function readTypeComments(
  text: string,
  body: readonly Stmt[],
  comments: readonly Span[],
  parseAt: ParseAt,
): void {
  const found: TypeComment[] = [];
  for (const comment of comments) {
    const [all, type] = TYPE_COMMENT.exec(text.slice(comment.start, comment.end)) ?? [];
    if (!all || !type) continue;
    const start = comment.start + all.length - type.length;
    found.push({ comment, type: { start, end: start + type.trimEnd().length } });
  }
  if (found.length) new Reader(text, found, parseAt).block(body, false);
}
