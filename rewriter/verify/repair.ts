/**
 * The repair loop. Each round tries one remedy for every error at once, and keeps those whose
 * error has gone. It ends when a check of all files, on the very text, shows nothing new.
 */
import type { CheckerName } from "../../project/settings.ts";
import type { Candidate } from "../plan/plan.ts";
import type { Symbols } from "../symbols/symbols.ts";
import { sameType } from "../types/term.ts";
import type { Blame, Blamer } from "./blame/blame.ts";
import { Decisions } from "./decisions.ts";
import type { Draft, Drafts } from "./drafts.ts";
import type { Examiner } from "./examiner.ts";
import { type Attempt, Inquiry } from "./inquiry.ts";
import { message } from "./messages.ts";
import { withPartners } from "./partners.ts";
import type { Problem } from "./problems.ts";
import { Remedies } from "./remedies.ts";
import type { Changes, Selection, SlotState } from "./selection.ts";

export interface Workbench {
  readonly checker: CheckerName;
  readonly symbols: Symbols;
  readonly selection: Selection;
  readonly drafts: Drafts;
  readonly examiner: Examiner;
  readonly blamer: Blamer;
}

/** After the first, suspects are withheld without more ado; after the second, whole files. */
const ROUNDS = { careful: 40, hurried: 60 };
/** An error waits while another one's remedy changes one of this many of its suspects. */
const NEAREST = 2;

interface Trial {
  readonly inquiry: Inquiry;
  readonly blame: Blame;
  readonly attempt: Attempt;
  /** With the slots that must change along. */
  readonly changes: Changes;
}

function nearestOf({ sinks, sources }: Blame): SlotState[] {
  return [...sinks, ...sources].filter(({ chosen }) => chosen).slice(0, NEAREST);
}

function isSame(one: Candidate | undefined, other: Candidate | undefined): boolean {
  return one && other ? sameType(one.type, other.type) : one === other;
}

export class Repair {
  readonly decisions: Decisions;
  readonly #bench: Workbench;
  readonly #remedies: Remedies;
  readonly #inquiries = new Map<string, Inquiry>();
  #round = 0;

  constructor(bench: Workbench) {
    this.#bench = bench;
    this.#remedies = new Remedies(bench.selection, bench.symbols);
    this.decisions = new Decisions(bench.selection, bench.checker);
  }

  async run(): Promise<void> {
    let problems = await this.#checkAll();
    while (problems.length) {
      this.#round++;
      const trials = this.#round > ROUNDS.hurried ? [] : this.#schedule(problems);
      if (trials.length) problems = await this.#try(trials, problems);
      else this.#giveUp(problems);
      if (!trials.length || !problems.length) problems = await this.#checkAll();
    }
  }

