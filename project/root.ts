import { existsSync, readFileSync, realpathSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";

export const DATA_FOLDER = ".typewitness";
const REPOSITORY_MARKS = [".git", ".hg"];
const PROJECT_MARKS = ["pyproject.toml", "setup.py", "setup.cfg", ...REPOSITORY_MARKS];

function holdsAny(folder: string, names: readonly string[]): boolean {
  return names.some((name) => existsSync(join(folder, name)));
}

function realFolder(folder: string): string {
  try {
    return realpathSync.native(folder);
  } catch {
    return folder;
  }
}

/** `start` and the folders above it, up to the top of its repository. */
function foldersAbove(start: string): string[] {
  // A stray file in one of these must not claim every project below it.
  const shared = [homedir(), tmpdir()].map(realFolder);
  const folders = [start];
  for (let folder = start; !holdsAny(folder, REPOSITORY_MARKS); folder = dirname(folder)) {
    const parent = dirname(folder);
    if (parent === folder || shared.includes(realFolder(parent))) break;
    folders.push(parent);
  }
  return folders;
}

function usesTypewitness(folder: string): boolean {
  if (existsSync(join(folder, DATA_FOLDER))) return true;
  try {
    return /^\s*\[+tool\.typewitness\b/m.test(readFileSync(join(folder, "pyproject.toml"), "utf8"));
  } catch {
    return false;
  }
}

/**
 * The nearest folder with our data or settings, else the nearest project, else `start`.
 * So the packages of a monorepo share a store that was recorded at its top.
 */
export function findRoot(start: string): string {
  const folders = foldersAbove(start);
  // A package may have a module called setup.py.
  const projects = folders.filter(
    (folder) =>
      holdsAny(
        folder,
        PROJECT_MARKS.filter((mark) => mark !== "setup.py"),
      ) ||
      (holdsAny(folder, ["setup.py"]) && !holdsAny(folder, ["__init__.py"])),
  );
  const nearest = projects[0];
  const eligible = nearest ? [...folders.slice(0, folders.indexOf(nearest)), ...projects] : folders;
  return eligible.find(usesTypewitness) ?? nearest ?? start;
}
