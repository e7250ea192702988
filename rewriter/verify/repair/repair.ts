/**
 * The repair loop. Every new error has a search of its own, which claims some slots, and all
 * searches take one step in each round. An error that stays claims more: a better type, then one
 * suspect, then all that reach it in the flow graph. One that has gone gives back what proves
 * innocent. Claims only grow once the rounds for that are used up, so the loop ends: with a check
 * of the whole, final text that shows nothing new, or when the time is up.
 */

import type { Candidate } from "../../infer/plan.ts";
import { cached } from "../../python/memoize.ts";
import { keyOf } from "../../types/term.ts";
import { blameFor } from "../blame/blame.ts";
import type { RepairContext } from "../context.ts";
import type { Draft } from "../drafts.ts";
import { type Focus, focusOn } from "../focus.ts";
import type { Problem } from "../problems.ts";
import { type Changes, NO_CHANGES, type SlotState } from "../selection.ts";
import type { TimeBudget } from "../time-budget.ts";
import { type Attempt, isFrom, STEPS, type Step } from "./attempts.ts";
import { applyClaims, releaseMootClaims } from "./claims.ts";
import { ErrorSearch, SMALL_CLAIM } from "./error-search.ts";
import { joined, nearestOf } from "./sharing.ts";

/** The last round for each kind of step. A withheld type comes back by inference under pyright, so it needs more. */
const LAST_ROUND = {
  mypy: { retyping: 3, narrowing: 5 },
  pyright: { retyping: 2, narrowing: 7 },
};
/** After those, a claim is narrowed only while it holds this share of all slots. */
const WORTH_ROUNDS = 0.004;
/** From then on, an error costs its whole module. */
const MOST_ROUNDS = 150;
/** After this, only the uses of changed results are checked. The next whole check finds the rest. */
const LAST_ROUND_FOR_USES = 3;
/**
 * With no more than this many claims in doubt, the whole text is checked: it may be the last check.
 * Where a few files cost much less than all, they are checked first.
 */
const FEW_TRIALS = 2;

export interface Repaired {
  readonly searches: readonly ErrorSearch[];
  /** Where the time ran out: the last check of the whole text, if there was one. */
  readonly unfinished?: { readonly last?: WholeCheck };
}

export interface WholeCheck {
  readonly chosen: Changes;
  readonly draft: Draft;
  readonly claims: ReadonlyMap<ErrorSearch, Changes>;
  readonly problems: readonly Problem[];
}

export function repair(context: RepairContext, budget: TimeBudget): Promise<Repaired> {
  return new RepairLoop(context, budget).run();
}

class RepairLoop {
  readonly #context: RepairContext;
  readonly #budget: TimeBudget;
  readonly #searches = new Map<string, ErrorSearch>();
  /** The errors that a check of the whole text has shown. Any other may come of a blanked body. */
  readonly #certain = new Set<string>();
  #round = 0;

  constructor(context: RepairContext, budget: TimeBudget) {
    this.#context = context;
    this.#budget = budget;
  }

