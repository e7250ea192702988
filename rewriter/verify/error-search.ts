/** The search for the cheapest way to end one error: mend, withhold a suspect, and last, bisect. */
import { culpritsAmong, type Search } from "./bisection.ts";
import type { Blame } from "./blame.ts";
import type { RepairContext } from "./context.ts";
import { slotsNear, type Unit } from "./probes.ts";
import type { Problem } from "./problems.ts";
import { isRetyping, keyOfRemedy, type Remedy, withholding } from "./remedies.ts";
import { type Changes, isWritten, type SlotState } from "./selection.ts";

export interface Attempt extends Remedy {
  /** Set while it only asks where the cause lies: these units are withheld for one round. */
  readonly probe?: readonly Unit[];
  /** The slots among which a bisection looks. Nobody else may change them meanwhile. */
  readonly field?: ReadonlySet<SlotState>;
  /** It reaches beyond the suspects, and would hide other errors. */
  readonly isSweeping?: boolean;
}

/** What the other errors of a round mean for this one. */
export interface RoundState {
  readonly pending: Changes;
  /** How many errors suspect each slot. */
  readonly votes: ReadonlyMap<SlotState, number>;
  /** Nothing is tried that may need another round to make up for it. */
  readonly isPastRoundBudget: boolean;
}

const MOST_RETYPINGS = 3;
const MOST_SINGLES = 2;
/** From then on, any small set that ends the error is taken as it is. */
const MOST_ATTEMPTS = 8;
const MOST_SUSPECTS = 12;
/** Errors that no one slot causes, unless they lie in its own text. */
const WHOLE_SIGNATURE = /^(untypable|redefinition|override)$/;

export class ErrorSearch {
  problem: Problem;
  readonly #context: RepairContext;
  readonly #failed = new Set<string>();
  #retypings = 0;
  #singles = 0;
  #attempts = 0;
  /** A retyping that ended the error, with further ones for the errors that it raised. */
  #extended: Attempt | undefined;
  #bisection: { search: Search<Unit>; attempt: Attempt } | undefined;

  constructor(problem: Problem, context: RepairContext) {
    this.problem = problem;
    this.#context = context;
  }

  /** Whether a suspect has been withheld in vain, so that the cause is in doubt. */
  get hasMissed(): boolean {
    return this.#singles > 0;
  }

  next(blame: Blame, { pending, votes, isPastRoundBudget }: RoundState): Attempt | undefined {
    if (this.#bisection) return this.#bisection.attempt;
    if (this.#extended && !isPastRoundBudget) return this.#extended;
    const isNew = (remedy: Remedy) => remedy.changes.size && !this.#failed.has(keyOfRemedy(remedy));
    const { remedies, blamer } = this.#context;
    const { hint, within } = this.problem;
    const needsWholeSignature =
      blame.enclosingSignatures[0]?.some(isWritten) &&
      WHOLE_SIGNATURE.test(hint.kind) &&
      !within.length;
    const nextProbe = () => {
      for (const probe of this.#probes(blame)) if (isNew(probe)) return probe;
      return undefined;
    };
    if (isPastRoundBudget || needsWholeSignature) return nextProbe();
    if (this.#retypings < MOST_RETYPINGS) {
      const retyping = remedies.retypings(this.problem, blame, pending).find(isNew);
      if (retyping) return retyping;
    }

    const { sinks, sources, enclosingSignatures } = blame;
    const [first, second] = [...sinks, ...sources].filter((each) => each.chosen && !each.isSpare);
    // Between a value's two ends, the one that more errors share goes first.
    const isEnd = first && second && sinks.includes(first);
    const prefersSecond = isEnd && (votes.get(second) ?? 0) > (votes.get(first) ?? 0);
    const singles = (prefersSecond ? [second, first] : [first, second]).flatMap((state) =>
      state && this.#singles < MOST_SINGLES
        ? withholding(sinks.includes(state) ? [state] : blamer.withInherited(state))
        : [],
    );
    // `Any` on the way to an error hides it, and is worth that only where several slots would go.
    const savesSeveral = (enclosingSignatures[0]?.filter(isWritten).length ?? 0) > 1;
    const spares = sources.filter(({ isSpare }) => isSpare && savesSeveral);
    const declared = sources.filter(isWritten).slice(0, 1);
    const ladder = [
      ...remedies.anyVariables([...sinks, ...declared]),
      ...singles,
      ...remedies.anyVariables(spares.slice(0, 1)),
    ];
    return ladder.find(isNew) ?? nextProbe();
  }

  /** The retyping ended the error but raised others, which `extension` may end in turn. */
  raisedErrors(attempt: Attempt, extension: Changes | undefined): void {
    this.#fail(attempt);
    if (extension && this.#retypings < MOST_RETYPINGS)
      this.#extended = { ...attempt, changes: new Map([...attempt.changes, ...extension]) };
  }

  /** Gives true where the attempt is the answer. */
  learn(attempt: Attempt, isGone: boolean, isPastRoundBudget: boolean): boolean {
    const { probe } = attempt;
    const isLeast = probe?.length === 1 && !this.#bisection;
    const isLate = ++this.#attempts >= MOST_ATTEMPTS || isPastRoundBudget;
    const isGoodEnough = isLeast || (isLate && attempt.changes.size <= MOST_SUSPECTS);
    if (!probe || (isGone ? isGoodEnough : !this.#bisection)) {
      this.#bisection = undefined;
      this.#extended = undefined;
      if (!isGone) this.#fail(attempt);
      return isGone;
    }
    const search = this.#bisection?.search ?? culpritsAmong(probe);
    const { done, value } = search.next(isGone);
    const next = withholding(value.flat());
    if (done && isGone && keyOfRemedy(next) === keyOfRemedy(attempt)) {
      this.#bisection = undefined;
      return true;
    }
    const isSweeping = attempt.isSweeping && !done;
    const field = attempt.field ?? new Set(probe.flat());
    this.#bisection = {
      search,
      attempt: { ...next, probe: done ? undefined : value, field, isSweeping },
    };
    return false;
  }

  #fail(attempt: Attempt): void {
    this.#extended = undefined;
    this.#failed.add(keyOfRemedy(attempt));
    if (isRetyping(attempt)) this.#retypings++;
    if (attempt.kind === "withholding") this.#singles++;
  }

  /** Ever larger sets, each with the likeliest causes first. */
  *#probes({ sinks, sources, enclosingSignatures }: Blame): Generator<Attempt> {
    const suspects = [...sinks, ...sources].filter(isWritten).slice(0, MOST_SUSPECTS);
    const signatures = enclosingSignatures
      .map((unit) => unit.filter(isWritten))
      .filter((unit) => unit.length);
    const near = [...suspects.map((state): Unit => [state]), ...signatures];
    const probe = (units: readonly Unit[], isSweeping = false): Attempt => ({
      ...withholding(units.flat()),
      probe: units,
      isSweeping,
    });
    yield probe(signatures.slice(0, 1));
    yield probe(near);
    const { named, local, remote } = slotsNear(
      this.#context.selection,
      this.problem,
      suspects,
      sources,
    );
    yield probe([...near, ...named]);
    yield probe([...near, ...named, ...local], true);
    yield probe([...near, ...named, ...local, ...remote], true);
  }
}
