/** A quick look at the import lines of a whole project, made without parsing it. */
import { readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { Failure } from "../../../messages/message.ts";
import { isTestPath } from "../../../project/test-files.ts";
import type { ModuleLoader, SourceModule } from "../../python/source/module.ts";

/** How often some text imports in each way. */
export class ImportTally {
  /** Plain imports, by module and then by the name that they give it. */
  readonly wholes = new Map<string, Map<string, number>>();
  /** `from` imports that are not relative, by top-level package. */
  readonly absolute = new Map<string, number>();
  /** The same, by module. */
  readonly sources = new Map<string, number>();
  /** Top-level packages, and whether an import of each stands at the left margin. */
  readonly atMargin = new Map<string, boolean>();
  relative = 0;
  /** Statements with several names, and repeats of a `from` that could have been one. */
  joined = 0;
  split = 0;
  /** `if TYPE_CHECKING:` lines with `# pragma: no cover`, less those without. */
  uncovered = 0;
  /** Imports followed by two blank lines and a plain statement, less those followed by one. */
  widelySpaced = 0;
  usesExtensions = false;

  add(text: string): this {
    for (const [, rest = ""] of text.matchAll(/TYPE_CHECKING:(.*)/g))
      this.uncovered += rest.includes("pragma: no cover") ? 1 : -1;
    const gap = /^(?:from|import) .*\r?\n\r?\n(\r?\n)?(?:if |\w+ = )/m.exec(text);
    if (gap) this.widelySpaced += gap[1] ? 1 : -1;
    let previous: string | undefined;
    const lines =
      /^([ \t]*)(?:from +([\w.]+) +import\b *([^\r\n#]*)|import +([\w.]+)(?: +as +(\w+))?)/gm;
    for (const [, indent, source, names = "", plain, alias] of text.matchAll(lines)) {
      this.usesExtensions ||= (source ?? plain) === "typing_extensions";
      const [top = ""] = (source ?? plain ?? "").split(".", 1);
      if (!this.atMargin.get(top)) this.atMargin.set(top, !indent);
      if (plain)
        this.wholes.set(plain, increment(this.wholes.get(plain) ?? new Map(), alias ?? plain));
      if (source === undefined) continue;
      if (source.startsWith(".")) this.relative++;
      else increment(this.absolute, source.split(".", 1)[0] ?? source);
      increment(this.sources, source);

      if (indent) continue;
      if (/[,(]/.test(names)) this.joined++;
      else if (source === previous && !names.includes(" as ")) this.split++;
      previous = names.includes(" as ") ? undefined : source;
    }
    return this;
  }
}

function increment(counts: Map<string, number>, key: string): Map<string, number> {
  return counts.set(key, (counts.get(key) ?? 0) + 1);
}

export class Survey {
  readonly #loader: ModuleLoader;
  readonly #files: () => Iterable<string>;
  readonly #root?: string;
  readonly #starFiles: string[] = [];
  readonly #listings = new Map<string, readonly string[]>();
  #tally?: ImportTally;
  #starUsers?: SourceModule[];

  constructor(loader: ModuleLoader, files: () => Iterable<string> = () => [], root?: string) {
    this.#root = root;
    this.#loader = loader;
    this.#files = files;
  }

  tally(): ImportTally {
    if (this.#tally) return this.#tally;
    const tally = new ImportTally();
    for (const file of [...this.#files()].sort()) {
      const text = readable(() => readFileSync(file, "latin1")) ?? "";
      if (/\bimport +\*/.test(text)) this.#starFiles.push(file);
      const subjects = listedIn(text);
      if (subjects.length) this.#listings.set(file, subjects);
      // Tests have habits and dependencies of their own.
      if (!this.#root || !isTestPath(relative(this.#root, file).replaceAll(sep, "/")))
        tally.add(text);
    }
    this.#tally = tally;
    return tally;
  }

  /** The imported things whose names some file goes through, as `vars(plugins)` does. */
  listings(): { user: SourceModule; dotted: string }[] {
    this.tally();
    return [...this.#listings].flatMap(([file, subjects]) => {
      const user = readable(() => this.#loader.open(file));
      return user ? subjects.map((dotted) => ({ user, dotted })) : [];
    });
  }

  /** The modules that have an `import *`. */
  starUsers(): readonly SourceModule[] {
    this.tally();
    this.#starUsers ??= this.#starFiles.flatMap(
      (file) => readable(() => this.#loader.open(file)) ?? [],
    );
    return this.#starUsers;
  }
}

const LISTING =
  /\b(?:vars|dir|getmembers)\(\s*([\w.]+)\s*[,)]|(?<![\w.])([\w.]+)\.__dict__(?!\[|\.get\b)/g;

const LOADING = /\b(\w+) *= *[\w.]*(?:import_module\(|importorskip\(|modules\[)["']([\w.]+)["']/g;

function listedIn(text: string): string[] {
  if (!/vars\(|dir\(|getmembers\(|__dict__/.test(text)) return [];
  const imported = new Set(
    text
      .match(/\bimport +(\([^)]*\)|.*)/g)
      ?.join(" ")
      .match(/\w+/g),
  );
  const subjects = [...text.matchAll(LISTING)].map(([, called, owner]) => called ?? owner ?? "");
  const loaded = new Map(
    [...text.matchAll(LOADING)].map(([, variable, module]) => [variable, module]),
  );
  return [...new Set(subjects)].flatMap(
    (dotted) => loaded.get(dotted) ?? (imported.has(dotted.split(".", 1)[0] ?? "") ? dotted : []),
  );
}

/** A file that cannot be read imports nothing. It is reported where it is a target. */
function readable<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof Failure || (error as NodeJS.ErrnoException).code) return undefined;
    throw error;
  }
}
