/** The edits that give a function its annotations, inline or as type comments. */

import { atLeast, type PythonVersion } from "../../../project/settings.ts";
import type { Annotation, FunctionDef, Parameter, Span } from "../../python/source/syntax.ts";
import {
  type Content,
  copy,
  type Edit,
  Edited,
  insert,
  type Piece,
  piecesOf,
  replace,
  textOf,
} from "./edits.ts";
import { headerOf, isStubBody, partsOf } from "./header.ts";
import { type HeaderContent, layOutHeader } from "./header-layout.ts";
import { hasLineBreak, isPragma, type TextBuffer, widthOf } from "./text-buffer.ts";
import { putTypeComment, remarkOf, removeTypeComment } from "./type-comments.ts";

export type Form = Annotation["form"];

/** Every annotation that the function is to have. A piece with an origin is one that stays. */
export interface Signature {
  readonly def: FunctionDef;
  readonly form: Form;
  readonly parameters: ReadonlyMap<Parameter, Piece>;
  readonly returns?: Piece;
  /** To be added in PEP 695 brackets. */
  readonly typeParameters?: readonly Piece[];
  readonly receiver?: Parameter;
  /** The name of `Any`, for a gap that a type comment cannot leave. */
  any(): Piece;
}

export function formOf(def: FunctionDef): Form | undefined {
  const annotations = [def.returns, ...def.parameters.map(({ annotation }) => annotation)];
  if (annotations.some((annotation) => annotation?.form === "inline")) return "inline";
  return def.typeComment || def.parameters.some(({ typeComment }) => typeComment)
    ? "comment"
    : undefined;
}

/** The annotations that a function has, as they are written. */
export function writtenTypes(
  buffer: TextBuffer,
  def: FunctionDef,
): { parameters: Map<Parameter, Piece>; returns?: Piece } {
  const piece = (span: Span) => copy(buffer.text, span.start, span.end);
  const { items, returns = def.returns } = headerOf(buffer, def);
  const parameters = new Map<Parameter, Piece>();
  for (const item of items) {
    const span =
      item.parameter?.annotation &&
      (partsOf(buffer.text, item).annotation ?? item.parameter.annotation);
    if (item.parameter && span) parameters.set(item.parameter, piece(span));
  }
  return { parameters, returns: returns && piece(returns) };
}

export function signatureEdits(
  buffer: TextBuffer,
  signature: Signature,
  version: PythonVersion,
): Edit[] {
  const writer = new SignatureWriter(buffer, signature, atLeast(version, 3, 6));
  return signature.form === "inline" ? writer.inline() : writer.comments();
}

const NO_TYPES: ReadonlyMap<Parameter, Piece> = new Map();

class SignatureWriter {
  readonly #buffer: TextBuffer;
  readonly #signature: Signature;
  readonly #def: FunctionDef;
  readonly #allowsAnyComma: boolean;

  constructor(buffer: TextBuffer, signature: Signature, allowsAnyComma: boolean) {
    this.#buffer = buffer;
    this.#signature = signature;
    this.#def = signature.def;
    this.#allowsAnyComma = allowsAnyComma;
  }

