/** Yields sets to withhold, and is told after each whether the error has gone. */
export type Search<Unit> = Generator<readonly Unit[], readonly Unit[], boolean>;

/**
 * Given that withholding all of `units` ends an error, finds a part of them that does so and from
 * which none can be spared. Earlier units are preferred. One culprit among n takes log2(n) + 1 steps.
 */
export function* culpritsAmong<Unit>(units: readonly Unit[]): Search<Unit> {
  const needed: Unit[] = [];
  let rest = units;
  while (rest.length) {
    let [tooFew, enough] = [0, rest.length];
    while (enough - tooFew > 1) {
      const middle = (tooFew + enough) >> 1;
      if (yield [...needed, ...rest.slice(0, middle)]) enough = middle;
      else tooFew = middle;
    }
    needed.push(...rest.slice(enough - 1, enough));
    rest = rest.slice(0, enough - 1);
    if (rest.length && (yield [...needed])) break;
  }
  return needed;
}
