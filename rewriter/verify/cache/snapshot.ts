/** All that a checker's answers depend on, as it stands at the start of a run. */

import { basename, dirname, join } from "node:path";
import type { Checker, CheckerInputs } from "../../../checker/checker.ts";
import { entriesIn } from "../../../project/folder-entries.ts";
import { ownVersion, packageRoot } from "../../../project/installation.ts";
import { hashOf } from "./cache-file.ts";
import { bytesOf, FileGraph } from "./file-graph.ts";
import { FolderWalk, stampOf } from "./stamps.ts";

const SOURCE = /\.pyi?$/;
/** Inference and layout read these, in the project and above it. */
const SETTINGS = /\.(toml|cfg|ini|pxd|pyx)$|^\.(editorconfig|flake8|gitignore|python-version)$/;
/** Their presence or their text bears on files that do not import them. */
const MARKS = /^(__init__\.pyi?|py\.typed)$/;
const GLOBAL = /^(__builtins__|builtins|typing|typing_extensions)\.pyi$/;
const VARIABLES = /^(MYPY|PYTHON|PYRIGHT|VIRTUAL_ENV$|CONDA_PREFIX$)/;
const VOLATILE = /^(_|OLDPWD|PWD|SHLVL)$/;

export class Snapshot {
  readonly graph: FileGraph;
  /** Of everything but the project's own sources: the checker, its settings, and what is installed. */
  readonly environment: string;
  /** Of the list of the project's sources. */
  readonly layout: string;
  readonly #root: string;
  #wholeDigest: string | undefined;
  readonly #files: readonly string[];
  readonly #stamps: string;

  constructor(root: string, checker: Checker, inputs: CheckerInputs) {
    const walk = new FolderWalk();
    const wanted = new RegExp([SOURCE, SETTINGS, MARKS].map(({ source }) => source).join("|"));
    this.#root = root;
    this.#files = walk.filesIn(root, wanted);
    this.#stamps = this.#currentStamps();
    const sources = this.#files.filter((file) => SOURCE.test(file));
    this.graph = new FileGraph(root, sources);
    this.layout = hashOf(sources.join("\n"));
    // A plugin may read anything, and with `follow_imports = skip` the list of files matters.
    const isOpaque = checker.plugins.length > 0 || !checker.followsImports;
    const variables = Object.entries(process.env).filter(([name]) =>
      checker.plugins.length ? !VOLATILE.test(name) : VARIABLES.test(name),
    );
    const program = join(packageRoot, "dist");
    this.environment = hashOf(
      JSON.stringify([
        ownVersion(),
        checker.name,
        checker.version,
        inputs.options,
        variables.sort(),
      ]),
      ...entriesIn(program).flatMap(({ name }) =>
        name.endsWith("js") ? stampOf(join(program, name)) : [],
      ),
      ...inputs.configFiles.flatMap((file) => [file, bytesOf(file)]),
      walk.stampsIn(inputs.folders).join("\n"),
      this.#files.filter((file) => MARKS.test(basename(file))).join("\n"),
      ...sources
        .filter((file) => isOpaque || GLOBAL.test(basename(file)))
        .map((file) => file + this.graph.digestOf(file)),
    );
  }

  /** Of the environment, every source, and the files that hold settings. */
  wholeDigest(): string {
    if (this.#wholeDigest) return this.#wholeDigest;
    const above: string[] = [];
    for (let folder = this.#root; dirname(folder) !== folder; ) {
      folder = dirname(folder);
      for (const { name } of entriesIn(folder))
        if (SETTINGS.test(name)) above.push(join(folder, name));
    }
    const files = [...this.#files, ...above];
    this.#wholeDigest = hashOf(
      this.environment,
      files.map((file) => file + hashOf(bytesOf(file))).join("\n"),
    );
    return this.#wholeDigest;
  }

  /** False where a file was saved meanwhile, so that the checker may have read another text than we did. */
  get isCurrent(): boolean {
    return this.#stamps === this.#currentStamps();
  }

  #currentStamps(): string {
    return this.#files.map(stampOf).join("\n");
  }
}