  inline(): Edit[] {
    const { parameters, returns } = this.#signature;
    const { typeComment, header } = this.#def;
    const content = this.#content(parameters, returns);
    if (!typeComment || typeComment.start < this.#buffer.lineEnd(header.colon))
      return this.#header(content);
    // Formatters put a body of only `...` on the header's line, once no comment is in the way.
    const body = { start: header.colon + 1, end: this.#def.end };
    if (/^\s*#[^#\r\n]*\s*\.\.\.$/.test(this.#buffer.slice(body)))
      return [...this.#header({ ...content, body: " ..." }), replace(body, " ...")];
    return [...this.#header(content), removeTypeComment(this.#buffer, typeComment)];
  }

  comments(): Edit[] {
    const buffer = this.#buffer;
    const def = this.#def;
    const { parameters, returns, receiver, any } = this.#signature;
    const listed = def.parameters.filter((it) => it !== receiver || parameters.has(it));
    const result = returns ?? (def.name === "__init__" ? "None" : any());
    // The grammar of type comments has no place for a keyword-only type after a starred one.
    const star = listed.some(({ kind }) => kind === "keyword-only") ? "" : "*";
    const types = listed.map((parameter, index) => [
      index ? ", " : "",
      parameter.kind === "star" ? star : parameter.kind === "double-star" ? "**" : "",
      parameters.get(parameter) ?? "Any",
    ]);
    const width = widthOf(`${this.#bodyIndent()}# type: (${textOf(types)}) -> ${textOf(result)}`);
    const isPerArgument =
      def.parameters.some(({ typeComment }) => typeComment) ||
      (width > buffer.lineLength &&
        parameters.size > 0 &&
        !def.typeComment &&
        !this.#mustKeepLines);
    const isElided = isPerArgument || (listed.length > 0 && !parameters.size);
    const filled = () =>
      types.map(([comma = "", stars = "", type]) => [
        comma,
        stars,
        type === "Any" ? any() : (type ?? ""),
      ]);
    const comment = piecesOf(["(", isElided ? "..." : filled(), ") -> ", result]);

    const content = { ...this.#content(NO_TYPES), comments: isPerArgument ? parameters : NO_TYPES };
    const isOnHeader = def.typeComment && def.typeComment.start < buffer.lineEnd(def.header.colon);
    if (formOf(def) === "comment" && this.#hasRoomForComments(content.comments)) {
      const kept = headerOf(buffer, def).items.flatMap(({ parameter, after: [old] }) => {
        const type = parameter && content.comments.get(parameter);
        if (!type || type.origin !== undefined) return [];
        return putTypeComment(buffer, old?.start ?? buffer.lineEnd(parameter.end), [type]);
      });
      return [
        ...kept,
        def.typeComment
          ? putTypeComment(buffer, def.typeComment.start, comment)
          : this.#below(comment),
      ];
    }
    const header = isPerArgument ? [layOutHeader(buffer, def, content)] : this.#header(content);
    const isReplaced = def.typeComment && !isOnHeader;
    return [
      ...header,
      isReplaced ? putTypeComment(buffer, def.typeComment.start, comment) : this.#below(comment),
    ];
  }

  get #mustKeepLines(): boolean {
    return (
      headerOf(this.#buffer, this.#def).hasInnerComment || isFormattingOff(this.#buffer, this.#def)
    );
  }

  /** Whether each of these parameters is the last thing on its line. */
  #hasRoomForComments(types: ReadonlyMap<Parameter, Piece>): boolean {
    const buffer = this.#buffer;
    return headerOf(buffer, this.#def).items.every(
      ({ parameter, end }) =>
        !parameter ||
        !types.has(parameter) ||
        /^[ \t]*,?[ \t]*(#|$)/.test(buffer.text.slice(end, buffer.lineEnd(end))),
    );
  }

  #bodyIndent(): string {
    const buffer = this.#buffer;
    const { header, body } = this.#def;
    const first = buffer.endsLine(header.colon + 1) ? body[0] : undefined;
    return first ? buffer.indent(first.start) : buffer.indent(header.start) + buffer.indentUnit;
  }

  /** A body on the header's line moves down, as no comment can come before it there. */
  #below(comment: readonly Piece[]): Edit {
    const buffer = this.#buffer;
    const after = this.#def.header.colon + 1;
    const lineStart = buffer.newline(after) + this.#bodyIndent();
    const line = [lineStart, "# type: ", comment];
    if (buffer.endsLine(after)) return insert(buffer.lineEnd(after), line);
    const gap = /^[\s\\]*/.exec(buffer.text.slice(after, this.#def.end))?.[0] ?? "";
    return replace({ start: after, end: after + gap.length }, line, lineStart);
  }

  #content(inline: ReadonlyMap<Parameter, Piece>, returns?: Piece): HeaderContent {
    return {
      brackets: this.#brackets(this.#signature.typeParameters),
      inline,
      returns,
      allowsAnyComma: this.#allowsAnyComma,
    };
  }

  #brackets(added: readonly Piece[] = []): Piece[] {
    const { text } = this.#buffer;
    const { nameEnd, open } = this.#def.header;
    const last = this.#def.typeParameters.at(-1);
    if (!added.length) return [copy(text, nameEnd, open)];
    const list = added.map((piece, index) => [index || last ? ", " : "", piece]);
    return piecesOf(
      last ? [copy(text, nameEnd, last.end), list, copy(text, last.end, open)] : ["[", list, "]"],
    );
  }

  /** Lines are broken anew only if one grows too long, or if a formatter had laid them out. */
  #header(content: HeaderContent): Edit[] {
    const buffer = this.#buffer;
    const def = this.#def;
    const inPlace = this.#inPlace(content);
    if (!inPlace.length) return inPlace;
    const start = buffer.lineStart(def.header.start);
    const [afterColon, lineEnd] = [def.header.colon + 1, buffer.lineEnd(def.header.colon)];
    const countsRest =
      buffer.endsLine(afterColon) || isStubBody(buffer.text.slice(afterColon, lineEnd));
    const before = buffer.text.slice(start, countsRest ? lineEnd : afterColon);
    const shifted = inPlace.map((edit) => ({
      ...edit,
      start: edit.start - start,
      end: edit.end - start,
    }));
    const after = new Edited(before, shifted).text + (content.body ?? "");
    const overflows = after
      .split(/\r\n?|\n/)
      .some(
        (line) =>
          widthOf(line) > buffer.lineLength &&
          !before.includes(line) &&
          widthOf(withoutPragma(line)) > buffer.lineLength,
      );
    if (!overflows && (!hasLineBreak(before) || !this.#mayShrink())) return inPlace;
    return this.#mustKeepLines ? inPlace : [layOutHeader(buffer, def, content)];
  }

  /** Whether annotations or type comments are taken out of a header that a formatter had laid out. */
  #mayShrink(): boolean {
    const buffer = this.#buffer;
    const def = this.#def;
    const form = formOf(def);
    if (!form) return false;
    const { parameters, returns } = writtenTypes(buffer, def);
    const old = { ...this.#content(NO_TYPES), brackets: this.#brackets() };
    const edit = layOutHeader(
      buffer,
      def,
      form === "inline"
        ? { ...old, inline: parameters, returns }
        : { ...old, comments: this.#perArgument(parameters) },
    );
    return textOf(edit.pieces) === buffer.slice(edit);
  }

  #perArgument(types: ReadonlyMap<Parameter, Piece>): ReadonlyMap<Parameter, Piece> {
    return new Map([...types].filter(([{ typeComment }]) => typeComment));
  }

  #inPlace({ brackets, inline, returns }: HeaderContent): Edit[] {
    const buffer = this.#buffer;
    const def = this.#def;
    const { nameEnd, open, close, colon } = def.header;
    const header = headerOf(buffer, def);
    const edits: Edit[] = [];
    const change = (start: number, end: number, ...content: Content[]) => {
      if (buffer.text.slice(start, end) !== textOf(content))
        edits.push(replace({ start, end }, content));
    };
    if (this.#signature.typeParameters?.length) change(nameEnd, open, brackets);
    for (const item of header.items) {
      const { parameter } = item;
      if (!parameter) continue;
      const { annotation, value } = partsOf(buffer.text, item);
      const type = inline.get(parameter);
      if (annotation && type)
        edits.push(...(type.origin === annotation.start ? [] : [replace(annotation, type)]));
      else if (annotation || type) {
        const from = annotation?.end ?? parameter.nameEnd;
        const isPlainGap = value && /^[ \t]*=[ \t]*$/.test(buffer.text.slice(from, value.start));
        change(
          parameter.nameEnd,
          isPlainGap ? value.start : from,
          type ? [": ", type] : "",
          isPlainGap ? (type ? " = " : "=") : "",
        );
      }
      if (parameter.typeComment) edits.push(removeTypeComment(buffer, parameter.typeComment));
    }
    if (header.returns && returns)
      edits.push(
        ...(returns.origin === header.returns.start ? [] : [replace(header.returns, returns)]),
      );
    else if (header.returns || returns)
      change(close + 1, header.returns?.end ?? close + 1, returns ? [" -> ", returns] : "");
    const { afterColon } = header;
    if (
      afterColon &&
      remarkOf(buffer, afterColon)?.origin !== afterColon.start &&
      afterColon.start > colon
    )
      edits.push(removeTypeComment(buffer, afterColon));
    return edits;
  }
}

function withoutPragma(line: string): string {
  const comment = line.search(/#[^"']*$/);
  return comment >= 0 && isPragma(line.slice(comment)) ? line.slice(0, comment).trimEnd() : line;
}

/** Under `# fmt: off` or beside `# fmt: skip`, the author wants the lines as they are. */
function isFormattingOff(buffer: TextBuffer, { header }: FunctionDef): boolean {
  if (!buffer.text.includes("fmt:")) return false;
  const end = buffer.lineEnd(header.colon);
  const directives = buffer.source.comments.filter(
    (it) => it.start < end && /fmt:\s*(on|off|skip)/.test(buffer.slice(it)),
  );
  const last = directives.findLast(
    (it) => it.start > header.start || !buffer.slice(it).includes("skip"),
  );
  return last !== undefined && !/fmt:\s*on/.test(buffer.slice(last));
}
