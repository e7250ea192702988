/** What can be kept, without another check, when the time runs out. */

import type { Message } from "../../../messages/message.ts";
import type { FileGraph } from "../cache/file-graph.ts";
import type { RepairContext } from "../context.ts";
import { message } from "../messages.ts";
import type { TimeBudget } from "../time-budget.ts";
import type { WholeCheck } from "./repair.ts";

/**
 * The modules whose text in the last whole check can stay. That check speaks for a file only if the
 * file was clean, and all that it imports stays too; the original speaks for it if none of that does.
 */
function verifiedModules(
  graph: FileGraph,
  files: readonly string[],
  last: WholeCheck,
): Set<string> {
  const overlay = new Map(
    [...last.draft].flatMap(([module, { text }]) =>
      text === module.text ? [] : [[module.file, text] as const],
    ),
  );
  const kept = new Set(overlay.keys());
  const faulty = new Set(last.problems.map(({ file }) => file));
  const reach = files.map((file) => ({
    file,
    changed: [...graph.closureOf([file], overlay)].filter((other) => overlay.has(other)),
  }));
  for (let before = 0; before !== kept.size; ) {
    before = kept.size;
    for (const { file, changed } of reach)
      if (faulty.has(file) || changed.some((other) => !kept.has(other)))
        for (const other of changed) kept.delete(other);
  }
  return kept;
}

/** Leaves the selection at what is verified, and gives the warning. */
export function outOfTime(
  { selection, session, checker }: RepairContext,
  { seconds }: TimeBudget,
  graph: FileGraph | undefined,
  last: WholeCheck | undefined,
): Message {
  const kept = graph && last ? verifiedModules(graph, session.files, last) : new Set();
  const checked = new Set(session.files);
  const reason = message(
    "time-budget",
    `The time ran out before ${checker.name} had verified this file.`,
  );
  let lost = 0;
  for (const state of selection.all()) {
    const { file, path } = state.plan.module;
    if (!checked.has(file)) continue;
    state.chosen = kept.has(file) ? last?.chosen.get(state) : undefined;
    if (!state.preferred || kept.has(file)) continue;
    state.rejected.push({ candidate: state.preferred, reason: { ...reason, path } });
    state.preferred = undefined;
    lost++;
  }
  return message(
    "time-budget",
    `Verification stopped after ${seconds} s, and ${lost} slots are withheld unverified.`,
  );
}
