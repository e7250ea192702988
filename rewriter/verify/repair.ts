/**
 * The repair loop. Each round tries one remedy for every error at once, and keeps those that end
 * their error and raise no other. It ends when a check of the whole, final text shows nothing new.
 */
import { focusOn } from "./focus.ts";
import { Inquiry } from "./inquiry.ts";
import { message } from "./messages.ts";
import { settleRound } from "./outcome.ts";
import type { Problem } from "./problems.ts";
import { isMending } from "./remedies.ts";
import { schedule, type Trial } from "./schedule.ts";
import { type Changes, isWritten, NO_CHANGES, type SlotState } from "./selection.ts";
import type { Workbench } from "./workbench.ts";

/** After the first, suspects are withheld without more ado; after the second, whole files. */
const ROUNDS = { careful: 60, hurried: 200 };
/** How often an error that seemed gone may return in the whole text before no body is blanked. */
const MOST_SURPRISES = 2;

export async function repair(bench: Workbench): Promise<void> {
  const { drafts, examiner, decisions } = bench;
  const inquiries = new Map<string, Inquiry>();
  const inquiryInto = (problem: Problem) => {
    const inquiry = inquiries.get(problem.id) ?? new Inquiry(problem, bench);
    inquiries.set(problem.id, inquiry);
    inquiry.problem = problem;
    return inquiry;
  };

  let problems = await checkAll(bench);
  // The last round's errors may come back, and what it restored is yet to be checked.
  let earlier: readonly Problem[] = [];
  let restored: readonly SlotState[] = [];
  let surprises = 0;
  for (let round = 1; problems.length; round++) {
    const isHurried = round > ROUNDS.careful;
    const trials =
      round > ROUNDS.hurried ? [] : schedule(bench, problems.map(inquiryInto), isHurried);
    if (trials.length) {
      const changes = new Map(trials.flatMap((trial) => [...trial.changes]));
      const draft = drafts.with(changes);
      const isWhole = surprises >= MOST_SURPRISES || isLikelyLast(trials, problems);
      const focus = focusOn([...problems, ...earlier], [...changes.keys(), ...restored]);
      const { problems: after, isBlocked } = await examiner.examine(
        draft,
        isWhole ? undefined : focus,
      );
      earlier = problems;
      if (isBlocked) unblock(bench, after, changes);
      else
        problems = settleRound(bench, {
          trials,
          changes,
          draft,
          before: earlier,
          after,
          isHurried,
        });
      restored = isHurried ? [] : decisions.reconsider();
      if (problems.length) continue;
    } else giveUp(bench, problems);
    problems = await checkAll(bench);
    if (problems.some(({ id }) => inquiries.has(id))) surprises++;
  }
}

/** Such a round is checked whole: if it works, it has been the final check too. */
function isLikelyLast(trials: readonly Trial[], problems: readonly Problem[]): boolean {
  const isSure = ({ attempt, inquiry }: Trial) =>
    !isMending(attempt) && (attempt.probe?.length ?? 1) === 1 && !inquiry.hasMissed;
  return trials.length === problems.length && trials.every(isSure);
}

async function checkAll(bench: Workbench): Promise<readonly Problem[]> {
  for (;;) {
    const { problems, isBlocked } = await bench.examiner.examine(bench.drafts.with());
    if (!isBlocked) return problems;
    unblock(bench, problems, NO_CHANGES);
  }
}

/** The checker could not get past some of the added text. */
function unblock(bench: Workbench, problems: readonly Problem[], tried: Changes): void {
  const { selection, decisions } = bench;
  for (const problem of problems) {
    const states = problem.within.flatMap((proposal) => selection.of(proposal) ?? []);
    if (!states.length) giveUp(bench, [problem]);
    for (const state of states) {
      if (tried.has(state)) state.chosen = tried.get(state);
      const changes = new Map([[state, selection.untried(state)[0]]]);
      decisions.make(changes, changes, problem);
    }
  }
}

/** Withholds the files with errors; where those have nothing left, everything. */
function giveUp(
  { selection, examiner, checker, decisions }: Workbench,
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
    examiner.messages.push(message("repair-limit", text, { path, line }));
  }
}
