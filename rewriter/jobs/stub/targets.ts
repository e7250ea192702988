/** Turns the TARGET arguments into modules, without importing any. */
import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import type { Message } from "../../../messages/message.ts";
import { didYouMean } from "../../../messages/suggest.ts";
import { typeshedFolder } from "../../../project/installation.ts";
import { resolveTargets } from "../../../project/targets.ts";
import { isTestPath } from "../../../project/test-files.ts";
import type { Workspace } from "../workspace.ts";
import { message } from "./messages.ts";

/** `mod.py`, `mod.pyi`, `mod.pyd`, `mod.cpython-313-x86_64-linux-gnu.so`. */
const MODULE_FILE = /^([\p{ID_Start}_]\p{ID_Continue}*)(?:\.(pyi?)|(?:\.[\w-]+)?\.(?:so|pyd))$/u;

export interface StubTarget {
  readonly name: string;
  readonly file: string;
  /** The folder that its name starts from. */
  readonly base: string;
  readonly isExtension: boolean;
  readonly isInstalled: boolean;
}

function list(folder: string): string[] {
  return statSync(folder, { throwIfNoEntry: false })?.isDirectory()
    ? readdirSync(folder).sort()
    : [];
}

/** The most informative file of a module: its source, else a stub beside it, else the binary. */
function fileOf(folder: string, stem: string): string | undefined {
  const names = list(folder).filter((name) => MODULE_FILE.exec(name)?.[1] === stem);
  const name = [`${stem}.py`, `${stem}.pyi`, ...names].find((it) => names.includes(it));
  return name && join(folder, name);
}

export class StubTargets {
  readonly #workspace: Workspace;
  readonly #own: readonly string[];
  readonly #installed: readonly string[];

