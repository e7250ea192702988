/** Where stubs go, and whether the project's checkers look there. */
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { readMypyConfig } from "../../../checker/mypy/config.ts";
import { Failure, type Message } from "../../../messages/message.ts";
import { valuesAt } from "../../../project/conventions.ts";
import { type Project, relativePath } from "../../../project/project.ts";
import { message } from "./messages.ts";
import type { Outline } from "./outline.ts";
import { HEADER } from "./print.ts";

function read(file: string): string {
  return existsSync(file) ? readFileSync(file, "utf8") : "";
}

/** pyright's `stubPath`. */
export function defaultFolder({ root, pyproject }: Project): string {
  const inJson = /"stubPath"\s*:\s*"([^"]+)"/.exec(read(join(root, "pyrightconfig.json")))?.[1];
  const [inToml] = valuesAt(pyproject, "tool.pyright.stubPath");
  return resolve(root, inJson ?? (typeof inToml === "string" ? inToml : "typings"));
}

export function searchPathNotes(project: Project, folder: string, hasMypy: boolean): Message[] {
  const path = relativePath(project.root, folder) || ".";
  if ([project.root, ...project.sourceRoots].includes(folder)) return [];
  const advice = (checker: string, setting: string) =>
    message("stub-not-found-by-checker", `${checker} does not look in ${path} by itself.`, {
      next: `Add ${setting} = ${JSON.stringify(path)} to [tool.${checker}] in pyproject.toml.`,
    });
  const mypy = readMypyConfig(project.root);
  const isConfigured = String(mypy.global.mypy_path ?? "").includes(path);
  return [
    ...(folder === defaultFolder(project) ? [] : [advice("pyright", "stubPath")]),
    ...((hasMypy || mypy.file) && !isConfigured ? [advice("mypy", "mypy_path")] : []),
  ];
}

export function stubFile(folder: string, { module, isPackage }: Outline): string {
  return `${join(folder, ...module.split("."), isPackage ? "__init__" : "")}.pyi`;
}

export function writeStub(file: string, text: string, force: boolean): void {
  const draft = `${file}.${process.pid}.tmp`;
  try {
    if (!force && existsSync(file) && !read(file).startsWith(HEADER))
      throw new Failure(message("stub-exists", "This stub is not ours, so it was left as it is."));
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(draft, text);
    renameSync(draft, file);
  } catch (error) {
    if (existsSync(draft)) rmSync(draft);
    if (error instanceof Failure) throw error;
    throw new Failure(message("stub-unwritable", (error as Error).message));
  }
}
