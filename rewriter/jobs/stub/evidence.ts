/** Looks up the planner's types by the node that they are for. */
import { own } from "../../flow/recorded/recordings.ts";
import type { Planner } from "../../infer/planner.ts";
import { writable } from "../../infer/rules/writable.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { type Term, type TypeName, union } from "../../types/term.ts";
import type { Source } from "./source/stub-source.ts";
import type { Stages } from "./stages.ts";

/** A wider union than this is not useful. */
const MAX_UNION_MEMBERS = 3;

export function evidenceFor(
  { symbols, observations }: Stages,
  planner: Planner,
  module: SourceModule,
): Pick<Source, "inferred" | "recorded"> {
  const plan = planner.plan(module);
  const byNode = new Map<object, Term[]>();
  for (const { slot, candidates } of [...plan.proposals, ...plan.spareVariables()]) {
    const node =
      slot.kind === "variable"
        ? slot.statement
        : slot.kind === "parameter"
          ? slot.parameter
          : slot.function;
    const types = candidates.map(({ type }) => type);
    byNode.set(node, types[0]?.kind === "any" ? [] : types.filter(({ kind }) => kind !== "any"));
  }
  const canName = (name: TypeName) =>
    symbols.names.byTypeName(name)?.site?.scopes.every(({ kind }) => kind === "class") === true;
  return {
    inferred: (node) => byNode.get(node) ?? [],
    // For what the planner has no slot: the targets of `a = b = 1`, or of `a, b = pair`.
    recorded(scopes, name) {
      const owner = scopes.at(-1)?.qualname;
      const attributes = owner && observations.class(`${module.name}:${owner}`)?.attributes;
      const values = [
        ...own(observations.variablesIn(module.path), owner ? `${owner}.${name}` : name),
        ...own(attributes || {}, name),
      ];
      const seen = union(values.flatMap((value) => planner.termOf(value) ?? []));
      const type = writable({ classes: symbols.classes, variables: [], canName }, seen);
      const isVague =
        ["any", "never", "none"].includes(type.kind) ||
        (type.kind === "union" && type.members.length > MAX_UNION_MEMBERS);
      return isVague ? [] : [type];
    },
  };
}
