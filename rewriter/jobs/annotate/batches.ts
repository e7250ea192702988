/**
 * Divides a tree that is too large to hold in memory. The division depends on the files alone, so
 * the number of threads never changes the result.
 */
import { statSync } from "node:fs";
import type { Target } from "../../../project/targets.ts";

/** About 90,000 lines. Up to here, every file is evidence for every other. */
const WHOLE_BYTES = 3 * 2 ** 20;
const BATCH_BYTES = 2 ** 20;

function sizeOf({ file }: Target): number {
  try {
    return statSync(file).size;
  } catch {
    return 0;
  }
}

/** Runs of about equal size. Targets come sorted by path, so a package mostly stays together. */
export function batchesOf(targets: readonly Target[]): Target[][] {
  const sizes = targets.map(sizeOf);
  const total = sizes.reduce((sum, size) => sum + size, 0);
  if (total <= WHOLE_BYTES) return [[...targets]];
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
