/** Tells cheaply whether files have changed: by their sizes and times, without reading them. */
import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, resolve, sep } from "node:path";
import { entriesIn } from "../../../project/folder-entries.ts";

const NEVER_IMPORTED = /^(\..*|__pycache__|node_modules)$/;
const READ_BY_CHECKERS = /\.(pyi?|pth|typed|egg-link|so|pyd|zip|egg)$/;

/** The change time moves with every write, even one that puts the other time back. */
export function stampOf(file: string): string {
  try {
    const { size, mtimeMs, ctimeMs } = statSync(file);
    return `${file} ${size} ${mtimeMs} ${ctimeMs}`;
  } catch {
    return `${file} absent`;
  }
}

/** Lists folders as a checker sees them: with what git ignores, and through symbolic links. */
export class FolderWalk {
  readonly #visited = new Set<string>();

  /** Leaves out the virtual environments below `start`, and folders that were listed before. */
  filesIn(start: string, wanted: RegExp): string[] {
    const found: string[] = [];
    const visit = (folder: string, real: string) => {
      const entries = this.#visited.has(real) ? [] : entriesIn(folder);
      const isEnvironment = entries.some(({ name }) => /^(pyvenv\.cfg|conda-meta)$/.test(name));
      if (isEnvironment && folder !== start) return;
      this.#visited.add(real);
      for (const entry of entries) {
        const path = folder + sep + entry.name;
        if (!entry.isDirectory() && wanted.test(entry.name)) found.push(path);
        else if (entry.isFile() || NEVER_IMPORTED.test(entry.name)) continue;
        else if (entry.isDirectory()) visit(path, real + sep + entry.name);
        else if (existsSync(path)) visit(path, realpathSync(path));
      }
    };
    if (existsSync(start)) visit(start, realpathSync(start));
    return found;
  }

  /** Of all that can be imported from these folders, and from those that their `.pth` files add. */
  stampsIn(folders: readonly string[]): string[] {
    const waiting = new Set(folders);
    const stamps: string[] = [];
    for (const folder of waiting) {
      stamps.push(`${folder} ${existsSync(folder)}`);
      for (const file of this.filesIn(folder, READ_BY_CHECKERS)) {
        stamps.push(stampOf(file));
        const isPathFile = file.endsWith(".pth") && basename(dirname(file)).endsWith("-packages");
        if (isPathFile) for (const added of foldersAddedBy(file)) waiting.add(added);
      }
    }
    return stamps;
  }
}

function foldersAddedBy(pathFile: string): string[] {
  try {
    const lines = readFileSync(pathFile, "utf8").split(/\r?\n/);
    return lines
      .filter((line) => line.trim() && !/^(#|import\s)/.test(line))
      .map((line) => resolve(join(pathFile, ".."), line.trim()));
  } catch {
    return [];
  }
}
