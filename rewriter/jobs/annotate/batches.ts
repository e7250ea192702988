/**
 * Divides a tree that is too large to hold in memory. The division depends on the files alone, so
 * the number of threads never changes the result.
 */
import { readFileSync, statSync } from "node:fs";
import type { Target } from "../../../project/targets.ts";
import { withoutProse } from "../../python/source/occurrences.ts";

/** About 90,000 lines. Up to here, every file is evidence for every other. */
const WHOLE_BYTES = 3 * 2 ** 20;
/** Those lines without docstrings, comments and indentation, which cost little memory. */
const WHOLE_CODE_BYTES = 1.5 * 2 ** 20;
const BATCH_BYTES = 2 ** 20;

function sizeOf({ file }: Target): number {
  try {
    return statSync(file).size;
  } catch {
    return 0;
  }
}

function isMostlyProse(targets: readonly Target[]): boolean {
  let code = 0;
  return targets.every((target) => {
    const size = sizeOf(target);
    if (size > WHOLE_BYTES) return false;
    try {
      if (size)
        code += withoutProse(readFileSync(target.file, "latin1")).replace(/\s+/g, " ").length;
    } catch {
      // It is reported when it is opened.
    }
    return code <= WHOLE_CODE_BYTES;
  });
}

/** Runs of about equal size. Targets come sorted by path, so a package mostly stays together. */
export function batchesOf(targets: readonly Target[]): Target[][] {
  const sizes = targets.map(sizeOf);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (total <= WHOLE_BYTES || isMostlyProse(targets)) return [[...targets]];
  const share = total / Math.ceil(total / BATCH_BYTES);
  const batches: Target[][] = [];
  let before = 0;
  targets.forEach((target, index) => {
    const number = Math.floor(before / share);
    batches[number] ??= [];
    batches[number].push(target);
    before += sizes[index] ?? 0;
  });
  return batches.filter((batch) => batch.length);
}
