/** Adding a type to a line's comment, or taking it out, while the rest of the comment stays. */
import type { Span } from "../../python/source/syntax.ts";
import { copy, type Edit, insert, type Piece, replace } from "./edits.ts";
import type { TextBuffer } from "./text-buffer.ts";

const TYPE_COMMENT = /^#\s*type:(?!\s*ignore\b)(?:"[^"]*"|'[^']*'|[^#])*/;

/** The length of the `# type: ...` at the start of a comment, up to any remark after it. */
export function typeLength(comment: string): number {
  return TYPE_COMMENT.exec(comment)?.[0].length ?? 0;
}

/** What a comment says besides a type. */
export function remarkOf(buffer: TextBuffer, { start }: Span): Piece | undefined {
  const end = buffer.lineEnd(start);
  const from = start + typeLength(buffer.text.slice(start, end));
  return from < end ? copy(buffer.text, from, end) : undefined;
}

/** Puts the type first in the comment that follows an offset, in place of any that is there. */
export function putTypeComment(buffer: TextBuffer, offset: number, type: readonly Piece[]): Edit {
  const comment = buffer.commentAfter(offset);
  if (!comment) {
    const end = buffer.lineEnd(offset);
    return insert(offset + buffer.text.slice(offset, end).trimEnd().length, "  # type: ", type);
  }
  const old = buffer
    .slice(comment)
    .slice(0, typeLength(buffer.slice(comment)))
    .trimEnd();
  return replace(
    { start: comment.start, end: comment.start + old.length },
    "# type: ",
    type,
    old ? "" : "  ",
  );
}

/** Takes the whole line where nothing else is on it. */
export function removeTypeComment(buffer: TextBuffer, comment: Span): Edit {
  const { start } = comment;
  const remark = remarkOf(buffer, comment);
  if (remark) return replace({ start, end: remark.origin ?? start });
  const lineStart = buffer.lineStart(start);
  if (buffer.startsLine(start))
    return replace({ start: lineStart, end: buffer.nextLineStart(start) });
  return replace({
    start: lineStart + buffer.text.slice(lineStart, start).trimEnd().length,
    end: buffer.lineEnd(start),
  });
}
