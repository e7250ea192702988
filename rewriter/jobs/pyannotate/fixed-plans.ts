/** Plans whose types are given rather than inferred: by `--auto-any`, or by a stated signature. */

import type { Candidate, ModulePlan, Omission, Proposal } from "../../infer/plan.ts";
import { certainForm } from "../../python/annotation-form.ts";
import { annotationOf, functionLabel, type Slot, signatureSlots } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { type FunctionInScope, functionsOf } from "../../python/source/walk.ts";
import type { Workspace } from "../workspace.ts";
import { placeOf } from "./entries.ts";
import { message } from "./messages.ts";

/** A slot's candidates, or undefined to leave the whole function out of the plan. */
export type Typing = (found: FunctionInScope) => ((slot: Slot) => readonly Candidate[]) | undefined;

export function isUnannotated(slot: Slot): boolean {
  return !annotationOf(slot);
}

export function fixedPlan(
  { plugins, settingsFor }: Pick<Workspace, "plugins" | "settingsFor">,
  module: SourceModule,
  typing: Typing,
): ModulePlan {
  const { existing } = settingsFor(module);
  const proposals: Proposal[] = [];
  const omissions: Omission[] = [];
  const namesakes = new Map<string, number>();
  for (const found of functionsOf(module)) {
    const { def, scopes } = found;
    const name = functionLabel(def);
    const count = (namesakes.get(name) ?? 0) + 1;
    namesakes.set(name, count);
    const slots = signatureSlots(def, scopes, count > 1 ? `${name}#${count}` : name);
    const open = existing === "replace" ? slots : slots.filter(isUnannotated);
    const candidatesFor = typing(found);
    if (!candidatesFor || !open.length || (existing === "keep" && open.length < slots.length))
      continue;
    const { skip, mustResolve } = plugins.treatment(
      module,
      scopes,
      def,
      certainForm(module, def, settingsFor(module)),
    );
    if (skip) omissions.push({ function: def, reason: skip });
    for (const slot of skip ? [] : open) {
      const candidates = candidatesFor(slot);
      if (candidates.length) proposals.push({ slot, candidates, basis: "source", mustResolve });
      else {
        const text = `the type given for ${slot.label} cannot be found`;
        omissions.push({
          function: def,
          slot,
          reason: message("stated-type-unknown", text, placeOf(module, def)),
        });
      }
    }
  }
  return { module, proposals, omissions, spareVariables: () => [] };
}
