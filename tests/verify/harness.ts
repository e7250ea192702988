/** Verifies plans that are written by hand, so that these tests do not depend on inference. */
import type { Checker } from "../../checker/checker.ts";
import { loadProject, type ProjectSettings } from "../../project/project.ts";
import type { ModulePlan } from "../../rewriter/infer/plan.ts";
import { openWorkspace } from "../../rewriter/jobs/workspace.ts";
import { signatureSlots } from "../../rewriter/python/slots.ts";
import { parseExpression } from "../../rewriter/python/source/parse.ts";
import { functionsOf } from "../../rewriter/python/source/walk.ts";
import { showType } from "../../rewriter/types/show.ts";
import type { Term } from "../../rewriter/types/term.ts";
import { FileGraph } from "../../rewriter/verify/cache/file-graph.ts";
import type { TimeBudget } from "../../rewriter/verify/time-budget.ts";
import type { ModuleVerdict, Verdict } from "../../rewriter/verify/verdict.ts";
import { verify } from "../../rewriter/verify/verify.ts";
import { withMypy } from "../checker/tools.ts";
import type { TempProject } from "../support/project.ts";

/** The candidates of each slot, best first, by its label. A grade may follow a type: `int @guess`. */
export type Offers = Readonly<Record<string, string | readonly (string | Term)[]>>;

export async function verifyOffers(
  project: TempProject,
  offers: Readonly<Record<string, Offers>>,
  checker: Checker,
  settings: ProjectSettings = {},
  budget?: TimeBudget,
): Promise<Verdict> {
  const flags = { python: withMypy().python, targetVersion: [3, 12] as const, ...settings };
  const workspace = await openWorkspace(loadProject(project.root, flags));
  const modules = Object.keys(offers).map((path) => workspace.loader.open(project.file(path)));
  const planner = workspace.plannerFor(modules);
  const plans = modules.map((module): ModulePlan => {
    const typeOf = (text: string) => {
      const expr = parseExpression(text);
      if (!expr) throw new Error(`Not a type: ${text}`);
      return workspace.symbols.typeOf(module, expr, []);
    };
    const candidatesOf = (label: string) =>
      [offers[module.path]?.[label] ?? []].flat().map((offer) => {
        if (typeof offer !== "string") return { type: offer, rule: "observed", grade: "likely" };
        const [text, grade = "likely"] = offer.split(" @");
        return { type: typeOf(text), rule: "observed", grade };
      });
    const proposals = functionsOf(module)
      .flatMap(({ def, scopes }) => signatureSlots(def, scopes))
      .map((slot) => ({
        slot,
        candidates: candidatesOf(slot.label),
        basis: "observed" as const,
        mustResolve: false,
      }))
      .filter(({ candidates }) => candidates.length);
    const spareVariables = () =>
      planner
        .plan(module)
        .spareVariables()
        .map((spare) => {
          const any = { type: { kind: "any" as const }, rule: "any", grade: "likely" };
          return { ...spare, candidates: [...candidatesOf(spare.slot.label), any] };
        });
    return { module, proposals, omissions: [], spareVariables };
  });
  const fileGraph = new FileGraph(project.root, workspace.imports.files);
  return verify(plans, workspace.rewrite, checker, {
    ...workspace,
    graph: planner.graph,
    fileGraph,
    budget,
  });
}

/** Each slot that does not hold its first candidate: what it holds instead, or `withheld`. */
export function departures({ slots }: ModuleVerdict): Record<string, string> {
  return Object.fromEntries(
    slots
      .filter(({ chosen, proposal, needed }) => needed || chosen !== proposal.candidates[0])
      .map(({ chosen, proposal }) => [
        proposal.slot.label,
        chosen ? showType(chosen.type) : "withheld",
      ]),
  );
}

export function writeAll(project: TempProject, { modules }: Verdict): void {
  project.write(
    Object.fromEntries(modules.map(({ plan, rewrite }) => [plan.module.path, rewrite.text])),
  );
}
