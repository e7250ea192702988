/** Steps through a rewrite function by function, in the manner of `git add -p`. */
import type { Choice, ModulePlan } from "../../rewriter/infer/plan.ts";
import type { Job } from "../../rewriter/jobs/annotate/job.ts";
import { reviewModules } from "../../rewriter/jobs/review/modules.ts";
import {
  choicesOf,
  inSourceOrder,
  planOf,
  type Step,
  stepsOf,
} from "../../rewriter/jobs/review/steps.ts";
import { colorsFor, plural, printResult } from "../terminal.ts";
import { changeType, printHint } from "./change-type.ts";
import { explanation } from "./explanation.ts";
import { Prompt } from "./prompt.ts";
import { stepView } from "./step-view.ts";

const HELP = `y - accept this function
n - skip it
c - choose another type for one of its slots, or give your own
e - explain: show the evidence
a - accept it and the rest of this file
d - skip it and the rest of this file
s - accept all that is sure, from here on, and ask about the rest
k - go back one function
q - quit, and write what was accepted
Ctrl-C quits and writes nothing.
`;

const colors = colorsFor(process.stdout);

/** A step, and what the person has made of it so far. */
interface Entry {
  readonly step: Step;
  choices: readonly Choice[];
  isAccepted: boolean;
  /** Accepted with `s`, whatever the answer for the rest of the step. */
  sure: readonly Choice[];
}

function acceptedIn({ choices, isAccepted, sure }: Entry): readonly Choice[] {
  return isAccepted ? choices : choices.filter((choice) => sure.includes(choice));
}

function explain(step: Step, job: Job): void {
  const labels = new Set([...step.slots, ...step.bare].map(({ proposal }) => proposal.slot.label));
  const verdict = { ...job.verdict, modules: [step.verdict] };
  for (const { slots, explain } of reviewModules({ ...job, verdict })) {
    for (const slot of slots.filter(({ review }) => labels.has(review.slot))) {
      printResult(explanation(explain(slot), "", job.workspace.root, colors));
    }
  }
}

/** Gives the entries that still need an answer. */
function acceptSure(entries: readonly Entry[]): Entry[] {
  for (const entry of entries)
    entry.sure = entry.choices.filter(({ candidate }) => candidate.grade === "sure");
  const count = entries.reduce((sum, { sure }) => sum + sure.length, 0);
  const open = entries.filter(({ choices, sure }) => sure.length < choices.length);
  const rest = count && open.length ? " Your answers now decide the others." : "";
  printResult(`Accepted ${plural(count, "sure annotation")}.${rest}\n`);
  return open;
}

async function decide(entries: readonly Entry[], job: Job, prompt: Prompt): Promise<void> {
  const { workspace } = job;
  let queue = entries;
  let shown: readonly Choice[] | undefined;
  for (let index = 0, entry = queue[0]; entry; entry = queue[index]) {
    const { step, choices } = entry;
    if (shown !== choices) {
      const rewrite = workspace.rewrite(step.verdict.plan.module, inSourceOrder(choices));
      printResult(stepView(step, rewrite, workspace.root, colors));
    }
    shown = choices;
    const question = `(${index + 1}/${queue.length}) Annotate this [y,n,c,e,a,d,s,k,q,?]? `;
    const key = (await prompt.key(question))?.toLowerCase() ?? "q";
    if (key === "q") return;
    if (key === "y" || key === "n" || key === "a" || key === "d") {
      const rest = queue.slice(index).filter((other) => other.step.verdict === step.verdict);
      for (const decided of key === "a" || key === "d" ? rest : [entry]) {
        decided.isAccepted = key === "y" || key === "a";
        index++;
      }
    } else if (key === "s") queue = [...queue.slice(0, index), ...acceptSure(queue.slice(index))];
    else if (key === "c") entry.choices = await changeType(step, choices, workspace, prompt);
    else if (key === "e") explain(step, job);
    else if (key === "k") {
      const previous = queue[index - 1];
      if (previous) {
        previous.isAccepted = false;
        index--;
      } else printHint("This is the first function.");
    } else if (key === "?" || key === "") printResult(HELP);
    else printHint("That key means nothing here. Press ? to list the keys.");
  }
}

/** The plans that hold what the person accepted. */
export async function reviewInteractively(job: Job): Promise<ModulePlan[]> {
  const entries = job.verdict.modules
    .flatMap(stepsOf)
    .map((step): Entry => ({ step, choices: choicesOf(step), isAccepted: false, sure: [] }));
  const prompt = new Prompt();
  try {
    await decide(entries, job, prompt);
  } finally {
    prompt.close();
  }
  return job.verdict.modules.map((verdict) =>
    planOf(verdict, entries.filter(({ step }) => step.verdict === verdict).flatMap(acceptedIn)),
  );
}
