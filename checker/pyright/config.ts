/** Reads as much of pyright's configuration as tells which files it looks at. */
import { existsSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import picomatch from "picomatch";
import { parse as parseToml } from "smol-toml";
import stripJsonComments from "strip-json-comments";
import { relativePath } from "../../project/project.ts";
import { isTestPath } from "../../project/test-files.ts";

export interface PyrightConfig {
  readonly file?: string;
  /** With those that it extends. */
  readonly files: readonly string[];
  /** Those that it names for imports and stubs. */
  readonly folders: readonly string[];
  /** A `pyproject.toml` that configures basedpyright, and not pyright. */
  readonly basedFile?: string;
  covers(file: string): boolean;
  excludes(file: string): boolean;
  ignores(file: string): boolean;
}

type Settings = Readonly<Record<string, unknown>>;
type Matcher = (file: string) => boolean;

const LONGEST_CHAIN = 10;

/** What cannot be read counts as empty: pyright will say what is wrong with it. */
function settingsIn(file: string, tool = "pyright"): Settings | undefined {
  if (!existsSync(file)) return undefined;
  try {
    const text = readFileSync(file, "utf8");
    if (!file.endsWith(".toml"))
      return JSON.parse(stripJsonComments(text, { trailingCommas: true })) ?? {};
    return (parseToml(text).tool as Record<string, Settings> | undefined)?.[tool];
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
  const pathOf = (path: string) => relativePath(folder, resolve(folder, path));
  const paths = entries.map((entry) => pathOf(String(entry)));
  const matches = picomatch(paths.flatMap((path) => (path ? [path, `${path}/**`] : ["**"])));
  return (candidate) => matches(pathOf(candidate));
}

function nearest(name: string, folder: string): string | undefined {
  if (existsSync(join(folder, name))) return join(folder, name);
  return dirname(folder) === folder ? undefined : nearest(name, dirname(folder));
}

function chainOf(file: string, depth = 0): string[] {
  const base = settingsIn(file)?.extends;
  const inherits = typeof base === "string" && depth < LONGEST_CHAIN;
  return [file, ...(inherits ? chainOf(resolve(dirname(file), base), depth + 1) : [])];
}

function foldersIn(file: string): string[] {
  const {
    extraPaths,
    stubPath = "typings",
    typeshedPath,
    venvPath,
    venv,
    executionEnvironments,
  } = settingsIn(file) ?? {};
  const environments: (Settings | null)[] = Array.isArray(executionEnvironments)
    ? executionEnvironments
    : [];
  const named = [
    extraPaths,
    stubPath,
    typeshedPath,
    typeof venv === "string" && join(String(venvPath ?? "."), venv),
    ...environments.flatMap((each) => [each?.root, each?.extraPaths]),
  ];
  return named
    .flat()
    .flatMap((path) => (typeof path === "string" ? resolve(dirname(file), path) : []));
}

/**
 * As pyright's command finds it: the nearest `pyrightconfig.json` at or above the root, or else the
 * nearest `pyproject.toml`. Without one, everything but tests counts; with one, whatever it covers.
 */
export function readPyrightConfig(root: string): PyrightConfig {
  const file = nearest("pyrightconfig.json", root) ?? nearest("pyproject.toml", root);
  if (!file || !settingsIn(file)) {
    const covers = (path: string) => !isTestPath(relativePath(root, path), root);
    const basedFile = file && settingsIn(file, "basedpyright") && file;
    return {
      files: [],
      folders: [],
      basedFile,
      covers,
      excludes: () => false,
      ignores: () => false,
    };
  }
  const files = chainOf(file);
  const [included, excluded, ignored] = ["include", "exclude", "ignore"].map((key) =>
    matcherIn(file, key),
  );
  return {
    file,
    files,
    folders: files.flatMap(foldersIn),
    covers: (path) => (included?.(path) ?? true) && !excluded?.(path) && !ignored?.(path),
    excludes: (path) => excluded?.(path) ?? false,
    ignores: (path) => ignored?.(path) ?? false,
  };
}
