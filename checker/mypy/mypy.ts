/**
 * The project's own mypy, kept warm by a private cache. That measures faster than the daemon,
 * whose results can also differ from a plain run's.
 */

import { existsSync, readFileSync } from "node:fs";
import { relative } from "node:path";
import { Failure, type Message } from "../../messages/message.ts";
import {
  Blocked,
  type Checker,
  type CheckerInputs,
  type CheckerOptions,
  type Diagnostic,
  type Overlay,
} from "../checker.ts";
import { searchPathOf } from "../imports/environment.ts";
import { explainImports } from "../imports/explain.ts";
import { message } from "../messages.ts";
import { quoted } from "../process.ts";
import {
  configFlags,
  coverageOf,
  exclusionOf,
  foldersOf,
  harmlessFlags,
  ignoresErrors,
  type MypyConfig,
  pluginsOf,
  userConfigFiles,
} from "./config.ts";
import { Launcher } from "./launcher.ts";
import { parseOutput } from "./output.ts";
import { Scratch } from "./scratch.ts";
import { batchesOf } from "./sources.ts";

const ABOUT_CONFIG = /^[^:\n]*(?::\\[^:\n]*)?(?:mypy\.ini|\.toml|setup\.cfg):(?:\d+:)* .*$/gm;
/** Complaints that mypy makes of settings which merely suit another version of it. */
const HARMLESS =
  /Unrecognized option|is not supported \(must be|note: |deprecated|No \[mypy\] section/;

export class Mypy implements Checker {
  readonly name = "mypy";
  readonly version: string;
  readonly readsPython2: boolean;
  readonly configFile: string | undefined;
  readonly plugins: readonly string[];
  readonly infersResults = false;
  readonly followsImports: boolean;
  readonly paysPerFile = false;
  readonly covers: (file: string) => boolean;
  readonly excludes: (file: string) => boolean;
  readonly #options: CheckerOptions;
  readonly #config: MypyConfig;
  readonly #scratch: Scratch;
  readonly #launcher: Launcher;
  readonly #hasNativeParser: boolean;
  readonly #flags: string[];
  readonly #remarks = new Set<string>();
  readonly #saved = new Set<string>();
  #isCacheSound = true;
  #early: { readonly key: string; readonly result: Promise<Diagnostic[]> } | undefined;

  constructor(options: CheckerOptions, config: MypyConfig, version: string) {
    const [major = 0, minor = 0] = version.split(".").map((part) => Number.parseInt(part, 10));
    const isBefore980 = major === 0 && minor < 980;
    this.version = version;
    this.configFile = config.file;
    this.plugins = options.noPlugins ? [] : pluginsOf(config);
    this.followsImports = !/^(skip|error)$/.test(String(config.global.follow_imports));
    this.readsPython2 = isBefore980 && options.targetVersion[0] === 2;
    this.covers = coverageOf(config, options.root, options.sourceRoots);
    this.excludes = exclusionOf(config.global, options.root);
    this.#options = options;
    this.#config = config;
    this.#hasNativeParser =
      major >= 2 && !/^(0|no|false|off)$/i.test(`${config.global.native_parser}`);
    this.#scratch = new Scratch(options.cacheFolder);
    this.#launcher = new Launcher(options, this.#scratch.folder);
    const interpreter =
      options.mypy && options.python && options.targetVersion[0] > 2
        ? ["--python-executable", options.python]
        : [];
    this.#flags = [
      ...["--incremental", "--cache-dir", this.#scratch.cache],
      ...["--show-column-numbers", "--show-error-codes", "--hide-error-context"],
      ...["--show-traceback", "--no-pretty", "--no-color-output", "--no-error-summary"],
      // Some versions fall silent after 200 errors where an import is missing.
      ...(major > 0 || minor >= 900 ? ["--soft-error-limit=-1"] : []),
      ...(isBefore980 ? [] : ["--show-error-end"]),
      ...(this.readsPython2 ? ["--py2"] : interpreter),
      ...harmlessFlags(config, this.#scratch.folder),
      ...configFlags(config, this.#scratch.folder, options.noPlugins),
    ];
  }

  ignores(_file: string, moduleName: string): boolean {
    return ignoresErrors(this.#config, moduleName);
  }

  async inputs(): Promise<CheckerInputs> {
    const options = this.#options;
    const { file, global } = this.#config;
    const pythons = [
      options.python,
      ...(typeof global.python_executable === "string" ? [global.python_executable] : []),
    ];
    const installed = await Promise.all(pythons.map((python) => searchPathOf(python, options)));
    const folders = [...foldersOf(this.#config, options.root), ...installed.flat()];
    return { options, configFiles: file ? [file] : userConfigFiles(), folders };
  }

  async headStart(files: readonly string[]): Promise<void> {
    this.#early = { key: files.join("\0"), result: this.#check(files, new Map()) };
    this.#early.result.catch(() => {}); // `check` reports it
  }

  async check(files: readonly string[], overlay: Overlay = new Map()): Promise<Diagnostic[]> {
    const early = this.#early;
    this.#early = undefined;
    if (early?.key === files.join("\0") && !overlay.size) return early.result;
    // For other files it has at least filled the cache.
    await early?.result.catch((error) => {
      if (!(error instanceof Blocked)) throw error;
    });
    return this.#check(files, overlay);
  }

  async #check(files: readonly string[], overlay: Overlay): Promise<Diagnostic[]> {
    const saved = [...this.#saved].filter((file) => !overlay.has(file) && existsSync(file));
    const shadows = [
      ...overlay,
      ...saved.map((file) => [file, readFileSync(file)] as const),
    ].flatMap(([file, content]) => ["--shadow-file", file, this.#scratch.shadow(file, content)]);
    const found: Diagnostic[] = [];
    for (const batch of batchesOf(files)) {
      const spokenOf = new Set(found.map(({ file }) => file));
      const paths = batch.map((file) => relative(this.#options.root, file));
      const diagnostics = await this.#run([...shadows, "--", ...paths], overlay);
      for (const diagnostic of diagnostics) {
        if (!spokenOf.has(diagnostic.file)) found.push(diagnostic);
      }
    }
    return found;
  }

  async explain(diagnostics: readonly Diagnostic[]): Promise<Message[]> {
    return [
      ...[...this.#remarks].map((line) => message("checker-config-ignored", `mypy says: ${line}`)),
      ...(await explainImports(diagnostics, this.name, this.#options)),
    ];
  }

  /** mypy would miss a second save within one second that keeps the size, so these get shadows. */
  async refresh(files: readonly string[]): Promise<void> {
    for (const file of files) if (/\.pyi?$/.test(file)) this.#saved.add(file);
  }

  async close(): Promise<void> {
    await this.#launcher.close();
    this.#scratch.close(this.#isCacheSound);
  }

  async #run(args: readonly string[], overlay: Overlay): Promise<Diagnostic[]> {
    this.#isCacheSound = false;
    const { status, cause, stdout, stderr } = await this.#launcher.run([...this.#flags, ...args]);
    const output = stdout + stderr;
    const hasCrashed = /INTERNAL ERROR|^Traceback \(most recent call last\)/m.test(output);
    this.#isCacheSound = status !== null && !hasCrashed;
    this.#holdAgainstConfig(output);
    const diagnostics = parseOutput(
      output,
      this.#options.root,
      linesReader(overlay),
      this.#hasNativeParser,
    );
    const errors = diagnostics.filter(({ severity }) => severity === "error");
    if (!hasCrashed && (status === 0 || (status === 1 && diagnostics.length))) return diagnostics;

    // A namespace package's modules are named after the folder that they are imported from.
    if (
      /Source file found twice/.test(output) &&
      !this.#flags.includes("--explicit-package-bases")
    ) {
      this.#flags.push("--namespace-packages", "--explicit-package-bases");
      return this.#run(args, overlay);
    }
    const reason = message("checker-failed", `mypy stopped with ${cause}${quoted(output)}`);
    throw errors.length && !hasCrashed ? new Blocked(reason, errors) : new Failure(reason);
  }

  /** mypy goes on with defaults after most faults in its configuration, and would verify too little. */
  #holdAgainstConfig(output: string): void {
    const lines = output.match(ABOUT_CONFIG) ?? [];
    if (lines.some((line) => !HARMLESS.test(line))) {
      throw new Failure(
        message("checker-config", `mypy rejects its configuration${quoted(output)}`),
      );
    }
    // Sections look unused because only some of the files are checked.
    for (const line of lines) if (!line.includes("unused section")) this.#remarks.add(line);
  }
}

function linesReader(overlay: Overlay): (file: string) => readonly string[] {
  const known = new Map<string, string[]>();
  const read = (file: string) => {
    try {
      return readFileSync(file, "utf8").replace(/^\uFEFF/, "");
    } catch {
      return "";
    }
  };
  return (file) => {
    const lines = known.get(file) ?? (overlay.get(file) ?? read(file)).split(/\r\n?|\n/);
    known.set(file, lines);
    return lines;
  };
}
