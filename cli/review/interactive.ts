/** Steps through a rewrite function by function, in the manner of `git add -p`. */
import { createInterface } from "node:readline";
import type { Candidate, Choice, ModulePlan } from "../../rewriter/infer/plan.ts";
import type { Job } from "../../rewriter/jobs/annotate/job.ts";
import { reviewModules } from "../../rewriter/jobs/review/modules.ts";
import {
  candidatesOf,
  choicesOf,
  planOf,
  type Step,
  stepsOf,
} from "../../rewriter/jobs/review/steps.ts";
import { showType } from "../../rewriter/types/show.ts";
import type { SlotVerdict } from "../../rewriter/verify/verdict.ts";
import { colorsFor, printable, printResult } from "../terminal.ts";
import { explanation } from "./explanation.ts";
import { stepView } from "./step-view.ts";

const HELP = `y - accept this function
n - skip it
c - choose another type for one of its slots
e - explain: show the evidence
a - accept it and the rest of this file
d - skip it and the rest of this file
k - go back one function
q - quit, and write what was accepted
Ctrl-C quits and writes nothing.
`;

const colors = colorsFor(process.stdout);

/** Gives nothing at the end of the input. */
type Ask = (question: string) => Promise<string | undefined>;

type Option<Item> = readonly [label: string, item: Item];

/** `zero` is an option that is numbered 0, and listed last. */
async function pick<Item>(
  ask: Ask,
  question: string,
  options: readonly Option<Item>[],
  zero?: Option<Item>,
): Promise<{ item: Item } | undefined> {
  const numbered = new Map(options.map((option, index) => [String(index + 1), option]));
  if (zero) numbered.set("0", zero);
  for (const [number, [label]] of numbered) printResult(`  ${number}  ${label}\n`);
  for (;;) {
    const answer = await ask(`${question} [a number, or Enter to go back]? `);
    if (!answer) return undefined;
    const option = numbered.get(answer);
    if (option) return { item: option[1] };
  }
}

async function changeOne(
  step: Step,
  choices: readonly Choice[],
  ask: Ask,
): Promise<readonly Choice[]> {
  const current = ({ proposal }: SlotVerdict) => choices.find((it) => it.proposal === proposal);
  const slots = step.slots.map((slot) => {
    const type = current(slot)?.candidate.type;
    const label = `${slot.proposal.slot.label}  ${type ? showType(type) : "(bare)"}`;
    return [printable(label), slot] as const;
  });
  const slot = slots.length === 1 ? step.slots[0] : (await pick(ask, "Which slot", slots))?.item;
  if (!slot) return choices;
  const types = candidatesOf(slot).map((candidate) => {
    const isRejected = slot.rejected.some((it) => it.candidate === candidate);
    const aside = `${candidate.rule}, ${candidate.grade}${isRejected ? ", rejected before" : ""}`;
    return [`${printable(showType(candidate.type))}  ${colors.dim(aside)}`, candidate] as const;
  });
  const picked = await pick<Candidate | undefined>(ask, "Which type", types, [
    "leave it bare",
    undefined,
  ]);
  if (!picked) return choices;
  return step.slots.flatMap((other) => {
    if (other !== slot) return current(other) ?? [];
    return picked.item ? { proposal: slot.proposal, candidate: picked.item } : [];
  });
}

function explain(step: Step, job: Job): void {
  const labels = new Set(step.slots.map(({ proposal }) => proposal.slot.label));
  const verdict = { ...job.verdict, modules: [step.verdict] };
  for (const { slots, explain } of reviewModules({ ...job, verdict })) {
    for (const slot of slots.filter(({ review }) => labels.has(review.slot))) {
      printResult(explanation(explain(slot), "", job.workspace.root, colors));
    }
  }
}

async function decide(steps: readonly Step[], job: Job, ask: Ask) {
  const choices = new Map<Step, readonly Choice[]>(steps.map((step) => [step, choicesOf(step)]));
  const accepted = new Set<Step>();
  let shown: readonly Choice[] | undefined;
  for (let index = 0, step = steps[0]; step; step = steps[index]) {
    const current = choices.get(step) ?? [];
    if (shown !== current) {
      const rewrite = job.workspace.rewrite(step.verdict.plan.module, current);
      printResult(stepView(step, rewrite, job.workspace.root, colors));
    }
    shown = current;
    const answer = await ask(`(${index + 1}/${steps.length}) Annotate this [y,n,c,e,a,d,k,q,?]? `);
    const key = (answer ?? "q").charAt(0).toLowerCase();
    if (key === "q") break;
    if (key === "y" || key === "n" || key === "a" || key === "d") {
      const { verdict } = step;
      const rest = steps.slice(index).filter((other) => other.verdict === verdict);
      for (const decided of key === "a" || key === "d" ? rest : [step]) {
        if (key === "y" || key === "a") accepted.add(decided);
        else accepted.delete(decided);
        index++;
      }
    } else if (key === "c") choices.set(step, await changeOne(step, current, ask));
    else if (key === "e") explain(step, job);
    else if (key === "k") {
      index = Math.max(0, index - 1);
      accepted.delete(steps[index] ?? step);
    } else printResult(HELP);
  }
  return [...choices].filter(([step]) => accepted.has(step));
}

/** The plans that hold what the person accepted. */
export async function reviewInteractively(job: Job): Promise<ModulePlan[]> {
  // The terminal edits the line and sends Ctrl-C as a signal, so no mode needs restoring.
  const input = createInterface({ input: process.stdin, terminal: false });
  const lines = input[Symbol.asyncIterator]();
  const ask: Ask = async (question) => {
    printResult(colors.bold(colors.blue(question)));
    const { done, value } = await lines.next();
    if (done || !process.stdin.isTTY) printResult("\n");
    return done ? undefined : value.trim();
  };
  try {
    const accepted = await decide(job.verdict.modules.flatMap(stepsOf), job, ask);
    return job.verdict.modules.map((verdict) =>
      planOf(
        verdict,
        accepted.flatMap(([step, choices]) => (step.verdict === verdict ? choices : [])),
      ),
    );
  } finally {
    input.close();
  }
}
