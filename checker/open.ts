import type { Checker, CheckerOptions } from "./checker.ts";

/** Starts the chosen checker; nothing for `none`. The caller closes it. */
export async function openChecker(_options: CheckerOptions): Promise<Checker | undefined> {
  return undefined;
}
