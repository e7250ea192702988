import { closest, distance } from "fastest-levenshtein";

/** A next step that names the known word nearest to a mistyped one, if any is near. */
export function didYouMean(word: string, known: readonly string[]): string | undefined {
  if (known.length === 0) return undefined;
  const nearest = closest(word, known);
  const isNear = distance(word, nearest) <= Math.max(2, word.length / 3);
  return isNear ? `Did you mean \`${nearest}\`?` : undefined;
}
