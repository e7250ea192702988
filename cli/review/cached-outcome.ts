/** Spares `-w` the work of the preview before it. */

import { hasRecordings } from "../../collector/store/journal-folder.ts";
import type { Target } from "../../project/targets.ts";
import { JobCache, openCachedChecker } from "../../rewriter/jobs/annotate/cached.ts";
import { type JobOptions, proposeFor } from "../../rewriter/jobs/annotate/job.ts";
import type { Workspace } from "../../rewriter/jobs/workspace.ts";
import type { AnnotateFlags } from "../annotate-flags.ts";
import { limitGarbage } from "../batches/heap.ts";
import { type Outcome, outcomeOf } from "./outcome.ts";

/** Evidence and plugins that lie outside the store and the Python sources cannot be told unchanged. */
function isCacheable({ project }: Workspace, flags: AnnotateFlags): boolean {
  const isForeign = flags.typeInfo !== undefined || flags.usesSignature || flags.autoAny;
  const hasOwnPlugins = (project.settings.plugins?.length ?? 0) > 0;
  return !isForeign && !hasOwnPlugins && !flags.interactive && hasRecordings(project.storePath);
}

export async function outcomeFor(
  workspace: Workspace,
  targets: readonly Target[],
  flags: AnnotateFlags,
  options: JobOptions,
): Promise<Outcome> {
  limitGarbage(targets.length);
  const checker = targets.length ? await openCachedChecker(workspace) : undefined;
  const details = [targets, Boolean(flags.json), Boolean(flags.verbose), workspace.warnings];
  const cache =
    checker && isCacheable(workspace, flags)
      ? new JobCache<Outcome>("outcome", workspace, checker, details)
      : undefined;
  const known = cache?.read();
  if (known) {
    await checker?.close();
    return known;
  }
  const outcome = outcomeOf(await proposeFor(workspace, targets, { ...options, checker }), flags);
  if (!flags.write) cache?.write(outcome);
  return outcome;
}
