/**
 * The repair loop. Each round tries one remedy for every error at once, and keeps those that end
 * their error and raise no other. It ends when a check of the whole, final text shows nothing new.
 * Past a budget of rounds it withholds suspects without trying remedies, and at last whole files.
 */

import type { RepairContext } from "./context.ts";
import { ErrorSearch } from "./error-search.ts";
import { focusOn } from "./focus.ts";
import { message } from "./messages.ts";
import { settleRound } from "./outcome.ts";
import type { Problem } from "./problems.ts";
import { isRetyping } from "./remedies.ts";
import { schedule, type Trial } from "./schedule.ts";
import { type Changes, isWritten, NO_CHANGES, type SlotState } from "./selection.ts";

/** After the first, suspects are withheld without more ado; after the second, whole files. */
const ROUNDS = { careful: 60, hurried: 200 };
/** How often an error that seemed gone may return in the whole text before no body is blanked. */
const MOST_SURPRISES = 2;

export async function repair(context: RepairContext): Promise<void> {
  const { drafts, session, decisions } = context;
  const errorSearches = new Map<string, ErrorSearch>();
  const searchFor = (problem: Problem) => {
    const errorSearch = errorSearches.get(problem.id) ?? new ErrorSearch(problem, context);
    errorSearches.set(problem.id, errorSearch);
    errorSearch.problem = problem;
    return errorSearch;
  };

  let problems = await checkAll(context);
  // The last round's errors may come back, and what it restored is yet to be checked.
  let earlier: readonly Problem[] = [];
  let restored: readonly SlotState[] = [];
  let surprises = 0;
  for (let round = 1; problems.length; round++) {
    const isPastRoundBudget = round > ROUNDS.careful;
    const trials =
      round > ROUNDS.hurried ? [] : schedule(context, problems.map(searchFor), isPastRoundBudget);
    if (trials.length) {
      const changes = new Map(trials.flatMap((trial) => [...trial.changes]));
      const draft = drafts.with(changes);
      const isWhole = surprises >= MOST_SURPRISES || isLikelyLast(trials, problems);
      const focus = focusOn([...problems, ...earlier], [...changes.keys(), ...restored]);
      const { problems: after, isBlocked } = await session.check(
        draft,
        isWhole ? undefined : focus,
      );
      earlier = problems;
      if (isBlocked) unblock(context, after, changes);
      else
        problems = settleRound(context, {
          trials,
          changes,
          draft,
          before: earlier,
          after,
          isPastRoundBudget,
        });
      restored = isPastRoundBudget ? [] : decisions.reconsider();
      if (problems.length) continue;
    } else giveUp(context, problems);
    problems = await checkAll(context);
    if (problems.some(({ id }) => errorSearches.has(id))) surprises++;
  }
}

/** Such a round is checked whole: if it works, it has been the final check too. */
function isLikelyLast(trials: readonly Trial[], problems: readonly Problem[]): boolean {
  const isSure = ({ attempt, errorSearch }: Trial) =>
    !isRetyping(attempt) && (attempt.probe?.length ?? 1) === 1 && !errorSearch.hasMissed;
  return trials.length === problems.length && trials.every(isSure);
}

async function checkAll(context: RepairContext): Promise<readonly Problem[]> {
  for (;;) {
    const { problems, isBlocked } = await context.session.check(context.drafts.with());
    if (!isBlocked) return problems;
    unblock(context, problems, NO_CHANGES);
  }
}

/** The checker could not get past some of the added text. */
function unblock(context: RepairContext, problems: readonly Problem[], tried: Changes): void {
  const { selection, decisions } = context;
  for (const problem of problems) {
    const states = problem.within.flatMap((proposal) => selection.of(proposal) ?? []);
    if (!states.length) giveUp(context, [problem]);
    for (const state of states) {
      if (tried.has(state)) state.chosen = tried.get(state);
      const changes = new Map([[state, selection.untried(state)[0]]]);
      decisions.make(changes, changes, problem);
    }
  }
}

/** Withholds the files with errors; where those have nothing left, everything. */
function giveUp(
  { selection, session, checker, decisions }: RepairContext,
  problems: readonly Problem[],
): void {
  const written = selection.all().filter(isWritten);
  if (!written.length) throw new Error(`${checker} gives different errors for the same text.`);
  const isLocal = written.some(({ plan }) => problems.some(({ module }) => module === plan.module));
  for (const problem of problems) {
    const states = written.filter(({ plan }) => !isLocal || plan.module === problem.module);
    const changes = new Map(states.filter(isWritten).map((state) => [state, undefined]));
    if (!changes.size) continue;
    decisions.make(changes, changes, problem);
    const { path, line } = problem.complaint;
    const text = `No smaller cause was found for an error of ${checker}'s, so ${changes.size} slots are withheld.`;
    session.messages.push(message("repair-limit", text, { path, line }));
  }
}
