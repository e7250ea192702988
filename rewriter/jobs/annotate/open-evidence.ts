/** Opens the main command's workspace. Its evidence is the store, unless pyannotate's flags say otherwise. */

import type { Project } from "../../../project/project.ts";
import { type EvidenceOptions, foreignWorkspace, withOnlySimple } from "../pyannotate/evidence.ts";
import { openWorkspace, type Workspace } from "../workspace.ts";

/** `files` are the absolute files to annotate. */
export async function openEvidence(
  project: Project,
  files: readonly string[],
  options: EvidenceOptions,
): Promise<Workspace> {
  const foreign = await foreignWorkspace(project, files, options);
  if (foreign) return foreign;
  const workspace = await openWorkspace(project, {
    needsRecordings: files.length > 0,
    skipsNeighbours: options.isBatch,
  });
  return options.onlySimple ? withOnlySimple(workspace) : workspace;
}
