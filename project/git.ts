/** Asks git what a branch changed. No shell is involved, and nothing is written. */
import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../messages/message.ts";
import { message } from "./messages.ts";

/** For each changed file, by its absolute path: the ids of the blobs that its code may come from. */
export type ChangedFiles = ReadonlyMap<string, readonly string[]>;

function tryGit(cwd: string, args: readonly string[]) {
  const { error, status, stdout, stderr } = spawnSync("git", args, { cwd, maxBuffer: 2 ** 30 });
  if (error) throw new Failure(message("git-failed", `Cannot run git: ${error.message}.`));
  return { output: status === 0 ? stdout : undefined, complaint: String(stderr).trim() };
}

function git(cwd: string, ...args: string[]): Buffer {
  const { output, complaint } = tryGit(cwd, args);
  if (output) return output;
  throw new Failure(message("git-failed", `\`git ${args[0]}\` failed: ${complaint}`));
}

function objectId(top: string, ...args: string[]): string | undefined {
  return /^[\da-f]+(?=\n$)/.exec(String(tryGit(top, args).output ?? ""))?.[0];
}

function topOf(folder: string): string {
  const { output, complaint } = tryGit(folder, ["rev-parse", "--show-toplevel"]);
  if (output) return realpathSync.native(String(output).replace(/\n$/, ""));
  const text = `--since needs a git work tree, and git finds none at ${folder}.\n${complaint}`;
  throw new Failure(message("not-a-repository", text));
}

function mergeBase(top: string, ref: string): string {
  // Git would read a leading dash as an option, and allows none in the name of a branch.
  const object = ref.startsWith("-") ? undefined : objectId(top, "rev-parse", "--verify", ref);
  const commit = object && objectId(top, "rev-parse", "--verify", `${object}^{commit}`);
  const shown = JSON.stringify(ref);
  if (!commit)
    throw new Failure(message("ref-unknown", `Git knows no branch, tag or commit ${shown}.`));
  const base = objectId(top, "merge-base", commit, "HEAD");
  if (base) return base;
  throw new Failure(message("no-merge-base", `HEAD and ${shown} have no commit in common.`));
}

/** Mode and blob before, and then the path; for a rename, both paths. */
const RAW_ENTRY = /:(\d+) \d+ (\w+) \w+ (?:R\d*\0[^\0]*|([A-Z])\d*)\0([^\0]*)\0/g;

/** What differs in the work tree from the commit at which HEAD left `ref`, untracked files included. */
export function changedSince(folder: string, ref: string): ChangedFiles {
  const top = topOf(folder);
  const base = mergeBase(top, ref);
  const diff = git(top, "diff", "--raw", "-z", "--no-abbrev", "--find-renames", base, "--");
  const changed = new Map<string, readonly string[]>();
  // Git sees no rename where the new file is untracked or much changed, so a new file may stem
  // from any that was deleted.
  const deleted: string[] = [];
  for (const [, mode = "", blob = "", status, path = ""] of String(diff).matchAll(RAW_ENTRY)) {
    const wasFile = mode.startsWith("100");
    if (status !== "D") changed.set(join(top, path), wasFile ? [blob] : deleted);
    else if (wasFile && /\.pyw?$/.test(path)) deleted.push(blob);
  }
  const untracked = git(top, "ls-files", "-z", "--others", "--exclude-standard");
  for (const path of String(untracked).split("\0").filter(Boolean))
    changed.set(join(top, path), deleted);
  return changed;
}

export function readBlob(folder: string, id: string): Buffer {
  return git(folder, "cat-file", "blob", id);
}
