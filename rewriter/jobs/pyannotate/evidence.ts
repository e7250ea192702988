/** What pyannotate's flags and files make of the main command's workspace. */

import { existsSync } from "node:fs";
import { join } from "node:path";
import { hasRecordings } from "../../../collector/store/journal-folder.ts";
import { Failure } from "../../../messages/message.ts";
import type { Project } from "../../../project/project.ts";
import type { ModulePlan } from "../../infer/plan.ts";
import { message } from "../messages.ts";
import { openWorkspace, type Workspace } from "../workspace.ts";
import { autoAny } from "./auto-any.ts";
import { DEFAULT_DRIFT } from "./entries.ts";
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

/** Stands in for the store's workspace, where the flags or a `type_info.json` call for that. */
export async function foreignWorkspace(
  project: Project,
  files: readonly string[],
  options: EvidenceOptions,
): Promise<Workspace | undefined> {
  if (options.autoAny) {
    const workspace = await openWorkspace(project);
    const plannerFor: Workspace["plannerFor"] = (modules) => ({
      plan: (module) => fixedPlan(workspace, module, autoAny),
      termOf: () => undefined,
      graph: () => workspace.plannerFor(modules).graph(),
    });
    return withMaxFixes({ ...workspace, plannerFor });
  }
  const isAsked = options.typeInfo !== undefined || options.usesSignature;
  if (!isAsked && (!files.length || hasRecordings(project.storePath))) return undefined;
  const file = typeInfoFile(project, options) ?? (isAsked ? TYPE_INFO : undefined);
  if (file !== undefined) {
    const { readTypeInfo } = await import("../../../collector/importers/type-info.ts");
    const { openTypeInfo } = await import("./type-info-workspace.ts");
    const { maxLineDrift = DEFAULT_DRIFT } = options;
    return withMaxFixes(
      await openTypeInfo(project, readTypeInfo(file), { ...options, files, maxLineDrift }),
    );
  }
  const traces = existing("monkeytype.sqlite3", project);
  if (!traces) return undefined;
  const next = `Add MonkeyType's traces with: annotate merge ${traces}`;
  throw new Failure(message("no-recordings", `Nothing is recorded in ${project.root}.`, { next }));
}

export function withOnlySimple(workspace: Workspace): Workspace {
  return mappingPlans(workspace, onlySimple);
}
