import { Failure, type Message } from "../messages/message.ts";
import type { CheckerName, PythonVersion } from "../project/settings.ts";

/** Lines count from 1; columns from 0, in UTF-16 units. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

export interface Diagnostic {
  /** Absolute. */
  readonly file: string;
  readonly start: Position;
  readonly end: Position;
  readonly severity: "error" | "warning" | "note";
  /** The checker's own name for the kind: `arg-type`, `reportArgumentType`. */
  readonly code: string;
  /** One line, followed by any lines of explanation. */
  readonly message: string;
}

/** Unsaved text that stands in for files on disk, by absolute path. */
export type Overlay = ReadonlyMap<string, string>;

/** Errors, such as bad syntax, after which the checker looked no further. */
export class Blocked extends Failure {
  readonly diagnostics: readonly Diagnostic[];

  constructor(reason: Message, diagnostics: readonly Diagnostic[]) {
    super(reason);
    this.diagnostics = diagnostics;
  }
}

/** What a checker's answers depend on, besides the project's sources. */
export interface CheckerInputs {
  readonly options: CheckerOptions;
  /** They need not exist. */
  readonly configFiles: readonly string[];
  /** Where it looks for imports and stubs. */
  readonly folders: readonly string[];
}

/** A type checker that is started on first use, and kept warm. Its methods throw a `Failure` in the checker's own words. */
export interface Checker {
  readonly name: CheckerName;
  readonly version: string;
  readonly readsPython2: boolean;
  /** The configuration that it runs under. */
  readonly configFile: string | undefined;
  /** The plugins that this configuration has it run, as they are named there. */
  readonly plugins: readonly string[];
  /** It checks functions that have no annotation too, and infers what they return. */
  readonly infersResults: boolean;
  /** False where it takes any module that it was not given for `Any`. */
  readonly followsImports: boolean;
  /** A check of fewer files takes less time. */
  readonly paysPerFile: boolean;
  /** Whether the project's configuration has this checker look at the file. */
  covers(file: string): boolean;
  /** Whether that configuration passes the file over when its folder is named. */
  excludes(file: string): boolean;
  /** Whether that configuration silences every error in the module, even when it is named. */
  ignores(file: string, moduleName: string): boolean;
  inputs(): Promise<CheckerInputs>;
  /**
   * Sets the checker to work on these files as they are on disk, so that the first `check` finds
   * the work done. It goes on while the caller is busy. Faults wait for that `check`.
   */
  headStart(files: readonly string[]): Promise<void>;
  /**
   * What the checker says of `files` when they, and whatever they import, read as in `overlay`.
   * It may speak of other files too.
   */
  check(files: readonly string[], overlay?: Overlay): Promise<Diagnostic[]>;
  /** What the user should know of the imports that these diagnostics miss, and of the settings. */
  explain(diagnostics: readonly Diagnostic[]): Promise<Message[]>;
  /** Files were saved, added or removed since the last check. */
  refresh(files: readonly string[]): Promise<void>;
  close(): Promise<void>;
}

export interface CheckerOptions {
  readonly choice: CheckerName | "auto" | "none";
  /** The project root, where the checker's configuration is looked for. */
  readonly root: string;
  /** Absolute. */
  readonly sourceRoots: readonly string[];
  /** The interpreter in which imports are resolved, and whose mypy is used. */
  readonly python: string | undefined;
  readonly targetVersion: PythonVersion;
  /** The folder of the bundled `pyright` package. */
  readonly pyrightFolder: string;
  /** A mypy executable to use instead of the interpreter's own. */
  readonly mypy?: string;
  /** Keep mypy from running the plugins that its configuration names. */
  readonly noPlugins?: boolean;
  /** A folder of ours in which a checker may keep its cache from one run to the next. */
  readonly cacheFolder?: string;
  /** Seconds that one check may take before the checker counts as hung. */
  readonly timeout?: number;
}

export function byFile(diagnostics: readonly Diagnostic[]): Map<string, Diagnostic[]> {
  const groups = new Map<string, Diagnostic[]>();
  for (const each of diagnostics)
    if (!groups.get(each.file)?.push(each)) groups.set(each.file, [each]);
  return groups;
}

/** As `check`, but errors that stop the checker come back as the others do, with `blocked` set. */
export async function tryCheck(
  checker: Checker,
  files: readonly string[],
  overlay: Overlay,
): Promise<{ diagnostics: readonly Diagnostic[]; blocked?: Blocked }> {
  try {
    return { diagnostics: await checker.check(files, overlay) };
  } catch (error) {
    if (error instanceof Blocked) return { diagnostics: error.diagnostics, blocked: error };
    throw error;
  }
}
