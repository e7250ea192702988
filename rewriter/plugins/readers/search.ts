/** The work list of one search: it follows values through locals and into calls, and back out. */

import type { ReaderFrame } from "../../../collector/observations.ts";
import { cached } from "../../python/memoize.ts";
import type { Occurrence, Position } from "../../python/source/occurrences.ts";
import type { Span } from "../../python/source/syntax.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import type { UseContext } from "../interface.ts";
import type { CalleeResolver } from "./callees.ts";
import type { Loads } from "./loads.ts";
import type { Sources } from "./sources.ts";
import { keyOf, showsAnnotations, type Tracked, type Use } from "./tracked.ts";

export interface SearchContext {
  readonly symbols: Symbols;
  readonly sources: Sources;
  readonly loads: Loads;
  readonly callees: CalleeResolver;
  namesOf(at: Occurrence): readonly string[];
  spellingsOf(frame: ReaderFrame): readonly string[];
  /** What a plugin says that a callee with these names does. */
  ask(names: readonly string[], how: UseContext["how"]): Use | undefined;
}

/** A call that the search has entered, or that was recorded. */
export interface Frame {
  readonly code?: Span;
  readonly depth: number;
  readonly callers: ((value: Tracked) => void)[];
  readonly returned: Map<string, Tracked>;
  readonly recorded?: readonly ReaderFrame[];
}

export function newFrame(code?: Span, depth = 0): Frame {
  return { code, depth, callers: [], returned: new Map() };
}

export interface State {
  readonly at: Occurrence;
  readonly value: Tracked;
  readonly frame: Frame;
}

/** A value that outlives its call, as in an attribute. Its search is made once and shared. */
export interface Escape {
  readonly key: string;
  start(search: Search): void;
}

/** A place where a function of the traced class or module is taken by name. */
export type MemberAccess = readonly [name: string, at: Occurrence];

const MOST_STEPS = 3000;
const MOST_LAYERS = 4;

export class Search {
  readonly context: SearchContext;
  readonly uses: (readonly [member: string, use: Use])[] = [];
  readonly escapes: Escape[] = [];
  readonly accesses: MemberAccess[] = [];
  readonly #top = newFrame();
  readonly #frames = new Map<Span, Frame>();
  readonly #seen = new Map<Span, Set<string>>();
  readonly #states: State[] = [];
  readonly #settled = new Set<string>();

  constructor(context: SearchContext) {
    this.context = context;
  }

  /** The expression has this value. */
  flow(at: Occurrence, value: Tracked | undefined, frame = this.#top): void {
    if (!value) return;
    const isTooFar = value.layers.length > MOST_LAYERS || this.#states.length > MOST_STEPS;
    if (isTooFar) this.use(value);
    else if (this.isNew(at.expr, `${keyOf(value)} ${frame.code?.start}`))
      this.#states.push({ at, value, frame });
  }

  flowAll(loads: readonly Occurrence[], value: Tracked, frame = this.#top): void {
    for (const load of loads) this.flow(load, value, frame);
  }

  isNew(node: Span, key: string): boolean {
    const seen = cached(this.#seen, node, () => new Set<string>());
    return seen.size < seen.add(key).size;
  }

  /** The value is put to a use that is not known to be harmless. */
  use(value: Tracked): void {
    if (value.use && showsAnnotations(value)) this.note(value.member, value.use);
  }

  note(member: string, use: Use): void {
    this.uses.push([member, use]);
    if (use.effect === "acts") this.#settled.add(member);
  }

  escape(key: string, value: Tracked, start: Escape["start"]): void {
    // Instances are everywhere, and following them further would reach the whole program.
    if (value.kind === "instance") return;
    if (value.layers.length > MOST_LAYERS) this.use(value);
    else this.escapes.push({ key: `${key} ${keyOf(value)}`, start });
  }

  /** The frame for a call of `code`. What it returns goes to `onReturn`. */
  enter(code: Span, caller: Frame, onReturn: (value: Tracked) => void): Frame {
    const frame = cached(this.#frames, code, () => newFrame(code, caller.depth + 1));
    frame.callers.push(onReturn);
    for (const value of frame.returned.values()) onReturn(value);
    return frame;
  }

  leave(frame: Frame, value: Tracked): void {
    if (frame.returned.has(keyOf(value))) return;
    frame.returned.set(keyOf(value), value);
    for (const onReturn of frame.callers) onReturn(value);
  }

  run(step: (search: Search, state: State) => void): this {
    for (const state of this.#states) {
      if (state.value.kind === "class" || !this.#settled.has(state.value.member)) step(this, state);
    }
    this.#states.length = 0;
    this.#seen.clear();
    this.#frames.clear();
    return this;
  }
}

/** `shop.cart.Cart.add`, for the function or class that holds the place. */
export function placeName({ module, scopes }: Pick<Position, "module" | "scopes">): string {
  return [module.name, scopes.at(-1)?.qualname].filter(Boolean).join(".");
}
