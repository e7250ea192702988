/** The folders of a project that imports start from. */
import { existsSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import type { Project } from "./project.ts";
import { isTestPath } from "./test-files.ts";

const INSTALLED = /(^|\/)(site|dist)-packages(\/|$)/;

/**
 * Those in the settings; or else the usual ones, and each entry of a recorded `sys.path` under
 * which project code ran, as in a monorepo. A script's folder inside a package is not one.
 */
export function sourceRootsOf(
  { root, settings, sourceRoots }: Project,
  searchPath: readonly string[],
  recordedPaths: readonly string[],
): readonly string[] {
  if (settings.sourceRoots) return sourceRoots;
  const sources = recordedPaths.filter((path) => !isTestPath(path, root));
  const recorded = [...new Set(searchPath)]
    .filter((entry) => !isAbsolute(entry) && !INSTALLED.test(entry))
    .filter((entry) => sources.some((path) => path.startsWith(`${entry}/`)))
    .map((entry) => resolve(root, entry))
    .filter((folder) => existsSync(folder) && !existsSync(join(folder, "__init__.py")));
  return [...new Set([...sourceRoots, ...recorded.sort()])];
}
