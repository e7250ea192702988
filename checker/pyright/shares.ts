/** Divides a check between two servers, since one uses a single core. */

import { availableParallelism, totalmem } from "node:os";

/** In characters other than spaces. Below this, the second server costs as much in warming up as it saves. */
const WORTH_STARTING = 750_000;
/** Each server may take a gigabyte. */
const LEAST_MEMORY = 5 * 2 ** 30;

export function hasRoomForTwo(): boolean {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return availableParallelism() > 1 && memory >= LEAST_MEMORY;
}

/** One share or two of about equal size, each sorted. They depend on the texts, and never on timing. */
export function sharesOf(texts: ReadonlyMap<string, string>, isSecondWarm: boolean): string[][] {
  const sizes = [...texts]
    .map(([file, text]) => ({ file, size: text.replace(/\s+/g, "").length }))
    .sort((one, other) => other.size - one.size || (one.file < other.file ? -1 : 1));
  const total = sizes.reduce((sum, { size }) => sum + size, 0);
  const isDivided = isSecondWarm || total >= WORTH_STARTING;
  const [first, second]: [string[], string[]] = [[], []];
  let lead = 0;
  for (const { file, size } of sizes) {
    const isSecond = isDivided && lead > 0;
    (isSecond ? second : first).push(file);
    lead += isSecond ? -size : size;
  }
  return [first.sort(), second.sort()].filter(({ length }) => length);
}
