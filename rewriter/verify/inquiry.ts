/** The search for the cheapest way to end one error: mend, withhold a suspect, and last, bisect. */
import { culpritsAmong, type Search } from "./bisection.ts";
import type { Blame } from "./blame/blame.ts";
import type { Problem } from "./problems.ts";
import { keyOfRemedy, type Remedies, type Remedy, withholding } from "./remedies.ts";
import type { Changes, Selection, SlotState } from "./selection.ts";

/** Slots that are withheld together. */
type Unit = readonly SlotState[];

export interface Attempt extends Remedy {
  /** Set while it only asks where the cause lies: these units are withheld for one round. */
  readonly probe?: readonly Unit[];
  /** It reaches beyond the suspects, and would hide other errors. */
  readonly isSweeping?: boolean;
}

const MOST_MENDINGS = 3;
const MOST_SINGLES = 2;
const MOST_SUSPECTS = 12;

function isHeld(state: SlotState): boolean {
  return state.chosen !== undefined && !state.isSpare;
}

export class Inquiry {
  problem: Problem;
  readonly #selection: Selection;
  readonly #remedies: Remedies;
  readonly #failed = new Map<string, Remedy["kind"]>();
  #singles = 0;
  #bisection: { search: Search<Unit>; attempt: Attempt } | undefined;

  constructor(problem: Problem, selection: Selection, remedies: Remedies) {
    this.problem = problem;
    this.#selection = selection;
    this.#remedies = remedies;
  }

  get isBisecting(): boolean {
    return this.#bisection !== undefined;
  }

  /**
   * `votes` counts the errors that suspect each slot. In a hurry, nothing is tried that may need
   * another round to make up for it.
   */
  next(
    blame: Blame,
    pending: Changes,
    votes: ReadonlyMap<SlotState, number>,
    isHurried: boolean,
  ): Attempt | undefined {
    if (this.#bisection) return this.#bisection.attempt;
    const isNew = (remedy: Remedy) => remedy.changes.size && !this.#failed.has(keyOfRemedy(remedy));
    const mended = [...this.#failed.values()].filter((kind) => /candidate|widening/.test(kind));
    if (!isHurried && mended.length < MOST_MENDINGS) {
      const mending = this.#remedies.mendings(this.problem, blame, pending).find(isNew);
      if (mending) return mending;
    }

    const suspects = [...blame.sinks, ...blame.sources];
    const nearest = suspects.filter(isHeld).slice(0, MOST_SINGLES);
    const singles = nearest
      .sort((one, other) => (votes.get(other) ?? 0) - (votes.get(one) ?? 0))
      .map((state) => withholding([state]));
    const declared = blame.sources.filter(({ chosen }) => chosen).slice(0, 1);
    const ladder = [
      ...this.#remedies.anyVariables([...blame.sinks, ...declared]),
      ...(this.#singles < MOST_SINGLES ? singles : []),
      ...this.#remedies.anyVariables(blame.sources.filter(({ isSpare }) => isSpare).slice(0, 1)),
    ];
    const simple = isHurried ? undefined : ladder.find(isNew);
    return simple ?? this.#probes(blame).find(isNew);
  }

  /** Gives true where the attempt is the answer. */
  learn(attempt: Attempt, isGone: boolean, isHurried: boolean): boolean {
    if (
      !attempt.probe ||
      (isGone && (isHurried || (attempt.probe.length === 1 && !this.#bisection)))
    ) {
      if (!isGone) this.#fail(attempt);
      this.#bisection = undefined;
      return isGone;
    }
    if (!this.#bisection && !isGone) {
      this.#fail(attempt);
      return false;
    }
    const search = this.#bisection?.search ?? culpritsAmong(attempt.probe);
    const { done, value } = search.next(isGone);
    const next = withholding(value.flat());
    if (done && isGone && keyOfRemedy(next) === keyOfRemedy(withholding(attempt.probe.flat()))) {
      this.#bisection = undefined;
      return true;
    }
    const isSweeping = attempt.isSweeping && !done;
    this.#bisection = { search, attempt: { ...next, probe: done ? undefined : value, isSweeping } };
    return false;
  }

  #fail(attempt: Attempt): void {
    this.#failed.set(keyOfRemedy(attempt), attempt.kind);
    if (attempt.kind === "withholding") this.#singles++;
  }

  /** Ever larger sets, each with the likeliest causes first. */
  #probes({ sinks, sources, gates }: Blame): Attempt[] {
    const selection = this.#selection;
    const { module, start } = this.problem;
    const alone = (states: readonly SlotState[]) => states.map((state): Unit => [state]);
    const isWritten = ({ chosen }: SlotState) => chosen !== undefined;
    const suspects = [...sinks, ...sources].filter(isWritten).slice(0, MOST_SUSPECTS);
    const signatures = gates
      .map((def) => selection.signature(def).filter(isWritten))
      .filter((unit) => unit.length);
    const distance = ({ proposal: { slot } }: SlotState) =>
      Math.abs((slot.kind === "variable" ? slot.statement : slot.function).start - start);
    const others = (states: readonly SlotState[]) =>
      states.filter((state) => isWritten(state) && !suspects.includes(state));
    const local = others(module ? selection.in(module) : []).sort(
      (a, b) => distance(a) - distance(b),
    );
    const remote = others(selection.all()).filter(({ plan }) => plan.module !== module);
    const near = [...alone(suspects), ...signatures];
    const probe = (units: readonly Unit[], isSweeping = false): Attempt => ({
      ...withholding(units.flat()),
      probe: units,
      isSweeping,
    });
    return [
      probe(signatures.slice(0, 1)),
      probe(near),
      probe([...near, ...alone(local)], true),
      probe([...near, ...alone(local), ...alone(remote)], true),
    ];
  }
}
