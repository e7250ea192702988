/** Turns the PATH arguments of a command into files. */

import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, extname, join, resolve } from "node:path";
import type { Message } from "../messages/message.ts";
import { didYouMean } from "../messages/suggest.ts";
import { isInside } from "./inside.ts";
import { message } from "./messages.ts";
import { loadProject, type Project, type ProjectSettings, relativePath } from "./project.ts";
import { isTestPath } from "./test-files.ts";
import { pythonFilesIn } from "./walk.ts";

export interface Target {
  /** Absolute. */
  readonly file: string;
  /** Relative to the project root, with forward slashes. */
  readonly path: string;
  /** What followed the colon in `FILE:QUALNAME` or `FILE:LINE`. Absent for the whole file. */
  readonly only?: readonly string[];
  /** With `--since`: git's ids of the earlier versions. Code that one of them has is left alone. */
  readonly baseBlobs?: readonly string[];
  /** Named on the command line, rather than found in a folder. */
  readonly isNamed: boolean;
}

export interface Targets {
  /** Sorted by path, each file once. */
  readonly targets: readonly Target[];
  /** Arguments that match no file. Each is an error. */
  readonly problems: readonly Message[];
}

/** A file's name may hold a colon too, as does a Windows drive. `::` is pytest's spelling. */
function splitArgument(cwd: string, argument: string): [path: string, only?: string] {
  const [, path, only] = /^(.{2,}?)::?([^:\\/]+(?:::[^:\\/]+)*)$/s.exec(argument) ?? [];
  if (!path || !only || existsSync(resolve(cwd, argument))) return [argument];
  return [path, only.replaceAll("::", ".")];
}

/** Through symbolic links, but for a last one that leads out of the project. */
function locate(root: string, file: string): string {
  const real = realpathSync.native(file);
  return isInside(root, real) ? real : join(realpathSync.native(dirname(file)), basename(file));
}

/** A script may have no extension, or any at all after a `#!` line. */
function isPython(file: string): boolean {
  if (/^(\.py[iw]?|\.wsgi|\.tac|)$/i.test(extname(file))) return true;
  try {
    return statSync(file).isFile() && /^#!.*python/.test(readFileSync(file, "latin1"));
  } catch {
    return false;
  }
}

const TEST_RUNNER = /^(python[\d.]*|pytest|tox|nox)$/;

/** What a path that does not exist may have meant. */
function suggestionFor(
  { sourceRoots }: Project,
  cwd: string,
  path: string,
  commands: readonly string[],
): string | undefined {
  if (commands.includes(path)) return `Put the command before any flag: annotate ${path} …`;
  if (commands.length && TEST_RUNNER.test(path)) return `To record it: annotate run -- ${path} …`;
  const stem = path.replaceAll(".", "/");
  const module = sourceRoots
    .flatMap((root) => [join(root, `${stem}.py`), join(root, stem)])
    .find((file) => existsSync(file));
  return module
    ? `Name a module by its path: ${relativePath(cwd, module)}`
    : didYouMean(path, [...siblingPaths(cwd, path), ...commands]);
}

function siblingPaths(cwd: string, path: string): string[] {
  try {
    return readdirSync(resolve(cwd, dirname(path))).map((name) => join(dirname(path), name));
  } catch {
    return [];
  }
}

/**
 * The first of the paths may be a mistyped one of `commands`. A folder gives no file that
 * `isExcluded`, unless it has no other: then it was named for the sake of those.
 */
export function resolveTargets(
  project: Project,
  cwd: string,
  paths: readonly string[],
  commands: readonly string[] = [],
  isExcluded: (file: string) => boolean = () => false,
): Targets {
  const { root } = project;
  const targets = new Map<string, Target>();
  const problems: Message[] = [];
  const add = (file: string, isNamed: boolean, selector?: string) => {
    const earlier = targets.get(file);
    const isWhole = selector === undefined || (earlier && !earlier.only);
    targets.set(file, {
      file,
      path: relativePath(root, file),
      isNamed: isNamed || earlier?.isNamed === true,
      ...(!isWhole && { only: [...(earlier?.only ?? []), selector] }),
    });
  };
  for (const argument of paths) {
    const [path, selector] = splitArgument(cwd, argument);
    if (path === "") {
      // Most likely an unset shell variable, which must not stand for the whole folder.
      problems.push(message("path-not-found", "A path is empty."));
      continue;
    }
    if (!existsSync(resolve(cwd, path))) {
      const next = suggestionFor(project, cwd, path, argument === paths[0] ? commands : []);
      problems.push(message("path-not-found", `${path} does not exist.`, next ? { next } : {}));
      continue;
    }
    const place = locate(root, resolve(cwd, path));
    if (!isInside(root, place)) {
      problems.push(message("path-outside-project", `${path} is not in the project at ${root}.`));
    } else if (!statSync(place).isDirectory()) {
      if (isPython(place)) add(place, true, selector);
      else problems.push(message("not-python", `${path} is not a Python file.`));
    } else if (selector !== undefined) {
      problems.push(message("path-not-found", `${path} is a folder, so it has no ${selector}.`));
    } else {
      const isTest = (file: string) => isTestPath(relativePath(root, file), root);
      const all = pythonFilesIn(place, root, (problem) => problems.push(problem));
      const files = isTest(join(place, "__init__.py")) ? all : all.filter((file) => !isTest(file));
      const included = files.filter((file) => !isExcluded(file));
      for (const file of included.length ? included : files) add(file, false);
      if (files.length === 0) {
        problems.push(message("no-python-files", `Found no Python source in ${path}.`));
      }
    }
  }
  return { targets: [...targets.values()].sort((a, b) => (a.path < b.path ? -1 : 1)), problems };
}

/** The project of the working directory, unless the first path belongs to another one. */
export function projectFor(cwd: string, paths: readonly string[], flags: ProjectSettings): Project {
  const here = loadProject(cwd, flags);
  const given = resolve(cwd, splitArgument(cwd, paths[0] ?? ".")[0]);
  if (!existsSync(given)) return here;
  const first = locate(here.root, given);
  const isHere = isInside(here.root, first);
  if (isHere && existsSync(here.storePath)) return here;
  const there = loadProject(cwd, flags, statSync(first).isDirectory() ? first : dirname(first));
  return isHere && !existsSync(there.storePath) ? here : there;
}
