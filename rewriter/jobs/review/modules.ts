/** What became of each module of a job. */
import type { Message } from "../../../messages/message.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { functionsOf } from "../../python/source/walk.ts";
import type { ModuleVerdict } from "../../verify/verdict.ts";
import type { Job } from "../annotate/job.ts";
import { message } from "../messages.ts";
import { type SeenValue, seenValuesOf } from "./seen-values.ts";
import { type ReviewedSlot, reviewSlots, type SlotReview } from "./slots.ts";

export interface ExplainedSlot extends SlotReview {
  readonly seen: readonly SeenValue[];
}

export interface ModuleReview {
  readonly module: SourceModule;
  readonly verdict: ModuleVerdict;
  readonly slots: readonly ReviewedSlot[];
  /** Present where slots stay bare because none of the module's functions ran. */
  readonly notReached?: Message;
  explain(slot: ReviewedSlot): ExplainedSlot;
}

export function reviewModules({ workspace, planner, subjects, verdict }: Job): ModuleReview[] {
  const { observations, hasRecordings } = workspace;
  const selections = new Map(subjects.map(({ module, isSelected }) => [module, isSelected]));
  return verdict.modules.map((moduleVerdict) => {
    const { module } = moduleVerdict.plan;
    const recordings = workspace.recordingsOf(module);
    const slots = reviewSlots(moduleVerdict, recordings, selections.get(module));
    const evidence = { module, recordings, observations, termOf: planner.termOf };
    const isNotReached =
      hasRecordings &&
      slots.some(({ review }) => review.status !== "annotated") &&
      !functionsOf(module).some(
        ({ def }) => recordings.calls(def).length || recordings.changed(def),
      );
    const text = "No recorded run called a function of this file.";
    return {
      module,
      verdict: moduleVerdict,
      slots,
      notReached: isNotReached
        ? message("file-not-reached", text, { path: module.path })
        : undefined,
      explain: ({ slot, review }) => ({ ...review, seen: seenValuesOf(slot, evidence) }),
    };
  });
}
