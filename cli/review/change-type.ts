/** The menus behind `c` in an interactive review: which slot, and which type. */
import type { Candidate, Choice } from "../../rewriter/infer/plan.ts";
import { ownCandidate, recordedAgainst } from "../../rewriter/jobs/review/own-type.ts";
import { candidatesOf, type Step } from "../../rewriter/jobs/review/steps.ts";
import type { Workspace } from "../../rewriter/jobs/workspace.ts";
import { showType } from "../../rewriter/types/show.ts";
import type { SlotVerdict } from "../../rewriter/verify/verdict.ts";
import { colorsFor, printable, printResult } from "../terminal.ts";
import type { Prompt } from "./prompt.ts";

const colors = colorsFor(process.stdout);

type Option<Item> = readonly [label: string, item: Item];

interface Menu<Item> {
  readonly question: string;
  readonly options: readonly Option<Item>[];
  /** An option that is numbered 0, and listed last. */
  readonly zero?: Option<Item>;
  /** Reads an answer that is no number, or says why it cannot. */
  read?(answer: string): { item: Item } | undefined;
}

export function printHint(text: string): void {
  printResult(`${colors.yellow(printable(text))}\n`);
}

async function pick<Item>(
  prompt: Prompt,
  { question, options, zero, read }: Menu<Item>,
): Promise<{ item: Item } | undefined> {
  const numbered = new Map(options.map((option, index) => [String(index + 1), option]));
  if (zero) numbered.set("0", zero);
  for (const [number, [label]] of numbered) printResult(`  ${number}  ${label}\n`);
  const answers = read ? "a number, a type of your own" : "a number";
  for (;;) {
    const answer = await prompt.line(`${question} [${answers}, or Enter to go back]? `);
    if (!answer) return undefined;
    const option = numbered.get(answer);
    if (option) return { item: option[1] };
    if (read && !/^\d+$/.test(answer)) {
      const own = read(answer);
      if (own) return own;
    } else printHint(`${answer} is not one of the numbers.`);
  }
}

function typeMenu(
  step: Step,
  slot: SlotVerdict,
  workspace: Workspace,
): Menu<Candidate | undefined> {
  const { module } = step.verdict.plan;
  return {
    question: "Which type",
    options: candidatesOf(slot).map((candidate) => {
      const isRejected = slot.rejected.some((it) => it.candidate === candidate);
      const aside = `${candidate.rule}, ${candidate.grade}${isRejected ? ", rejected before" : ""}`;
      return [`${printable(showType(candidate.type))}  ${colors.dim(aside)}`, candidate];
    }),
    zero: ["leave it bare", undefined],
    read(answer) {
      const item = ownCandidate(workspace, module, answer);
      if (!item) {
        const next = "Give a class that this file does not import with its module: decimal.Decimal";
        printHint(`Cannot find the type ${answer}. ${next}`);
        return undefined;
      }
      const refused = recordedAgainst(workspace, module, slot.proposal.slot, item.type);
      if (refused) printHint(`${answer} does not allow ${showType(refused)}, which was recorded.`);
      return { item };
    },
  };
}

/** The step's choices after one change, or the same array where the person went back. */
export async function changeType(
  step: Step,
  choices: readonly Choice[],
  workspace: Workspace,
  prompt: Prompt,
): Promise<readonly Choice[]> {
  const all = [...step.slots, ...step.bare];
  const current = ({ proposal }: SlotVerdict) => choices.find((it) => it.proposal === proposal);
  const options = all.map((slot) => {
    const type = current(slot)?.candidate.type;
    const label = `${slot.proposal.slot.label}  ${type ? showType(type) : "(bare)"}`;
    return [printable(label), slot] as const;
  });
  const slot =
    all.length === 1 ? all[0] : (await pick(prompt, { question: "Which slot", options }))?.item;
  const picked = slot && (await pick(prompt, typeMenu(step, slot, workspace)));
  if (!picked) return choices;
  return all.flatMap((other) => {
    if (other !== slot) return current(other) ?? [];
    return picked.item ? { proposal: slot.proposal, candidate: picked.item } : [];
  });
}
