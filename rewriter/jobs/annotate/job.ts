/** The main job up to its verdict: open the files, plan their annotations and verify them. */
import type { Checker } from "../../../checker/checker.ts";
import { eachFile } from "../../../messages/problem.ts";
import type { Target } from "../../../project/targets.ts";
import type { ModulePlan } from "../../infer/plan.ts";
import type { Planner } from "../../infer/planner.ts";
import type { Verdict } from "../../verify/verdict.ts";
import { startCheckerEarly, verify } from "../../verify/verify.ts";
import { narrow } from "../selection.ts";
import { openModules, type Subject, type Subjects } from "../subjects.ts";
import type { Workspace } from "../workspace.ts";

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
  /** Gives the plans to keep, having seen the verdict. They are verified again, together. */
  review?(job: Job): Promise<readonly ModulePlan[]>;
}

export async function proposeFor(
  workspace: Workspace,
  targets: readonly Target[],
  options: JobOptions = {},
): Promise<Job> {
  const { onProgress, review, whileInferring = (work) => work() } = options;
  const opened = openModules(workspace, targets, onProgress);
  const problems = [...opened.problems];
  const modules = opened.subjects.map(({ module }) => module);
  const checker = modules.length ? await workspace.openChecker() : undefined;
  try {
    await startCheckerEarly(checker, modules, workspace);
    onProgress?.("Inferring types");
    const planner = options.planner ?? workspace.plannerFor(modules);
    const planOf = ({ module, isSelected }: Subject) =>
      options.wholeModules ? planner.plan(module) : narrow(planner.plan(module), isSelected);
    const plans = whileInferring(() =>
      eachFile(opened.subjects, ({ module }) => module.path, problems, planOf),
    );

    const jobOf = async (chosen: readonly ModulePlan[]): Promise<Job> => {
      const onRound = (round: number, errors: number) =>
        onProgress?.(roundLabel(checker, round, errors));
      onRound(0, 0);
      const verdict = await verify(chosen, workspace.rewrite, checker, {
        ...workspace,
        graph: planner.graph,
        onRound,
      });
      return { ...opened, problems, workspace, planner, verdict };
    };
    const job = await jobOf(plans);
    return review ? { ...(await jobOf(await review(job))), isReviewed: true } : job;
  } finally {
    await checker?.close();
  }
}

function roundLabel(checker: Checker | undefined, round: number, errors: number): string {
  if (!checker) return "Rewriting";
  const left = errors ? `, new errors left: ${errors}` : "";
  return `Verifying with ${checker.name}${round > 1 ? ` (round ${round}${left})` : ""}`;
}
