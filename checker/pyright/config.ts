/** Reads as much of pyright's configuration as tells which files it looks at. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import picomatch from "picomatch";
import { parse as parseToml } from "smol-toml";
import stripJsonComments from "strip-json-comments";
import { isTestPath } from "../../project/test-files.ts";

export interface PyrightConfig {
  readonly file?: string;
  covers(file: string): boolean;
  excludes(file: string): boolean;
  ignores(file: string): boolean;
}

type Settings = Readonly<Record<string, unknown>>;
type Matcher = (file: string) => boolean;

const LONGEST_CHAIN = 10;

/** What cannot be read counts as empty: pyright will say what is wrong with it. */
function settingsIn(file: string): Settings | undefined {
  if (!existsSync(file)) return undefined;
  try {
    const text = readFileSync(file, "utf8");
    if (!file.endsWith(".toml"))
      return JSON.parse(stripJsonComments(text, { trailingCommas: true })) ?? {};
    return (parseToml(text).tool as Record<string, Settings> | undefined)?.pyright;
  } catch {
    return {};
  }
}

/** The file's own list of paths under `key`, or else that of the file which it extends. */
function matcherIn(file: string, key: string, depth = 0): Matcher | undefined {
  const settings = settingsIn(file) ?? {};
  const [entries, base, folder] = [settings[key], settings.extends, dirname(file)];
  if (!Array.isArray(entries)) {
    const inherits = typeof base === "string" && depth < LONGEST_CHAIN;
    return inherits ? matcherIn(resolve(folder, base), key, depth + 1) : undefined;
  }
  const pathOf = (path: string) => relative(folder, resolve(folder, path)).split(sep).join("/");
  const paths = entries.map((entry) => pathOf(String(entry)));
  const matches = picomatch(paths.flatMap((path) => (path ? [path, `${path}/**`] : ["**"])));
  return (candidate) => matches(pathOf(candidate));
}

/** Without a configuration, everything but tests counts; with one, whatever pyright would check. */
export function readPyrightConfig(root: string): PyrightConfig {
  const file = ["pyrightconfig.json", "pyproject.toml"]
    .map((name) => join(root, name))
    .find((candidate) => settingsIn(candidate));
  if (!file) {
    const covers = (path: string) => !isTestPath(relative(root, path).split(sep).join("/"), root);
    return { covers, excludes: () => false, ignores: () => false };
  }
  const [included, excluded, ignored] = ["include", "exclude", "ignore"].map((key) =>
    matcherIn(file, key),
  );
  return {
    file,
    covers: (path) => (included?.(path) ?? true) && !excluded?.(path) && !ignored?.(path),
    excludes: (path) => excluded?.(path) ?? false,
    ignores: (path) => ignored?.(path) ?? false,
  };
}
