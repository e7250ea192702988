/** Adding a type to a line's comment, or taking it out, while the rest of the comment stays. */
import type { Span } from "../../python/source/syntax.ts";
import { copy, type Edit, insert, type Piece, replace } from "./edits.ts";
import type { Page } from "./page.ts";

const TYPE_COMMENT = /^#\s*type:(?!\s*ignore\b)(?:"[^"]*"|'[^']*'|[^#])*/;

/** The length of the `# type: ...` at the start of a comment, up to any remark after it. */
export function typeLength(comment: string): number {
  return TYPE_COMMENT.exec(comment)?.[0].length ?? 0;
}

/** What a comment says besides a type. */
export function remarkOf(page: Page, { start }: Span): Piece | undefined {
  const end = page.lineEnd(start);
  const from = start + typeLength(page.text.slice(start, end));
  return from < end ? copy(page.text, from, end) : undefined;
}

/** Puts the type first in the comment that follows an offset, in place of any that is there. */
export function putTypeComment(page: Page, offset: number, type: readonly Piece[]): Edit {
  const comment = page.commentAfter(offset);
  if (!comment) {
    const end = page.lineEnd(offset);
    return insert(offset + page.text.slice(offset, end).trimEnd().length, "  # type: ", type);
  }
  const old = page
    .slice(comment)
    .slice(0, typeLength(page.slice(comment)))
    .trimEnd();
  return replace(
    { start: comment.start, end: comment.start + old.length },
    "# type: ",
    type,
    old ? "" : "  ",
  );
}

/** Takes the whole line where nothing else is on it. */
export function removeTypeComment(page: Page, comment: Span): Edit {
  const { start } = comment;
  const remark = remarkOf(page, comment);
  if (remark) return replace({ start, end: remark.origin ?? start });
  const lineStart = page.lineStart(start);
  if (page.startsLine(start)) return replace({ start: lineStart, end: page.nextLineStart(start) });
  return replace({
    start: lineStart + page.text.slice(lineStart, start).trimEnd().length,
    end: page.lineEnd(start),
  });
}
