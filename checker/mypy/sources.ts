/** Puts files into the groups and the order in which mypy takes them. */
import { existsSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";

function moduleNameOf(file: string): string {
  const parts = [basename(file).replace(/\.pyi?$/, "")];
  const isPackage = (folder: string) =>
    ["__init__.py", "__init__.pyi"].some((name) => existsSync(join(folder, name)));
  for (let folder = dirname(file); isPackage(folder); folder = dirname(folder)) {
    if (dirname(folder) === folder) break;
    parts.unshift(basename(folder));
  }
  return parts.filter((part) => part !== "__init__").join(".");
}

/** `__init__`, then folders, then files. Inside an import cycle, errors can depend on this. */
function sortKey(file: string): string {
  const parts = file.replace(/\.pyi?$/, "").split(sep);
  const rank = (part: string, index: number) =>
    part === "__init__" ? 0 : index < parts.length - 1 ? 1 : 2;
  return parts.map((part, index) => rank(part, index) + part).join("\0");
}

/** mypy refuses two modules of one name, such as two `conftest.py`: they go in separate runs. */
export function batchesOf(files: readonly string[]): string[][] {
  const batches: string[][] = [];
  const counts = new Map<string, number>();
  const keyed = files.map((file) => ({ file, key: sortKey(file) }));
  for (const { file } of keyed.sort((a, b) => (a.key < b.key ? -1 : 1))) {
    const name = moduleNameOf(file);
    const index = counts.get(name) ?? 0;
    counts.set(name, index + 1);
    batches[index] ??= [];
    batches[index].push(file);
  }
  return batches;
}
