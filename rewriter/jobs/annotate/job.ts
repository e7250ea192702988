/** The main job up to its verdict: open the files, plan their annotations and verify them. */

import type { Checker } from "../../../checker/checker.ts";
import { eachFile } from "../../../messages/problem.ts";
import type { Target } from "../../../project/targets.ts";
import type { ModulePlan } from "../../infer/plan.ts";
import type { Planner } from "../../infer/planner.ts";
import type { CachedChecker } from "../../verify/cache/cached-checker.ts";
import { TimeBudget } from "../../verify/time-budget.ts";
import type { Verdict } from "../../verify/verdict.ts";
import { startCheckerEarly, verify } from "../../verify/verify.ts";
import { narrow } from "../selection.ts";
import { openModules, type Subject, type Subjects } from "../subjects.ts";
import type { Workspace } from "../workspace.ts";
import { JobCache, openCachedChecker } from "./cached.ts";

export interface Job extends Subjects {
  readonly workspace: Workspace;
  readonly planner: Planner;
  readonly verdict: Verdict;
  /** The verdict is on what a review kept. */
  readonly isReviewed?: boolean;
}

export interface JobOptions {
  onProgress?(label: string): void;
  /** Runs the inference, which is long and synchronous. */
  whileInferring?<Result>(work: () => Result): Result;
  /** Plan whole modules even where a part is selected, to get the verdict that they would get. */
  readonly wholeModules?: boolean;
  /** Stands in for the workspace's planner. */
  readonly planner?: Planner;
  /** The workspace's checker, where it is open already. The job closes it. */
  readonly checker?: CachedChecker;
  /** Gives the plans to keep, having seen the verdict. They are verified again, together. */
  review?(job: Job): Promise<readonly ModulePlan[]>;
}

export async function proposeFor(
  workspace: Workspace,
  targets: readonly Target[],
  options: JobOptions = {},
): Promise<Job> {
  const { onProgress, review, whileInferring = (work) => work() } = options;
  const { timeBudget } = workspace.project.settings;
  const budget = new TimeBudget(timeBudget);
  let { checker } = options;
  try {
    const opened = openModules(workspace, targets, onProgress);
    const problems = [...opened.problems];
    if (opened.subjects.length) checker ??= await openCachedChecker(workspace);
    const verified = checker && new JobCache<readonly Target[]>("targets", workspace, checker);
    const company = options.wholeModules ? companyOf(targets, verified?.read()) : [];
    const subjects = [...opened.subjects, ...openModules(workspace, company).subjects];
    if (company.length)
      subjects.sort((one, other) => (one.module.path < other.module.path ? -1 : 1));
    const modules = subjects.map(({ module }) => module);
    await startCheckerEarly(checker, modules, workspace);
    onProgress?.("Inferring types");
    const planner = options.planner ?? workspace.plannerFor(modules);
    const planOf = ({ module, isSelected }: Subject) =>
      options.wholeModules ? planner.plan(module) : narrow(planner.plan(module), isSelected);
    const plans = whileInferring(() =>
      eachFile(subjects, ({ module }) => module.path, problems, planOf),
    );
    const jobOf = async (chosen: readonly ModulePlan[], time: TimeBudget): Promise<Job> => {
      const onRound = (round: number, errors: number) =>
        onProgress?.(roundLabel(checker, round, errors));
      onRound(0, 0);
      const context = {
        ...workspace,
        graph: planner.graph,
        fileGraph: checker?.snapshot.graph,
        budget: time,
        onRound,
      };
      const verdict = await verify(chosen, workspace.rewrite, checker, context);
      const own = verdict.modules.filter(
        ({ plan }) => !company.some(({ file }) => file === plan.module.file),
      );
      return { ...opened, problems, workspace, planner, verdict: { ...verdict, modules: own } };
    };
    const job = await jobOf(plans, budget);
    if (!options.wholeModules) verified?.write(targets);
    if (!review) return job;
    const kept = await review(job);
    return { ...(await jobOf(kept, new TimeBudget(timeBudget))), isReviewed: true };
  } finally {
    await checker?.close();
  }
}

/**
 * A job that asks about a part of what was last verified takes the rest along. So it gets the verdict
 * that was shown, and from the cache.
 */
function companyOf(targets: readonly Target[], last: readonly Target[] = []): Target[] {
  const isAmong =
    (others: readonly Target[]) =>
    ({ file }: Target) =>
      others.some((other) => other.file === file);
  return targets.every(isAmong(last)) ? last.filter((target) => !isAmong(targets)(target)) : [];
}

function roundLabel(checker: Checker | undefined, round: number, errors: number): string {
  if (!checker) return "Rewriting";
  const left = errors ? `, new errors left: ${errors}` : "";
  return `Verifying with ${checker.name}${round > 1 ? ` (round ${round}${left})` : ""}`;
}
