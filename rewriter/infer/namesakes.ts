import { type Dependencies, Signal } from "../flow/dependencies.ts";
import type { FunctionInfo } from "../flow/graph.ts";
import { localised } from "../types/localise.ts";
import { keyOf } from "../types/term.ts";
import { withoutNone } from "../types/transform.ts";
import type { TypeCount } from "./evidence.ts";
import type { EvidenceGatherer } from "./gather.ts";
import { isInformative } from "./rules/requirements.ts";

/** The types that parameters of each name have across the project. */
export class Namesakes {
  readonly #typeCounts = new Map<string, Signal<readonly TypeCount[]>>();

  readonly #dependencies: Dependencies;

  constructor(dependencies: Dependencies) {
    this.#dependencies = dependencies;
  }

  /** Commonest first. */
  of(name: string): readonly TypeCount[] {
    return this.#signal(name).read();
  }

  /** Guesses are left out, or a guess would confirm itself. */
  count(functions: readonly FunctionInfo[], gatherer: EvidenceGatherer): void {
    const counts = new Map<string, Map<string, TypeCount>>();
    for (const fn of functions) {
      for (const [{ name, kind }, node] of fn.parameters) {
        const type = localised(withoutNone(node.type), []);
        const isKnown =
          node.declared || gatherer.pools.recordedCalls(fn).seen(name).some(isInformative);
        if (!isKnown || !isInformative(type) || kind.endsWith("star")) continue;
        const typeCounts = counts.get(name) ?? new Map<string, TypeCount>();
        typeCounts.set(keyOf(type), { type, count: (typeCounts.get(keyOf(type))?.count ?? 0) + 1 });
        counts.set(name, typeCounts);
      }
    }
    for (const [name, typeCounts] of counts) {
      const ranked = [...typeCounts.values()].sort((one, other) => other.count - one.count);
      this.#signal(name).write(ranked, ranked.map(({ type }) => keyOf(type)).join());
    }
  }

  #signal(name: string): Signal<readonly TypeCount[]> {
    let signal = this.#typeCounts.get(name);
    if (!signal) {
      signal = new Signal<readonly TypeCount[]>(this.#dependencies, []);
      this.#typeCounts.set(name, signal);
    }
    return signal;
  }
}
