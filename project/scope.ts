/** Narrows a command's files by `--exclude` and `--since`. */
import type { Message } from "../messages/message.ts";
import { changedSince } from "./git.ts";
import { message } from "./messages.ts";
import { fileMatcher, fromRoot } from "./patterns.ts";
import type { Project, ProjectSettings } from "./project.ts";
import { resolveTargets, type Targets } from "./targets.ts";

export interface ScopeFlags extends Pick<ProjectSettings, "exclude"> {
  readonly since?: string;
}

export interface Scope extends Targets {
  /** Says why no file is left. */
  readonly notes: readonly Message[];
}

/** The flags alone decide, so a setting about what to record cannot loosen or break a CI gate. */
export function narrowTargets(
  { root }: Project,
  cwd: string,
  { targets, problems }: Targets,
  { exclude = [], since }: ScopeFlags,
): Scope {
  const patterns = exclude.map((pattern) => fromRoot(pattern, root, cwd));
  const isExcluded = fileMatcher(patterns, root);
  const changed = since === undefined ? undefined : changedSince(root, since);
  const included = targets.filter(({ file }) => !isExcluded(file));
  const left = included.flatMap((target) => {
    if (!changed) return target;
    const baseBlobs = changed.get(target.file);
    return baseBlobs ? { ...target, baseBlobs } : [];
  });
  const note = included.length
    ? message("nothing-changed", `None of the files has changed since ${since}.`)
    : message("all-excluded", "--exclude leaves no file.");
  return { targets: left, problems, notes: targets.length && !left.length ? [note] : [] };
}

/** Annotating also heeds the setting `exclude`, unless the flag replaces it. */
export function targetsToAnnotate(
  project: Project,
  cwd: string,
  paths: readonly string[],
  flags: ScopeFlags = {},
  commands: readonly string[] = [],
): Scope {
  const { root, settings } = project;
  const setting = flags.exclude ? [] : (settings.exclude ?? []);
  const patterns = setting.map((pattern) => fromRoot(pattern, root, root));
  const found = resolveTargets(project, cwd, paths, commands, fileMatcher(patterns, root));
  return narrowTargets(project, cwd, found, flags);
}
