/** Takes whole functions out of a plan, each with its reason. */
import type { Message } from "../../../messages/message.ts";
import type { Candidate, ModulePlan, Omission } from "../../infer/plan.ts";
import type { FunctionDef } from "../../python/source/syntax.ts";
import { keyOf } from "../../types/term.ts";
import { isStarred, placeOf } from "./entries.ts";
import { message } from "./messages.ts";

/** `reasonFor` is asked once for each function that has something in the plan, in source order. */
export function leaveOut(
  plan: ModulePlan,
  reasonFor: (def: FunctionDef) => Message | undefined,
): ModulePlan {
  const defs = new Set([
    ...plan.proposals.flatMap(({ slot }) => (slot.kind === "variable" ? [] : slot.function)),
    ...plan.omissions.flatMap((omission) => omission.function ?? []),
  ]);
  const added = [...defs]
    .sort((one, other) => one.start - other.start)
    .flatMap((def): Omission[] => {
      const reason = reasonFor(def);
      return reason ? [{ function: def, reason }] : [];
    });
  const left = new Set(added.map((omission) => omission.function));
  return {
    ...plan,
    proposals: plan.proposals.filter(
      ({ slot }) => slot.kind === "variable" || !left.has(slot.function),
    ),
    omissions: [...plan.omissions.filter((omission) => !left.has(omission.function)), ...added],
  };
}

function isSimple({ type }: Candidate): boolean {
  return /^(none|builtins:(int|float|str|bytes|bool))$/.test(keyOf(type));
}

/** `--only-simple`. Star parameters that took no value do not count against a function. */
export function onlySimple(plan: ModulePlan): ModulePlan {
  const unfit = new Set<FunctionDef>();
  for (const { slot } of plan.omissions) {
    if (
      slot &&
      slot.kind !== "variable" &&
      !(slot.kind === "parameter" && isStarred(slot.parameter))
    )
      unfit.add(slot.function);
  }
  const proposals = plan.proposals.flatMap((proposal) => {
    const { slot, candidates } = proposal;
    if (candidates.some(isSimple)) return { ...proposal, candidates: candidates.filter(isSimple) };
    if (slot.kind === "variable") return [];
    const isPadding =
      slot.kind === "parameter" && isStarred(slot.parameter) && candidates[0]?.type.kind === "any";
    if (!isPadding) unfit.add(slot.function);
    return proposal;
  });
  return leaveOut({ ...plan, proposals, spareVariables: () => [] }, (def) =>
    unfit.has(def)
      ? message(
          "entry-not-simple",
          `${def.qualname} has a type that is not simple`,
          placeOf(plan.module, def),
        )
      : undefined,
  );
}

/** `MAXFIXES`: lets that many functions through, over all the plans that it is given. */
export function limitTo(count: number): (plan: ModulePlan) => ModulePlan {
  let left = count;
  return (plan) => {
    const proposed = new Set(
      plan.proposals.flatMap(({ slot }) => (slot.kind === "variable" ? [] : slot.function)),
    );
    return leaveOut(plan, (def) =>
      proposed.has(def) && left-- <= 0
        ? message(
            "max-fixes-reached",
            `${def.qualname} is past MAXFIXES=${count}`,
            placeOf(plan.module, def),
          )
        : undefined,
    );
  };
}