  constructor(workspace: Workspace) {
    const { project, python, root } = workspace;
    this.#workspace = workspace;
    this.#own = [...new Set([...project.sourceRoots, root])];
    this.#installed = (python?.searchPath ?? [])
      .map((entry) => resolve(root, entry))
      .filter((folder) => existsSync(folder))
      .map((folder) => realpathSync.native(folder))
      .filter((folder) => !this.#own.includes(folder));
  }

  /** With the packages around each, without which a checker would not find it. */
  find(
    cwd: string,
    given: readonly string[],
    force: boolean,
  ): { targets: StubTarget[]; problems: Message[] } {
    const problems: Message[] = [];
    const found = given.flatMap((argument) => {
      const path = resolve(cwd, argument);
      const targets = existsSync(path)
        ? this.#atPath(cwd, realpathSync.native(path), problems)
        : this.#named(argument);
      if (!targets) problems.push(this.#notFound(argument));
      const typed = !force && targets?.[0] && this.#typedAlready(targets[0]);
      if (typed) problems.push(typed);
      return typed ? [] : (targets ?? []);
    });
    const all = [...found, ...found.flatMap((target) => this.#packagesAround(target))];
    const byName = new Map(all.toReversed().map((target) => [target.name, target]));
    return { targets: [...byName.values()].sort((a, b) => (a.name < b.name ? -1 : 1)), problems };
  }

  isImportable(name: string): boolean {
    const parts = name.split(".");
    return (
      this.#workspace.loader.find(name) !== undefined ||
      [...this.#own, ...this.#installed].some((base) =>
        fileOf(join(base, ...parts.slice(0, -1)), parts.at(-1) ?? ""),
      )
    );
  }

  #target(base: string, file: string): StubTarget {
    const parts = [...relative(base, dirname(file)).split(sep), basename(file).split(".", 1)[0]];
    const name = parts.filter((part) => part && part !== "__init__").join(".");
    return {
      name,
      file,
      base,
      isExtension: !/\.pyi?$/.test(file),
      isInstalled: !this.#own.includes(base) && this.#installed.includes(base),
    };
  }

  #named(name: string): StubTarget[] | undefined {
    if (!/^[\p{ID_Continue}]+(\.[\p{ID_Continue}]+)*$/u.test(name)) return undefined;
    const parts = name.split(".");
    for (const base of [...this.#own, ...this.#installed]) {
      const folder = join(base, ...parts);
      const file = fileOf(folder, "__init__")
        ? undefined
        : fileOf(dirname(folder), basename(folder));
      const files = file ? [file] : modulesBelow(folder);
      if (files.length) return files.map((each) => this.#target(base, each));
    }
    return undefined;
  }

  #atPath(cwd: string, path: string, problems: Message[]): StubTarget[] | undefined {
    const { project, loader } = this.#workspace;
    const isFolder = statSync(path).isDirectory();
    if (!isFolder && !MODULE_FILE.test(basename(path))) return undefined;
    const files = isFolder ? modulesBelow(path) : [path];
    const [site] = this.#installed
      .filter((base) => /-packages$/.test(base) && path.startsWith(base + sep))
      .sort((a, b) => b.length - a.length);
    if (site) return files.map((file) => this.#target(site, file));

    const extensions = files.filter((file) => !/\.pyi?$/.test(file));
    const sources =
      isFolder || !extensions.length ? resolveTargets(project, cwd, [path]) : undefined;
    if (!extensions.length) problems.push(...(sources?.problems ?? []));
    const named = (sources?.targets ?? []).filter(({ file }) => MODULE_FILE.test(basename(file)));
    return [...named.map(({ file }) => file), ...extensions].map((file) =>
      this.#target(this.#baseOf(file, loader), file),
    );
  }

  #baseOf(file: string, loader: Workspace["loader"]): string {
    let base = dirname(file);
    while (fileOf(base, "__init__") && base !== dirname(base)) base = dirname(base);
    if (!file.endsWith(".py")) return base;
    // Namespace packages have no `__init__.py`, but the loader knows the project's roots.
    const depth = nameDepth(loader, file);
    return depth === undefined ? base : resolve(file, ...Array<string>(depth).fill(".."));
  }

  #packagesAround({ name, base }: StubTarget): StubTarget[] {
    const parts = name.split(".");
    return parts.slice(1).flatMap((_, index) => {
      const file = fileOf(join(base, ...parts.slice(0, index + 1)), "__init__");
      return file ? this.#target(base, file) : [];
    });
  }

  #typedAlready({ name, base, isInstalled }: StubTarget): Message | undefined {
    const [top = name] = name.split(".");
    const stdlib = join(typeshedFolder(), "stdlib", top);
    const marks = [
      join(base, top, "py.typed"),
      ...this.#installed.map((it) => join(it, `${top}-stubs`)),
      stdlib,
      `${stdlib}.pyi`,
    ];
    if (!isInstalled || !marks.some((mark) => existsSync(mark))) return undefined;
    return message("stub-already-typed", `${top} has types already.`);
  }

  #notFound(argument: string): Message {
    const known = [...this.#own, ...this.#installed]
      .flatMap(list)
      .map((name) => name.split(".", 1)[0] ?? name);
    const next = didYouMean(
      argument,
      known.filter((name) => /^\w+$/.test(name) && name !== argument),
    );
    const python = this.#workspace.python?.executable ?? "Python";
    const text = `${argument} is neither a path to Python code nor a module that ${python} finds.`;
    return message("stub-target-not-found", text, next ? { next } : {});
  }
}

/** How many folders up the name starts; nothing for a file that cannot be parsed. */
function nameDepth(loader: Workspace["loader"], file: string): number | undefined {
  try {
    const { name, isPackage } = loader.open(file);
    return name.split(".").length + Number(isPackage);
  } catch {
    return undefined;
  }
}

function modulesBelow(folder: string): string[] {
  const names = list(folder);
  const stems = new Set(names.flatMap((name) => MODULE_FILE.exec(name)?.[1] ?? []));
  const isWanted = (name: string) =>
    !isTestPath(`${name}/__init__.py`) && !isTestPath(`${name}.py`) && name !== "__main__";
  // A shared library that a package bundles is no module: it lacks the interpreter's tag.
  const isBundled = (file: string) => /^lib[^.]*\.so$/.test(basename(file));
  return [
    ...[...stems]
      .filter(isWanted)
      .flatMap((stem) => fileOf(folder, stem) ?? [])
      .filter((file) => !isBundled(file)),
    ...names
      .filter(
        (name) =>
          /^\w+$/.test(name) && isWanted(name) && !existsSync(join(folder, name, "pyvenv.cfg")),
      )
      .filter((name) => name !== "typings" && name !== "node_modules")
      .flatMap((name) => modulesBelow(join(folder, name))),
  ];
}
