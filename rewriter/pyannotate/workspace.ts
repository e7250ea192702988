/** Chooses the main command's evidence: the store, a `type_info.json`, or none for `--auto-any`. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { hasRecordings } from "../../collector/store.ts";
import { Failure } from "../../messages/message.ts";
import type { Project } from "../../project/project.ts";
import { message } from "../messages.ts";
import type { ModulePlan } from "../plan/plan.ts";
import { createPlanner } from "../plan/planner.ts";
import { openWorkspace, type Workspace } from "../workspace.ts";
import { autoAny } from "./auto-any.ts";
import { USUAL_DRIFT } from "./entries.ts";
import { limitTo, onlySimple } from "./filters.ts";
import { fixedPlan } from "./fixed-plans.ts";

export interface EvidenceOptions {
  readonly typeInfo?: string;
  readonly usesSignature?: boolean;
  readonly autoAny?: boolean;
  readonly onlySimple?: boolean;
  readonly maxLineDrift?: number;
  /** The files are one part of a large tree, and the other parts are not to be read as evidence. */
  readonly isBatch?: boolean;
}

export const TYPE_INFO = "type_info.json";

/** In the working directory, as the other tools have it, or else at the project's root. */
function existing(name: string, { root }: Project): string | undefined {
  return [name, join(root, name)].find((file) => existsSync(file));
}

/** The file that the flags name, or else the one that pyannotate would read. */
export function typeInfoFile(project: Project, { typeInfo }: EvidenceOptions): string | undefined {
  return (
    typeInfo ?? existing(TYPE_INFO, project) ?? (process.env.TYPE_COLLECTION_JSON || undefined)
  );
}

function mappingPlans(workspace: Workspace, change: (plan: ModulePlan) => ModulePlan): Workspace {
  return {
    ...workspace,
    plannerFor(modules) {
      const planner = workspace.plannerFor(modules);
      return { ...planner, plan: (module) => change(planner.plan(module)) };
    },
  };
}

function withMaxFixes(workspace: Workspace): Workspace {
  const limit = process.env.MAXFIXES ?? "";
  return /^\d+$/.test(limit) ? mappingPlans(workspace, limitTo(Number(limit))) : workspace;
}

/** `files` are the absolute files to annotate. */
export async function openEvidence(
  project: Project,
  files: readonly string[],
  options: EvidenceOptions,
): Promise<Workspace> {
  if (options.autoAny) {
    const workspace = await openWorkspace(project);
    const planner = {
      plan: (module: ModulePlan["module"]) => fixedPlan(workspace, module, autoAny),
      termOf: () => undefined,
    };
    return withMaxFixes({ ...workspace, plannerFor: () => planner });
  }
  const isAsked = options.typeInfo !== undefined || options.usesSignature;
  if (isAsked || (files.length && !hasRecordings(project.storePath))) {
    const file = typeInfoFile(project, options) ?? (isAsked ? TYPE_INFO : undefined);
    if (file !== undefined) {
      const { readTypeInfo } = await import("../../collector/importers/type-info.ts");
      const { openTypeInfo } = await import("./type-info-workspace.ts");
      const { maxLineDrift = USUAL_DRIFT } = options;
      return withMaxFixes(
        await openTypeInfo(project, readTypeInfo(file), { ...options, files, maxLineDrift }),
      );
    }
    const traces = existing("monkeytype.sqlite3", project);
    const next = `Add MonkeyType's traces with: annotate merge ${traces}`;
    if (traces)
      throw new Failure(
        message("no-recordings", `Nothing is recorded in ${project.root}.`, { next }),
      );
  }
  const workspace = await openWorkspace(project, { needsRecordings: files.length > 0 });
  const alone: Workspace = {
    ...workspace,
    plannerFor: (modules) => createPlanner({ ...workspace, modules }),
  };
  const chosen = options.isBatch ? alone : workspace;
  return options.onlySimple ? mappingPlans(chosen, onlySimple) : chosen;
}
