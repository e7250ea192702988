/** The patterns of `--exclude`: globs, folders and package names. */
import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, join, parse, resolve } from "node:path";
import { relativePath } from "./project.ts";

/** Patterns start at the root. One that is plainly a path may be given from elsewhere. */
export function fromRoot(pattern: string, root: string, cwd = process.cwd()): string {
  const isPath = isAbsolute(pattern) || /^\.\.?([\\/]|$)/.test(pattern);
  return isPath ? relativePath(root, resolve(cwd, pattern)) || "*" : pattern;
}

const literal = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** One character of a `[...]` set, or a range. A range that runs backwards holds nothing. */
function setMembers(set: string): string {
  const member = (character: string) => (character === "-" ? "\\-" : literal(character));
  return set.replace(/(.)(?:-(.))?/gsu, (_, low: string, high = low) =>
    low <= high ? `${member(low)}-${member(high)}` : "",
  );
}

/** As Python's `fnmatch` reads it, where a star also matches slashes. */
function globExpression(glob: string): RegExp {
  const source = glob.replace(/\*+|\[(!|(?!!))(.[^\]]*)\]|./gsu, (part, not, set) => {
    if (set !== undefined) return `[${not && "^"}${setMembers(set)}]`;
    if (part.startsWith("*")) return ".*";
    return part === "?" ? "." : literal(part);
  });
  return new RegExp(`^${source}$`, "su");
}

function moduleNameOf(file: string): string {
  const parts = basename(file) === "__init__.py" ? [] : [parse(file).name];
  let folder = dirname(file);
  for (; basename(folder) && existsSync(join(folder, "__init__.py")); folder = dirname(folder))
    parts.unshift(basename(folder));
  return parts.join(".");
}

/** Tests absolute files. The duplicate of `_matcher` in the shim's portable/files.py. */
export function fileMatcher(patterns: readonly string[], root: string): (file: string) => boolean {
  if (patterns.length === 0) return () => false;
  const globs = patterns.flatMap((pattern) => {
    const stem = pattern.replaceAll("\\", "/").replace(/^\.\/|\/+$/g, "");
    return [stem, stem.replaceAll("**/", ""), ...(stem.includes("/") ? [] : [`*/${stem}`])];
  });
  const paths = globs.flatMap((glob) => [glob, `${glob}/*`]).map(globExpression);
  const names = patterns.flatMap((name) => [name, `${name}.*`]).map(globExpression);
  return (file) => {
    const path = relativePath(root, file);
    if (paths.some((glob) => glob.test(path))) return true;
    const module = moduleNameOf(file);
    return names.some((name) => name.test(module));
  };
}
