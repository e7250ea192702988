import { resolve } from "node:path";
import type { Message } from "../messages/message.ts";
import { targetsToAnnotate } from "../project/scope.ts";
import { projectFor } from "../project/targets.ts";
import { proposeFor } from "../rewriter/jobs/annotate/job.ts";
import { changesOf, writeChanges } from "../rewriter/jobs/changes.ts";
import { reviewModules } from "../rewriter/jobs/review/modules.ts";
import type { SlotReview } from "../rewriter/jobs/review/slots.ts";
import { unifiedDiff } from "../rewriter/jobs/review/unified-diff.ts";
import { openWorkspace } from "../rewriter/jobs/workspace.ts";
import { flagsOf, type Options, pluginsOf } from "./options.ts";

export interface AnnotatedFile {
  /** Relative to the project root, with forward slashes. */
  readonly path: string;
  /** With the annotations in. */
  readonly text: string;
  /** Empty where nothing changes. */
  readonly diff: string;
  readonly changed: boolean;
  readonly written: boolean;
  /** Whether a checker read exactly `text`. */
  readonly verified: boolean;
  readonly slots: readonly SlotReview[];
}

export interface AnnotateResult {
  readonly root: string;
  readonly files: readonly AnnotatedFile[];
  /** Paths and files for which the job could not be done. */
  readonly errors: readonly Message[];
  readonly warnings: readonly Message[];
}

/** What `annotate PATH…` does. Throws a `Failure` where nothing can be done at all. */
export async function annotate(
  paths: readonly string[],
  options: Options = {},
): Promise<AnnotateResult> {
  const cwd = resolve(options.cwd ?? ".");
  const project = projectFor(cwd, paths, flagsOf(options));
  const { targets, problems } = targetsToAnnotate(project, cwd, paths);
  const workspace = await openWorkspace(project, {
    needsRecordings: targets.length > 0,
    plugins: pluginsOf(options),
  });
  const job = await proposeFor(workspace, targets);

  const texts = job.verdict.modules.map(({ plan, rewrite }) => ({
    module: plan.module,
    text: rewrite.text,
  }));
  const proposed = changesOf(texts, workspace);
  const written = writeChanges(options.write ? proposed.changes : [], project);
  const failures = [...proposed.problems, ...written.problems];
  const reviews = reviewModules(job).filter(
    ({ module }) => !failures.some(({ path }) => path === module.path),
  );
  const files = reviews.map(({ module, verdict, slots }): AnnotatedFile => {
    const { path } = module;
    const { text } = verdict.rewrite;
    const changed = text !== module.text;
    return {
      path,
      text,
      diff: changed
        ? unifiedDiff(path, Buffer.from(module.text), Buffer.from(text)).toString()
        : "",
      changed,
      written: changed && options.write === true,
      verified: verdict.verified,
      slots: slots.map(({ review }) => review),
    };
  });
  const findings = reviews.flatMap(({ verdict }) => verdict.findings.map(({ message }) => message));
  return {
    root: project.root,
    files,
    errors: [...problems, ...job.problems, ...failures],
    warnings: [...workspace.warnings, ...written.warnings, ...job.verdict.messages, ...findings],
  };
}
