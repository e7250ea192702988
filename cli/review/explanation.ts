/** The evidence for slots, as text. */
import type { ExplainedSlot } from "../../rewriter/jobs/review/modules.ts";
import type { SlotStatus } from "../../rewriter/jobs/review/slots.ts";
import { type Colors, placeOf, printable } from "../terminal.ts";

export const STATUS_NAMES: Readonly<Record<SlotStatus, string>> = {
  annotated: "annotated",
  ready: "ready",
  withheld: "withheld",
  neverRun: "never run",
  skipped: "skipped",
};

const LABEL_WIDTH = 9;
/** Past this, a test and a caller get a line each. */
const TEXT_WIDTH = 96;

export function explanation(
  slot: ExplainedSlot,
  place: string,
  root: string,
  colors: Colors,
): string {
  const lines: string[] = [];
  const add = (label: string, text: string, aside = "") => {
    const indented = (part: string) =>
      printable(part).replaceAll("\n", `\n${" ".repeat(LABEL_WIDTH + 3)}`);
    const gap = aside.startsWith("\n") ? "" : "  ";
    const rest = aside && `${gap}${colors.dim(indented(aside))}`;
    lines.push(`  ${colors.dim(label.padEnd(LABEL_WIDTH))} ${indented(text)}${rest}`);
  };
  for (const { type, how, test, caller } of slot.seen) {
    const where = [test && `in ${test}`, caller && `from ${placeOf(caller, root)}`];
    const parts = [how === "refused" && "the call raised", ...where].filter(Boolean);
    const fits = type.length + parts.join(", ").length <= TEXT_WIDTH;
    const aside = fits ? parts.join(", ") : parts.map((part) => `\n  ${part}`).join("");
    add(how === "refused" ? "passed" : how, type, aside);
  }
  for (const { type, rule, reason } of slot.rejected) {
    add("rejected", type, `rule ${rule}`);
    add("", reason.text, `[${reason.name}]`);
  }
  if (slot.rule) add("rule", slot.rule, slot.basis === "source" ? "from the source alone" : "");
  if (slot.grade) add("grade", slot.grade, slot.gradeReason);
  if (slot.type && slot.existing) add("replaces", slot.existing);
  const isUnsure = slot.reason?.name === "low-confidence";
  for (const { type, rule } of slot.alternatives)
    add(isUnsure ? "would be" : "runner-up", type, `rule ${rule}`);
  if (slot.reason) {
    if (slot.rejected.length === 0) add("why", slot.reason.text, `[${slot.reason.name}]`);
    add("next", slot.reason.next);
  }
  const paint = { ready: colors.green, annotated: colors.blue, withheld: colors.red }[
    slot.status as string
  ];
  const status = (paint ?? colors.yellow)(`(${STATUS_NAMES[slot.status]})`);
  const type = printable(slot.type ?? slot.existing ?? "");
  const head = [colors.bold(printable(slot.slot)), type, status, place && colors.dim(place)]
    .filter(Boolean)
    .join("  ");
  return `${[head, ...lines].join("\n")}\n`;
}
