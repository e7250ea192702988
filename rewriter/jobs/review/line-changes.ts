import { diffArrays } from "diff";

/** Old lines `[oldStart, oldEnd)` became new lines `[newStart, newEnd)`, counted from 0. */
export interface LineChange {
  readonly oldStart: number;
  readonly oldEnd: number;
  readonly newStart: number;
  readonly newEnd: number;
}

/** The positions of the lines that the other side has too. */
function sharedLines(lines: readonly string[], others: readonly string[]): number[] {
  const known = new Set(others);
  return [...lines.keys()].filter((index) => known.has(lines[index] ?? ""));
}

export function lineChanges(before: readonly string[], after: readonly string[]): LineChange[] {
  // The search is quadratic in the number of differences, and most rewritten lines are new to
  // the file. Leaving those out first, as GNU diff does, leaves it next to nothing to find.
  const oldShared = sharedLines(before, after);
  const newShared = sharedLines(after, before);
  const runs = diffArrays(
    oldShared.map((index) => before[index]),
    newShared.map((index) => after[index]),
  );

  const changes: LineChange[] = [];
  let [oldStart, newStart, oldCursor, newCursor] = [0, 0, 0, 0];
  const keep = (oldEnd = before.length, newEnd = after.length) => {
    if (oldEnd > oldStart || newEnd > newStart)
      changes.push({ oldStart, oldEnd, newStart, newEnd });
    [oldStart, newStart] = [oldEnd + 1, newEnd + 1];
  };
  for (const { added, removed, count } of runs) {
    if (added) newCursor += count;
    else if (removed) oldCursor += count;
    else for (let i = 0; i < count; i++) keep(oldShared[oldCursor++], newShared[newCursor++]);
  }
  keep();
  return changes;
}