  async run(): Promise<Repaired> {
    const { drafts, session, selection } = this.#context;
    let focus: Focus | undefined;
    let last: WholeCheck | undefined;
    for (;;) {
      const draft = drafts.current();
      const chosen: Changes = new Map(selection.all().map((state) => [state, state.chosen]));
      const result = await this.#budget.within(() => session.check(draft, focus), !focus);
      const searches = [...this.#searches.values()];
      if (!result) {
        for (const search of searches) search.claim = last?.claims.get(search) ?? NO_CHANGES;
        return { searches, unfinished: { last } };
      }
      // An import of a library without types gets a comment, and costs no slot.
      const hasNewComments = drafts.silence(result.problems);
      const problems = result.problems.filter(({ untypedImport }) => !untypedImport);
      if (!focus && !result.isBlocked)
        last = {
          chosen,
          draft,
          claims: new Map(searches.map((search) => [search, search.claim])),
          problems: hasNewComments ? result.problems : problems,
        };
      if (!focus) for (const { id } of problems) this.#certain.add(id);
      this.#round++;
      const isSeen = ({ problem: { file, start } }: ErrorSearch) =>
        !result.isBlocked && (!focus || !!focus.places.get(file)?.includes(start));
      const isClean = !focus && !problems.length;
      this.#step(problems, isSeen, isClean);
      applyClaims(this.#context, this.#searches.values());
      const next = drafts.current();
      if (isClean && [...next].every(([module, { text }]) => text === draft.get(module)?.text))
        return { searches };
      const changed = selection.all().filter((state) => state.chosen !== chosen.get(state));
      focus = this.#focusFor(problems, changed);
    }
  }

  get #firstStep(): Step {
    const { checksLeft } = this.#budget;
    const last = LAST_ROUND[this.#context.checker.name];
    if (checksLeft < 2.5 || this.#round > MOST_ROUNDS) return "module";
    if (checksLeft < 4) return "body";

    return this.#round > last.retyping ? "any-variable" : "retyping";
  }

  /** Moves every search on by what the last check showed. */
  #step(problems: readonly Problem[], isSeen: (search: ErrorSearch) => boolean, isClean: boolean) {
    const searches = [...this.#searches.values()];
    const hasTime = !isFrom(this.#firstStep, "body");
    const isEarly = hasTime && this.#round <= LAST_ROUND[this.#context.checker.name].narrowing;
    const worthRounds = Math.max(
      SMALL_CLAIM,
      WORTH_ROUNDS *
        this.#context.selection.plans.reduce((sum, { proposals }) => sum + proposals.length, 0),
    );
    // Rounds are shared, so many small claims are as well worth them as a large one.
    const areMany = searches.reduce((sum, { surplus }) => sum + surplus, 0) >= 3 * worthRounds;
    const narrows = ({ surplus }: ErrorSearch) =>
      isEarly || (hasTime && (areMany || surplus >= worthRounds));
    const present = new Set(problems.map(({ id }) => id));
    // While most of the project is withheld for one error, a check says nothing of the others.
    const sweep = searches.find(({ step, isOnTrial }) => step === "project" && isOnTrial);
    const open = problems.filter(({ id }) => {
      const search = this.#searches.get(id);
      return (!sweep || search === sweep) && !search?.fallBack(narrows(search));
    });
    for (const search of sweep ? [sweep] : searches) {
      if (!present.has(search.problem.id) && isSeen(search)) search.confirm(narrows(search));
    }
    this.#advance(open);
    if (hasTime && !isClean) releaseMootClaims([...this.#searches.values()], isEarly);
  }

  /** Gives each error its next attempt. One whose suspect is being changed anyway joins in that. */
  #advance(problems: readonly Problem[]): void {
    const context = this.#context;
    const pending = new Map<SlotState, Candidate | undefined>();
    const votes = new Map<SlotState, number>();
    const secondary = [...this.#searches.values()].filter(({ isSecondary }) => isSecondary);
    const passedOn = new Set(secondary.flatMap(({ claim }) => [...claim.keys()]));
    const round = { pending, votes, passedOn, firstStep: this.#firstStep };
    // An error that is raised by withholding what may yet come back can wait.
    const narrowing = [...this.#searches.values()].filter((it) => it.isNarrowing);
    const passing = new Set(narrowing.flatMap(({ field }) => field).filter((it) => !it.chosen));
    const blamed = problems.flatMap((problem) => {
      const blame = blameFor(context.slots, problem);
      if (!this.#searches.has(problem.id) && blame.suspects.some((it) => passing.has(it)))
        return [];
      return {
        problem,
        blame,
        search: cached(this.#searches, problem.id, () => new ErrorSearch(problem)),
      };
    });
    // An error still suspects a slot that was withheld for it, as the type may have been inferred again.
    const suspectedBy = ({ blame, search }: (typeof blamed)[number]) => [
      ...nearestOf(blame),
      ...[...search.claim.keys()].filter((it) => !it.chosen),
    ];
    for (const state of blamed.flatMap(suspectedBy)) votes.set(state, (votes.get(state) ?? 0) + 1);
    const turnOf = ({ problem, blame, search }: (typeof blamed)[number]) => {
      const step = search.next(context, problem, blame, round)?.step ?? "project";
      // A signature that must go takes the other errors in its body along.
      return step === "signature" ? -2 : step === "any-variable" ? -1 : STEPS.indexOf(step);
    };
    const queue = blamed.map((each) => ({ ...each, turn: turnOf(each) }));
    // Until it has its next attempt, a search keeps no other waiting.
    for (const { search } of queue) search.isOnTrial = false;
    for (const { problem, blame, search } of queue.sort((one, other) => one.turn - other.turn)) {
      const own = search.next(context, problem, blame, round);
      if (!own)
        throw new Error(`${context.checker.name} gives different errors for the same text.`);
      if (
        isFrom(own.step, "module") &&
        round.firstStep !== "module" &&
        this.#mustWait(search, own)
      ) {
        search.wait();
        continue;
      }
      const attempt = joined(own, blame, pending);
      for (const [state, next] of attempt.changes) {
        if (next && state.chosen) state.failedTypes.add(keyOf(state.chosen.type));
        if (!pending.has(state) || pending.get(state)) pending.set(state, next);
      }
      search.take(attempt, problem, blame, context.checker.infersResults);
      // The latest claim on a slot builds on the earlier ones.
      this.#searches.delete(problem.id);
      this.#searches.set(problem.id, search);
    }
  }

  /** A sweeping attempt is for a certain error, and would blur the outcome of any other that it overlaps. */
  #mustWait(search: ErrorSearch, { step }: Attempt): boolean {
    if (!this.#certain.has(search.problem.id)) return true;
    const isApart = (other: ErrorSearch) =>
      step === "module" && other.step !== "project" && other.problem.file !== search.problem.file;
    return [...this.#searches.values()].some(
      (other) => other !== search && other.isOnTrial && !isApart(other),
    );
  }

  /** Nothing where the whole text is to be checked. */
  #focusFor(problems: readonly Problem[], changed: readonly SlotState[]): Focus | undefined {
    const searches = [...this.#searches.values()];
    const isSure = ({ step, claim }: ErrorSearch) => step === "signature" && claim.size > 0;
    const doubtful = searches.filter((search) => search.isOnTrial && !isSure(search));
    const { paysPerFile } = this.#context.checker;
    const isLikelyLast =
      doubtful.length <= (paysPerFile ? 0 : FEW_TRIALS) &&
      doubtful.every((it) => !it.surplus && it.step !== "retyping");
    if (isLikelyLast || isFrom(this.#firstStep, "body")) return undefined;
    // What a large claim withholds mostly comes back, so its effects elsewhere are not looked for.
    const fleeting = new Set(
      searches.flatMap((it) => (isFrom(it.step ?? "retyping", "body") ? it.field : [])),
    );
    const lasting = new Set(changed.filter((state) => !fleeting.has(state)));
    const concerned = searches.filter(
      ({ isOnTrial, watched }) => isOnTrial || [...watched].some((state) => lasting.has(state)),
    );
    const isLate = paysPerFile && this.#round > LAST_ROUND_FOR_USES;
    return focusOn(
      [...problems, ...concerned.map(({ problem }) => problem)],
      [...lasting],
      [...lasting].filter(({ proposal }) => !isLate || proposal.slot.kind === "return"),
    );
  }
}
