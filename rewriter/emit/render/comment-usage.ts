/** Tells a project that is typed in comments from one that has a few left over. */

/** At least a quarter of the functions have a type comment, and far fewer an inline result. */
export function areMostlyCommented(texts: readonly string[]): boolean {
  const count = (pattern: RegExp) =>
    texts.reduce((sum, text) => sum + (text.match(pattern)?.length ?? 0), 0);
  const comments = count(/# *type: *\(/g);
  return (
    comments * 4 >= count(/^[ \t]*(async )?def /gm) && comments >= 4 * count(/^[^#\n]*\) *->.*:/gm)
  );
}
