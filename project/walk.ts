/** Finds a project's own Python files. */
import { type Dirent, existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import ignore, { type Ignore } from "ignore";
import type { Message } from "../messages/message.ts";
import { message } from "./messages.ts";
import { relativePath } from "./project.ts";

const NEVER_SOURCE = /^(\..*|__pycache__|__pypackages__|node_modules|(site|dist)-packages)$/;
const BUILD_OUTPUT = /^(_?build|dist)$/;
const ENVIRONMENT_MARKS = ["pyvenv.cfg", "conda-meta", join("bin", "activate_this.py")];

interface IgnoreFile {
  readonly folder: string;
  readonly rules: Ignore;
}

function readIgnoreFile(folder: string, name = ".gitignore"): IgnoreFile[] {
  try {
    const rules = ignore({ ignorecase: false }).add(readFileSync(join(folder, name), "utf8"));
    return [{ folder, rules }];
  } catch {
    return [];
  }
}

/** The innermost file with a matching rule decides. */
function isIgnored(files: readonly IgnoreFile[], path: string, isFolder: boolean): boolean {
  for (const { folder, rules } of files.toReversed()) {
    const { ignored, unignored } = rules.test(relativePath(folder, path) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** Outermost first, from the top of the repository or, outside one, from the project's root. */
function ignoreFilesAbove(folder: string, root: string): IgnoreFile[] {
  const above: string[] = [];
  let top = folder;
  for (; !existsSync(join(top, ".git")) && dirname(top) !== top; top = dirname(top)) {
    above.unshift(dirname(top));
  }
  const inRepository = existsSync(join(top, ".git"));
  const files = [
    ...(inRepository ? readIgnoreFile(top, join(".git", "info", "exclude")) : []),
    ...above
      .filter((parent) => inRepository || parent.length >= root.length)
      .flatMap((parent) => readIgnoreFile(parent)),
  ];
  // A folder that the user names is searched even if it is ignored.
  return files.filter((file) => file.folder === folder || !isIgnored([file], folder, true));
}

function holdsSource(folder: string, name: string): boolean {
  if (NEVER_SOURCE.test(name)) return false;
  if (BUILD_OUTPUT.test(name) && !existsSync(join(folder, "__init__.py"))) return false;
  return !ENVIRONMENT_MARKS.some((mark) => existsSync(join(folder, mark)));
}

/**
 * The `.py` files below a folder, sorted, tests included. Leaves out what git ignores, hidden
 * files, virtual environments and build output, and follows no symbolic link.
 */
export function pythonFilesIn(
  start: string,
  root: string,
  onProblem: (problem: Message) => void = () => {},
): string[] {
  const found: string[] = [];
  const visit = (folder: string, outer: readonly IgnoreFile[]) => {
    let entries: Dirent[];
    try {
      entries = readdirSync(folder, { withFileTypes: true });
    } catch (error) {
      const text = `Cannot list this folder (${(error as NodeJS.ErrnoException).code}).`;
      return onProblem(message("path-unreadable", text, { path: relativePath(root, folder) }));
    }
    const hasOwn = entries.some(({ name }) => name === ".gitignore");
    const ignoreFiles = hasOwn ? [...outer, ...readIgnoreFile(folder)] : outer;
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) {
        const isWanted = holdsSource(path, entry.name) && !isIgnored(ignoreFiles, path, true);
        if (isWanted) visit(path, ignoreFiles);
      } else if (entry.isFile() && /^[^.].*\.py$/s.test(entry.name)) {
        if (!isIgnored(ignoreFiles, path, false)) found.push(path);
      }
    }
  };
  visit(start, ignoreFilesAbove(start, root));
  return found;
}
