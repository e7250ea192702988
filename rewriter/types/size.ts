/** Keeps terms small. A body that feeds a value back into itself would double its type at each step. */
import { ANY, builtin, type Term, union } from "./term.ts";
import { mapParts, partsOf } from "./transform.ts";

/** In names. Far more than anyone would write. */
export const LARGEST_TERM = 200;
const DEEPEST = 4;

/** Stops counting past `limit`: parts are shared, so a term of few objects can be vast. */
export function sizeOf(term: Term, limit = LARGEST_TERM): number {
  let size = term.kind === "union" ? 0 : 1;
  for (const part of partsOf(term)) {
    if (size > limit) break;
    size += sizeOf(part, limit - size);
  }
  return size;
}

/** With `Any` below `depth`, and without the length of a tuple that is too large. */
function truncated(term: Term, depth: number): Term {
  if (depth === 0) return ANY;
  if (term.kind === "union") return mapParts(term, (member) => truncated(member, depth));
  const shallow = mapParts(term, (part) => truncated(part, depth - 1));
  const isLong = shallow.kind === "tuple" && sizeOf(shallow) > LARGEST_TERM;
  return isLong ? builtin("tuple", union(shallow.items)) : shallow;
}

/** The term itself, or a wider one that is no larger than `LARGEST_TERM`. */
export function bounded(term: Term): Term {
  let result = term;
  for (let depth = DEEPEST; sizeOf(result) > LARGEST_TERM; depth--)
    result = truncated(result, depth);
  return result;
}
