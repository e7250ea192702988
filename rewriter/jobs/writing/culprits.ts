/** Finds the functions whose new annotations make a test fail, and plans a job without them. */
import type { Message } from "../../../messages/message.ts";
import type { ModulePlan, Proposal } from "../../infer/plan.ts";
import type { Planner } from "../../infer/planner.ts";
import { functionLabel, ownerOf } from "../../python/slots.ts";
import { lineAt, type SourceModule } from "../../python/source/module.ts";
import type { Stmt } from "../../python/source/syntax.ts";
import { culpritsAmong } from "../../verify/bisection.ts";
import type { ModuleVerdict } from "../../verify/verdict.ts";
import type { Job } from "../annotate/job.ts";
import { message } from "./messages.ts";

/** Tries these texts, with every other file as it was. Gives why the test failed; nothing if it passed. */
export type Trial = (texts: ReadonlyMap<SourceModule, string>) => Promise<string | undefined>;

/** By the function or assignment that is to stay bare. */
export type Culprits = ReadonlyMap<Stmt, Message>;

const statementOf = ({ slot }: Proposal) => ownerOf(slot);

async function search<Unit>(
  units: readonly Unit[],
  failsWithout: (units: readonly Unit[]) => Promise<string | undefined>,
): Promise<readonly Unit[]> {
  const steps = culpritsAmong(units);
  let step = steps.next();
  while (!step.done) step = steps.next((await failsWithout(step.value)) === undefined);
  return step.value;
}

/** The test fails with all of the job's changes, and passes with none. */
export async function findCulprits({ verdict, workspace }: Job, trial: Trial): Promise<Culprits> {
  const changed = verdict.modules.filter(({ plan, rewrite }) => rewrite.text !== plan.module.text);
  const textWithout = (
    { plan: { module }, rewrite }: ModuleVerdict,
    statements: readonly Stmt[],
  ) => {
    const kept = rewrite.written.filter(
      ({ proposal }) => !statements.includes(statementOf(proposal)),
    );
    return kept.length === rewrite.written.length
      ? rewrite.text
      : workspace.rewrite(module, kept).text;
  };
  const failsWithout = (statements: readonly Stmt[]) =>
    trial(new Map(changed.map((it) => [it.plan.module, textWithout(it, statements)])));
  const statementsIn = ({ rewrite }: ModuleVerdict) => [
    ...new Set(rewrite.written.map(({ proposal }) => statementOf(proposal))),
  ];

  const files = await search(changed, (some) => failsWithout(some.flatMap(statementsIn)));
  const statements = await search(files.flatMap(statementsIn), failsWithout);

  const culprits = new Map<Stmt, Message>();
  for (const verdict of changed) {
    const { plan, rewrite } = verdict;
    for (const statement of statementsIn(verdict).filter((it) => statements.includes(it))) {
      const slot = rewrite.written.find(({ proposal }) => statementOf(proposal) === statement)
        ?.proposal.slot;
      if (!slot) continue;
      const failure = await failsWithout(statements.filter((other) => other !== statement));
      const [name, start] =
        statement.kind === "function"
          ? [functionLabel(statement), statement.header.start]
          : [slot.label, statement.start];
      const text = `${name} is left as it was, as the test fails once it is annotated${failure ? `: ${failure}` : "."}`;
      culprits.set(
        statement,
        message("annotations-break-test", text, {
          path: plan.module.path,
          line: lineAt(plan.module, start),
        }),
      );
    }
  }
  return culprits;
}

/** Plans what the job planned, but for the culprits. */
export function plannerWithout({ planner, verdict }: Job, culprits: Culprits): Planner {
  const isKept = (proposal: Proposal) => !culprits.has(statementOf(proposal));
  const plans = new Map(verdict.modules.map(({ plan }) => [plan.module, plan]));
  const without = (plan: ModulePlan): ModulePlan => ({
    ...plan,
    proposals: plan.proposals.filter(isKept),
    omissions: [
      ...plan.proposals.flatMap(({ slot }) => {
        const reason = culprits.get(ownerOf(slot));
        return reason ? { slot, reason } : [];
      }),
      ...plan.omissions,
    ],
    spareVariables: () => plan.spareVariables().filter(isKept),
  });
  return { ...planner, plan: (module) => without(plans.get(module) ?? planner.plan(module)) };
}
