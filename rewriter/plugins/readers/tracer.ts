/**
 * Follows a function, class or module through the source of the project and of its libraries, to
 * the code that reads its annotations, and then follows what was read.
 *
 * A function that goes where the tracer cannot follow counts as unread. A signature or an
 * annotation that does counts as acted on. Only uses that are known to be harmless, such as a
 * parameter's name or default, leave a function free.
 */

import { cached } from "../../python/memoize.ts";
import type { Occurrence } from "../../python/source/occurrences.ts";
import { step } from "./expression-steps.ts";
import { type Escape, Search, type SearchContext } from "./search.ts";
import type { Use } from "./tracked.ts";

const STRENGTH = ["none", "reads", "acts", "forbids"];

export function strongest(uses: readonly (Use | undefined)[]): Use | undefined {
  const strength = (use?: Use) =>
    use ? STRENGTH.indexOf(use.effect) - (use.ignoresComments ? 0.5 : 0) : -1;
  return uses.reduce((best, use) => (strength(use) > strength(best) ? use : best), undefined);
}

/** How many attributes, globals and results one trace goes through. */
const MOST_ESCAPES = 200;

export class Trace {
  readonly #uses = new Map<string, Use | undefined>();
  readonly #accesses = new Map<string, Occurrence[]>();

  constructor(searches: Iterable<Search>) {
    for (const { uses, accesses } of searches) {
      for (const [member, use] of uses)
        this.#uses.set(member, strongest([this.#uses.get(member), use]));
      for (const [name, at] of accesses) cached(this.#accesses, name, () => []).push(at);
    }
  }

  of(member: string): Use | undefined {
    return this.#uses.get(member);
  }

  /** For a function of the traced class or module, by its name or a prefix of it. */
  ofFunction(name: string): Use | undefined {
    const fits = (member: string) =>
      member === name || (member.endsWith("*") && name.startsWith(member.slice(0, -1)));
    return strongest([...this.#uses].map(([member, use]) => (fits(member) ? use : undefined)));
  }

  accessesOf(name: string): readonly Occurrence[] {
    return this.#accesses.get(name) ?? [];
  }
}

export class Tracer {
  readonly context: SearchContext;
  readonly #escapes = new Map<string, Search>();

  constructor(context: SearchContext) {
    this.context = context;
  }

  trace(start: Escape["start"]): Trace {
    const searches = new Set([this.#search(start)]);
    for (const { escapes } of searches) {
      for (const { key, start } of escapes) {
        if (searches.size < MOST_ESCAPES)
          searches.add(cached(this.#escapes, key, () => this.#search(start)));
      }
    }
    return new Trace(searches);
  }

  #search(start: Escape["start"]): Search {
    const search = new Search(this.context);
    start(search);
    return search.run(step);
  }
}
