import type { Gatherer } from "../evidence/gather.ts";
import type { FunctionNode } from "../evidence/project-graph.ts";
import { Signal } from "../evidence/signals.ts";
import type { Tally } from "../infer/evidence.ts";
import { localised } from "../infer/localise.ts";
import { isInformative } from "../infer/needs.ts";
import { keyOf } from "../types/term.ts";
import { withoutNone } from "../types/transform.ts";

/** The types that parameters of each name have across the project. */
export class Namesakes {
  readonly #tallies = new Map<string, Signal<readonly Tally[]>>();

  /** Commonest first. */
  of(name: string): readonly Tally[] {
    return this.#signal(name).read();
  }

  /** Guesses are left out, or a guess would confirm itself. */
  count(nodes: readonly FunctionNode[], gatherer: Gatherer): void {
    const counts = new Map<string, Map<string, Tally>>();
    for (const node of nodes) {
      for (const [{ name, kind }, cell] of node.parameters) {
        const type = localised(withoutNone(cell.type), []);
        const isKnown = cell.declared || gatherer.sightings(node).seen(name).some(isInformative);
        if (!isKnown || !isInformative(type) || kind.endsWith("star")) continue;
        const tallies = counts.get(name) ?? new Map<string, Tally>();
        tallies.set(keyOf(type), { type, count: (tallies.get(keyOf(type))?.count ?? 0) + 1 });
        counts.set(name, tallies);
      }
    }
    for (const [name, tallies] of counts) {
      const ranked = [...tallies.values()].sort((one, other) => other.count - one.count);
      this.#signal(name).write(ranked, ranked.map(({ type }) => keyOf(type)).join());
    }
  }

  #signal(name: string): Signal<readonly Tally[]> {
    let signal = this.#tallies.get(name);
    if (!signal) {
      signal = new Signal<readonly Tally[]>([]);
      this.#tallies.set(name, signal);
    }
    return signal;
  }
}
