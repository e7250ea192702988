import { realpathSync, statSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { readToml, type Table } from "./config-files.ts";
import { formatterLineLength, requiredPython, usualSourceRoots, valuesAt } from "./conventions.ts";
import { overridesFor } from "./overrides.ts";
import { DATA_FOLDER, findRoot } from "./root.ts";
import { type ProjectSettings, parseSettings } from "./schema.ts";
import { DEFAULT_SETTINGS, type ModuleSettings, type PythonVersion } from "./settings.ts";

export type { ProjectSettings };

const STORE_NAME = "observations.sqlite";

export interface Project {
  /** Absolute, with symbolic links resolved. */
  readonly root: string;
  /** The store's file, which may not exist yet. */
  readonly storePath: string;
  /** The folder that holds the store. */
  readonly dataFolder: string;
  /** Absolute folders that imports start from. */
  readonly sourceRoots: readonly string[];
  /** `[tool.typewitness]` under the flags, without defaults. Paths to programs are absolute. */
  readonly settings: ProjectSettings;
  /** All of `pyproject.toml`; empty where there is none. */
  readonly pyproject: Table;
  /** `recorded` is the target version where neither the settings nor the project name one. */
  settingsFor(moduleName: string, recorded?: PythonVersion): ModuleSettings & { skip?: boolean };
}

/** With forward slashes, as the store and messages have it. */
export function relativePath(root: string, file: string): string {
  return relative(root, file).split(sep).join("/");
}

/** Drops what is not set, and makes paths absolute. A bare program name is left to PATH. */
function withAbsolutePaths(settings: ProjectSettings, folder: string): ProjectSettings {
  const program = (name?: string) => (name && /[\\/]/.test(name) ? resolve(folder, name) : name);
  const entries = Object.entries({
    ...settings,
    python: program(settings.python),
    mypy: program(settings.mypy),
    db: settings.db ? resolve(folder, settings.db) : undefined,
    sourceRoots: settings.sourceRoots?.map((path) => resolve(folder, path)),
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function storeAt(path: string): string {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? join(path, STORE_NAME) : path;
}

/** The project that `start` lies in. Paths in `flags` are relative to `cwd`. */
export function loadProject(cwd: string, flags: ProjectSettings = {}, start = cwd): Project {
  const root = findRoot(realpathSync.native(start));
  const pyproject = readToml(root, "pyproject.toml");
  const written = parseSettings(valuesAt(pyproject, "tool.typewitness")[0] ?? {});
  const given = withAbsolutePaths({ ...flags, db: flags.db ?? process.env.TYPEWITNESS_DB }, cwd);
  const inFile = withAbsolutePaths(written.settings, root);
  const settings = { ...inFile, ...given };
  const storePath = settings.db ? storeAt(settings.db) : join(root, DATA_FOLDER, STORE_NAME);
  let usual: { required?: PythonVersion; lineLength?: number } | undefined;
  return {
    root,
    storePath,
    dataFolder: dirname(storePath),
    sourceRoots: settings.sourceRoots ?? usualSourceRoots(root, pyproject),
    settings,
    pyproject,
    settingsFor(moduleName, recorded) {
      usual ??= {
        required: requiredPython(root, pyproject),
        lineLength: formatterLineLength(root, pyproject),
      };
      const defaults: ModuleSettings = {
        ...DEFAULT_SETTINGS,
        targetVersion: usual.required ?? recorded ?? DEFAULT_SETTINGS.targetVersion,
        lineLength: usual.lineLength ?? DEFAULT_SETTINGS.lineLength,
      };
      const layers = [inFile, ...overridesFor(written.overrides, moduleName), given];
      const parameterTypes = Object.assign({}, ...layers.map((layer) => layer.parameterTypes));
      return Object.assign(defaults, ...layers, { parameterTypes });
    },
  };
}
