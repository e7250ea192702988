/** The edits that give an assignment its annotation, inline or as a type comment. */
import { atLeast } from "../../../project/settings.ts";
import type { Assignment, Expr } from "../../python/source/syntax.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import type { ModuleFacts } from "../render/importer.ts";
import { breakable } from "./brackets.ts";
import { copy, type Edit, type Piece, replace } from "./edits.ts";
import { type Doc, layOut, parenthesizedIfBroken } from "./layout.ts";
import type { Form } from "./signature.ts";
import { hasLineBreak, isPragma, type TextBuffer, widthOf } from "./text-buffer.ts";
import { putTypeComment, remarkOf, removeTypeComment } from "./type-comments.ts";

/** The offset of the `=`, or the statement's end. */
function equalsOf(buffer: TextBuffer, { targets, annotation, end }: Assignment): number {
  const from = annotation?.form === "inline" ? annotation.end : (targets[0]?.end ?? end);
  return from + (/^(?:#[^\r\n]*|[^=#])*/.exec(buffer.text.slice(from, end))?.[0].length ?? 0);
}

/** Whether the target version has syntax for annotating the statement in this form. */
export function takesForm(
  buffer: TextBuffer,
  { module, version }: ModuleFacts,
  statement: Assignment,
  scopes: Scopes,
  form: Form,
): boolean {
  const {
    targets: [target, ...others],
    value,
  } = statement;
  if (form === "comment") return value !== undefined && buffer.endsLine(statement.end);
  if (!atLeast(version, 3, 6) || !target || others.length) return false;
  if (!["name", "attribute", "subscript"].includes(target.kind) || target.start !== statement.start)
    return false;
  // A name that is declared `global` or `nonlocal` cannot be annotated.
  if (target.kind === "name" && scopeOf(module, scopes.at(-1)).outerNames.has(target.id))
    return false;
  // Before 3.8, `x: T = 1, 2` and `x: T = yield` need parentheses.
  const isBare =
    value &&
    /^(tuple|yield)/.test(value.kind) &&
    !/^=\s*\(/.test(buffer.text.slice(equalsOf(buffer, statement), statement.end));
  return atLeast(version, 3, 8) || !isBare;
}

export function variableEdits(
  buffer: TextBuffer,
  statement: Assignment,
  form: Form,
  type: Piece,
): Edit[] {
  const { annotation, typeComment, value, targets } = statement;
  const start = targets[0]?.end ?? statement.start;
  const equals = equalsOf(buffer, statement);
  const head = {
    start,
    end: start + buffer.text.slice(start, equals).replace(/[\s\\]+$/, "").length,
  };
  if (form === "comment") {
    const comment = putTypeComment(buffer, statement.end, [type]);
    return annotation?.form === "inline" ? [replace(head), comment] : [comment];
  }
  const uncommented = typeComment ? [removeTypeComment(buffer, typeComment)] : [];
  if (!value) return [replace(head, ": ", type)];
  const valueStart =
    equals + (/^=[ \t]*/.exec(buffer.text.slice(equals, statement.end))?.[0].length ?? 1);
  const wrapped = wrap(buffer, statement, type, copy(buffer.text, valueStart, statement.end));
  if (wrapped) return [wrapped, ...uncommented];
  // Spaces that line a table up stay.
  const isTight = head.end === equals && valueStart === equals + 1;
  return [
    isTight ? replace({ start, end: valueStart }, ": ", type, " = ") : replace(head, ": ", type),
    ...uncommented,
  ];
}

/** Nothing unless the annotation makes a one-line statement too long. */
function wrap(
  buffer: TextBuffer,
  statement: Assignment,
  type: Piece,
  written: Piece,
): Edit | undefined {
  const start = statement.targets[0]?.end ?? statement.start;
  if (!buffer.startsLine(statement.start) || !buffer.endsLine(statement.end)) return undefined;
  const comment = buffer.commentAfter(statement.end);
  const remark = comment && remarkOf(buffer, comment)?.text;
  const tail = remark && !isPragma(remark) ? `  ${remark}` : "";
  const indent = buffer.indent(start);
  const column = widthOf(buffer.text.slice(buffer.lineStart(start), start));
  const fits = (text: string, from = column) => from + widthOf(text) <= buffer.lineLength;
  const value = fits(`: ${type.text} = (`) ? written : unwrapped(buffer, statement, written);
  if (hasLineBreak(buffer.text.slice(statement.start, written.origin))) return undefined;
  if (hasLineBreak(value.text) && fits(`: ${type.text} = (`)) return undefined;
  if (fits(`: ${type.text} = ${value.text}${tail}`)) return undefined;
  const inner = indent + buffer.indentUnit;
  if (comment && remark && !tail) {
    // A `# type: ignore` must stay on the line of the value.
    if (statement.typeComment || !fits(`: ${type.text} = (`) || !fits(inner + value.text, 0))
      return undefined;
    const newline = buffer.newline(start);
    const rest = copy(buffer.text, statement.end, comment.end);
    return rest.text.includes(";")
      ? undefined
      : replace(
          { start, end: comment.end },
          ": ",
          type,
          ` = (${newline}${inner}`,
          value,
          rest,
          `${newline}${indent})`,
        );
  }

  const annotation = breakable(type);
  const right = breakable(value);
  const opening = value.text.slice(0, value.text.search(/[([{]/) + 1);
  let doc: Doc;
  if (!fits(`: ${type.text} = (`) || value.text === "()") {
    doc = [
      ": ",
      annotation.shape === "union" ? parenthesizedIfBroken(annotation.doc) : annotation.doc,
      " = ",
      right.doc,
    ];
  } else if (
    right.shape === "bracketed" &&
    isOnePiece(statement.value) &&
    fits(`: ${type.text} = ${opening}`)
  ) {
    doc = [": ", type, " = ", right.doc];
  } else if (statement.value?.kind !== "tuple" && fits(inner + value.text, 0)) {
    doc = [": ", type, " = ", parenthesizedIfBroken(value)];
  } else return undefined;
  const frame = {
    lineLength: buffer.lineLength,
    column,
    indent,
    indentUnit: buffer.indentUnit,
    newline: buffer.newline(start),
  };
  return replace({ start, end: statement.end }, layOut([doc, tail], frame).slice(0, -1));
}

/** Without the parentheses that a formatter added to give the value a line of its own. */
function unwrapped(buffer: TextBuffer, { value }: Assignment, written: Piece): Piece {
  if (!value || !hasLineBreak(written.text)) return written;
  const inner = copy(buffer.text, value.start, value.end);
  return written.text.replace(/^\(\s+|\s+\)$/g, "") === inner.text ? inner : written;
}

/** A display, call or subscript, which is broken inside its own brackets. */
function isOnePiece(value: Expr | undefined): boolean {
  return /^(call|subscript|list|set|dict|tuple|comprehension)$/.test(value?.kind ?? "");
}
