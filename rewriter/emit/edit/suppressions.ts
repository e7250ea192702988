/** Adds `# type: ignore[codes]` comments to text that has its annotations already. */
import type { Span } from "../../python/source/syntax.ts";
import { type Edit, insert, replace } from "./edits.ts";
import type { Suppression } from "./rewrite.ts";
import { typeLength } from "./type-comments.ts";

/** Strings and continued lines are passed over, since no comment can stand inside them. */
const TOKENS =
  /("""|''')(?:\\[\s\S]|(?!\1)[^\\])*\1|(["'])(?:\\\r\n|\\[\s\S]|(?!\2)[^\\\r\n])*\2|\\(?:\r\n?|\n)|(#[^\r\n]*)?(\r\n?|\n|$)/g;

/** For each line that can take a comment, the one that it has, or an empty span at its end. */
function commentPlaces(text: string): Span[] {
  return [...text.matchAll(TOKENS)].flatMap(({ 3: comment = "", 4: lineEnd, index }) =>
    lineEnd === undefined ? [] : { start: index, end: index + comment.length },
  );
}

/** The offsets of the suppressions are in this text. */
export function suppressionEdits(text: string, suppressions: readonly Suppression[]): Edit[] {
  const places = commentPlaces(text);
  const codesByPlace = new Map<Span, string[][]>();
  for (const { offset, codes } of suppressions) {
    const place = places.find(({ end }) => end >= offset);
    if (place) codesByPlace.set(place, [...(codesByPlace.get(place) ?? []), [...codes]]);
  }
  return [...codesByPlace].flatMap(([place, lists]) => {
    const codes = lists.some((list) => !list.length) ? [] : lists.flat();
    return suppress(text, place, codes) ?? [];
  });
}

function suppress(text: string, { start, end }: Span, codes: readonly string[]): Edit | undefined {
  const directive = (all: readonly string[]) =>
    `# type: ignore${all.length ? `[${[...new Set(all)].sort().join(", ")}]` : ""}`;
  // Checkers see the directive only at the start of a comment, or straight after a type.
  const at = start + typeLength(text.slice(start, end));
  const old = /^#\s*type:\s*ignore\b(?:\s*\[([^\]]*)\])?/.exec(text.slice(at, end));
  if (!old)
    return at < end ? insert(at, `${directive(codes)}  `) : insert(end, `  ${directive(codes)}`);
  const listed = old[1]?.split(",").map((code) => code.trim());
  if (!listed || (codes.length && codes.every((code) => listed.includes(code)))) return undefined;
  return replace(
    { start: at, end: at + old[0].length },
    directive(codes.length ? [...listed, ...codes] : []),
  );
}
