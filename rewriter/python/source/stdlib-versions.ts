/** In which versions of Python 3 each standard module exists, as typeshed lists them. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { typeshedFolder } from "../../../project/installation.ts";
import { lineageOf } from "../imports/module-names.ts";
import { lazy } from "../memoize.ts";

/** Minor versions; `last` is absent for a module that is still there. */
export interface Lifetime {
  readonly first: number;
  readonly last?: number;
}

const listing = lazy(() => readFileSync(join(typeshedFolder(), "stdlib", "VERSIONS"), "utf8"));

/** A submodule that is not listed lives as long as its package. */
export function lifetimeOf(module: string): Lifetime | undefined {
  const starts = lineageOf(module).map((name) => listing().indexOf(`\n${name}: `));
  const at = starts.findLast((start) => start >= 0);
  if (at === undefined) return undefined;
  const [, first, last] = /: 3\.(\d+)-(?:3\.(\d+))?/.exec(listing().slice(at, at + 100)) ?? [];
  return { first: Number(first), last: last ? Number(last) : undefined };
}