  async #checkAll(): Promise<readonly Problem[]> {
    const { examiner, drafts } = this.#bench;
    for (;;) {
      const { problems, isBlocked } = await examiner.examine(drafts.with());
      if (!isBlocked) return problems;
      this.#unblock(problems, new Map());
    }
  }

  /** One attempt for each error, unless another error's attempt would blur its outcome. */
  #schedule(problems: readonly Problem[]): Trial[] {
    const { blamer, selection, symbols } = this.#bench;
    const cases = problems.map((problem) => {
      const inquiry =
        this.#inquiries.get(problem.id) ?? new Inquiry(problem, selection, this.#remedies);
      this.#inquiries.set(problem.id, inquiry);
      inquiry.problem = problem;
      return { inquiry, blame: blamer.blame(problem) };
    });
    const votes = new Map<SlotState, number>();
    for (const state of cases.flatMap(({ blame }) => nearestOf(blame)))
      votes.set(state, (votes.get(state) ?? 0) + 1);

    const pending = new Map<SlotState, Candidate | undefined>();
    const trials: Trial[] = [];
    const isHurried = this.#round > ROUNDS.careful;
    const firstAttempt = ({ inquiry, blame }: (typeof cases)[number]) =>
      inquiry.next(blame, pending, votes, isHurried);
    // What keeps annotations goes first: it may well end the errors that would withhold them.
    const turnOf = (attempt: Attempt | undefined) =>
      attempt?.isSweeping ? 3 : attempt?.probe ? 2 : attempt?.kind === "withholding" ? 1 : 0;
    const turns = new Map(cases.map((each) => [each, turnOf(firstAttempt(each))]));
    for (const each of cases.sort((a, b) => (turns.get(a) ?? 0) - (turns.get(b) ?? 0))) {
      const attempt = firstAttempt(each);
      if (!attempt) continue;
      const changes = withPartners(selection, symbols, attempt.changes);
      if (this.#mustWait(attempt, changes, each.blame, pending, trials)) continue;
      for (const [state, next] of changes) pending.set(state, next);
      trials.push({ ...each, attempt, changes });
    }
    // A later widening of a slot includes the earlier ones.
    return trials.map((trial) => ({
      ...trial,
      changes: new Map([...trial.changes.keys()].map((state) => [state, pending.get(state)])),
    }));
  }

  #mustWait(
    attempt: Attempt,
    changes: Changes,
    blame: Blame,
    pending: Changes,
    others: readonly Trial[],
  ): boolean {
    const isShared = ([state, next]: [SlotState, Candidate | undefined]) =>
      pending.has(state) && isSame(pending.get(state), next);
    if (
      [...changes].every(isShared) &&
      (!attempt.probe || changes.size === pending.size || !attempt.isSweeping)
    )
      return false;
    if (attempt.isSweeping) return others.length > 0;
    const buildsOn = (state: SlotState) =>
      attempt.kind === "widening" && pending.get(state)?.rule === "checker-widening";
    const clashes = [...changes].some(
      (entry) => pending.has(entry[0]) && !isShared(entry) && !buildsOn(entry[0]),
    );
    if (clashes) return true;
    if (attempt.kind !== "withholding" && attempt.kind !== "any-variable") return false;
    const blurs = (state: SlotState) => pending.has(state) && !changes.has(state);
    const isBlurred = ({ blame: theirs, changes: their }: Trial) =>
      nearestOf(theirs).some((state) => changes.has(state) && !their.has(state));
    return nearestOf(blame).some(blurs) || (attempt.probe !== undefined && others.some(isBlurred));
  }

  /** Gives the errors that are left. */
  async #try(trials: readonly Trial[], before: readonly Problem[]): Promise<readonly Problem[]> {
    const { drafts, examiner, blamer } = this.#bench;
    const changes = new Map(trials.flatMap((trial) => [...trial.changes]));
    const draft = drafts.with(changes);
    const { problems, isBlocked } = await examiner.examine(
      draft,
      new Set(before.map(({ file }) => file)),
    );
    if (isBlocked) {
      this.#unblock(problems, changes);
      return before;
    }
    const refused = this.#refusedIn(draft);
    const present = new Set(problems.map(({ id }) => id));
    const isHurried = this.#round > ROUNDS.careful;
    const settled = new Set<string>();
    const kept = new Set<SlotState>();
    for (const { inquiry, attempt, blame, changes: own } of trials) {
      const { problem } = inquiry;
      const isGone =
        !present.has(problem.id) && ![...own.keys()].some((state) => refused.has(state));
      if (!inquiry.learn(attempt, isGone, isHurried)) continue;
      this.decisions.make(own, attempt.changes, problem, blame);
      settled.add(problem.id);
      for (const state of own.keys()) kept.add(state);
    }

    // What was tried in vain, or only as a probe, may have raised some errors and hidden others.
    const undone = [...changes.keys()].filter((state) => !kept.has(state));
    const isTouched = (problem: Problem) => {
      if (!undone.length) return false;
      const { sinks, sources, gates } = blamer.blame(problem);
      const gated = gates.flatMap((def) => this.#bench.selection.signature(def));
      return [...sinks, ...sources, ...gated].some((state) => undone.includes(state));
    };
    const wasSweeping = trials.some(({ attempt }) => attempt.isSweeping) && undone.length > 0;
    const tried = new Set(trials.map(({ inquiry }) => inquiry.problem.id));
    const known = new Set(before.map(({ id }) => id));
    const hidden = before.filter(
      (problem) =>
        !present.has(problem.id) &&
        !settled.has(problem.id) &&
        (tried.has(problem.id) || wasSweeping || isTouched(problem)),
    );
    const earlier = new Map(before.map((problem) => [problem.id, problem]));
    const left = problems.flatMap((problem) => {
      if (!isTouched(problem) && !wasSweeping) return [problem];
      return known.has(problem.id) ? (earlier.get(problem.id) ?? []) : [];
    });
    if (!isHurried) this.decisions.reconsider();
    return [...left, ...hidden];
  }

  #refusedIn(draft: Draft): Set<SlotState | undefined> {
    const refused = [...draft.values()].flatMap((rewrite) => rewrite.refused);
    return new Set(refused.map(({ proposal }) => this.#bench.selection.of(proposal)));
  }

  /** The checker could not get past some of the added text. */
  #unblock(problems: readonly Problem[], tried: Changes): void {
    const { selection } = this.#bench;
    for (const problem of problems) {
      const states = problem.within.flatMap((proposal) => selection.of(proposal) ?? []);
      if (!states.length) this.#giveUp([problem]);
      for (const state of states) {
        if (tried.has(state)) state.chosen = tried.get(state);
        const changes = new Map([[state, selection.untried(state)[0]]]);
        this.decisions.make(changes, changes, problem);
      }
    }
  }

  /** Withholds the files with errors; where those have nothing left, everything. */
  #giveUp(problems: readonly Problem[]): void {
    const { selection, examiner, checker } = this.#bench;
    const isWritten = ({ chosen }: SlotState) => chosen !== undefined;
    const written = selection.all().filter(isWritten);
    if (!written.length) throw new Error(`${checker} gives different errors for the same text.`);
    const isLocal = written.some(({ plan }) =>
      problems.some(({ module }) => module === plan.module),
    );
    for (const problem of problems) {
      const states =
        isLocal && problem.module ? selection.in(problem.module) : isLocal ? [] : written;
      const changes = new Map(states.filter(isWritten).map((state) => [state, undefined]));
      if (!changes.size) continue;
      this.decisions.make(changes, changes, problem);
      const { path, line } = problem.complaint;
      const text = `No smaller cause was found for an error of ${checker}'s, so ${changes.size} slots are withheld.`;
      examiner.messages.push(message("repair-limit", text, { path, line }));
    }
  }
}
