/** Finds the file, the function and the parameters that an entry of `type_info.json` is about. */
import { existsSync, realpathSync } from "node:fs";
import { dirname, isAbsolute, join, resolve } from "node:path";
import type { TypeInfo, TypeInfoEntry } from "../../../collector/importers/type-info.ts";
import type { Message } from "../../../messages/message.ts";
import { type Project, relativePath } from "../../../project/project.ts";
import { lineAt, type SourceModule } from "../../python/source/module.ts";
import type { FunctionDef, Parameter } from "../../python/source/syntax.ts";
import { type FunctionInScope, functionsOf } from "../../python/source/walk.ts";
import { message } from "./messages.ts";

/** pyannotate's default for `--max-line-drift`. */
export const DEFAULT_DRIFT = 5;

/** The folder above a file's outermost package. */
function topOf(file: string): string {
  let folder = dirname(file);
  while (existsSync(join(folder, "__init__.py")) && folder !== dirname(folder))
    folder = dirname(folder);
  return folder;
}

/** Entries by absolute file. Those for files that are not in the project come under undefined. */
export function entriesByFile(
  { file, entries }: TypeInfo,
  { root, sourceRoots }: Project,
  targets: readonly string[] = [],
): Map<string | undefined, TypeInfoEntry[]> {
  const bases = [
    ...new Set([
      process.cwd(),
      dirname(resolve(file)),
      root,
      ...sourceRoots,
      ...targets.map(topOf),
    ]),
  ];
  const inProject = (candidate: string) => {
    const real = existsSync(candidate) ? realpathSync.native(candidate) : undefined;
    return real && !/^\.\.\/|(^|\/)(site|dist)-packages\//.test(relativePath(root, real))
      ? [real]
      : [];
  };
  const locate = (written: string): string | undefined => {
    const path = written.replaceAll("\\", "/");
    const direct = bases.flatMap((base) => inProject(resolve(base, path)))[0];
    const isElsewhere = (isAbsolute(path) || /^[a-z]:\//i.test(path)) && !existsSync(path);
    if (direct || !isElsewhere || /\/((site|dist)-packages|lib\/python[\d.]+)\//.test(path))
      return direct;
    // A path of another machine: its longest ending that the project has.
    const parts = path.split("/");
    return parts.flatMap((_, index) => inProject(join(root, ...parts.slice(index))))[0];
  };
  const files = new Map<string, string | undefined>();
  const grouped = new Map<string | undefined, TypeInfoEntry[]>();
  for (const entry of entries) {
    if (!files.has(entry.path)) files.set(entry.path, locate(entry.path));
    const group = grouped.get(files.get(entry.path)) ?? [];
    group.push(entry);
    grouped.set(files.get(entry.path), group);
  }
  return grouped;
}

export interface Placed extends FunctionInScope {
  readonly entry: TypeInfoEntry;
  /** Why the entry cannot be applied. */
  readonly refusal?: Message;
}

export function placeOf(module: SourceModule, def: FunctionDef): { path: string; line: number } {
  return { path: module.path, line: lineAt(module, def.header.start) };
}

/** Pairs each entry with the nearest function of its name. */
export function placeEntries(
  module: SourceModule,
  entries: readonly TypeInfoEntry[],
  maxDrift: number,
): { placed: Placed[]; unmatched: Message[] } {
  const byName = new Map<string, FunctionInScope[]>();
  for (const found of functionsOf(module))
    byName.set(found.def.name, [...(byName.get(found.def.name) ?? []), found]);
  const placed: Placed[] = [];
  const unmatched: Message[] = [];
  for (const entry of entries) {
    const name = entry.name.replaceAll("<locals>.", "");
    const last = name.slice(name.lastIndexOf(".") + 1);
    // The collector gives the first decorator's line, and dmypy that of `def`.
    const drift = ({ def }: FunctionInScope) =>
      Math.max(
        lineAt(module, def.start) - entry.line,
        entry.line - lineAt(module, def.header.start),
        0,
      );
    const nearest = (byName.get(last) ?? [])
      .filter(({ def }) => `.${def.qualname}`.endsWith(`.${name}`))
      .sort((one, other) => drift(one) - drift(other))[0];
    if (nearest && drift(nearest) < maxDrift) placed.push({ ...nearest, entry });
    else if (nearest) {
      const where = placeOf(module, nearest.def);
      const text = `${nearest.def.qualname} was recorded at line ${entry.line}, and is now at line ${where.line}`;
      placed.push({ ...nearest, entry, refusal: message("entry-drifted", text, where) });
    } else if (!/^</.test(last) && !module.text.includes(`class ${last}`)) {
      // The collector takes a class body for a function.
      unmatched.push(
        message("entry-unmatched", `there is no function ${name}`, { path: module.path }),
      );
    }
  }
  return { placed, unmatched };
}

const STARS: Partial<Record<Parameter["kind"], string>> = { star: "*", "double-star": "**" };

export function isStarred({ kind }: Parameter): boolean {
  return kind in STARS;
}

/**
 * The parameter for each argument type, given by its stars; undefined if they do not fit. Both
 * formats leave out the receiver. The collector puts keyword-only parameters before `*args`, and
 * dmypy writes no stars.
 */
export function parametersFor(
  { def, scopes }: FunctionInScope,
  stars: readonly string[],
  isStated: boolean,
): Parameter[] | undefined {
  const all = def.parameters;
  const hasUsualReceiver = ["self", "cls"].includes(all[0]?.name ?? "");
  const lists = hasUsualReceiver ? [all.slice(1)] : [all];
  if (isStated && hasUsualReceiver) lists.push(all);
  else if (
    isStated &&
    scopes.at(-1)?.kind === "class" &&
    !def.decorators.some((it) => it.kind === "name" && it.id === "staticmethod")
  )
    lists.push(all.slice(1));
  const plainCount = stars.filter((star) => !star).length;
  for (const list of lists) {
    const plain = list.filter((parameter) => !isStarred(parameter));
    if (plain.length === plainCount) {
      const found = stars.map((star) =>
        star ? list.find(({ kind }) => STARS[kind] === star) : plain.shift(),
      );
      if (found.every((parameter) => parameter !== undefined)) return found;
    } else if (isStated && plainCount === stars.length && plainCount === list.length)
      return [...list];
  }
  return undefined;
}

export function mismatch(module: SourceModule, def: FunctionDef): Message {
  const text = `${def.qualname} has other parameters than those that were recorded`;
  return message("entry-mismatched", text, placeOf(module, def));
}
