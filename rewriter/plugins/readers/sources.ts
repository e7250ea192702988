/** Which source files the tracer searches for a name: the project's, or one library's. */

import { readdirSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { Failure } from "../../../messages/message.ts";
import { relativePath } from "../../../project/project.ts";
import { isTestPath } from "../../../project/test-files.ts";
import { ImportIndex } from "../../python/imports/index.ts";
import { topPackage } from "../../python/imports/module-names.ts";
import { cached, lazy, memoize } from "../../python/memoize.ts";
import type { ModuleLoader, SourceModule } from "../../python/source/module.ts";
import { offsetsOf } from "../../python/source/occurrences.ts";
import { BUILT_IN_LIBRARIES, READER_KEYWORDS } from "../built-in/index.ts";
import { fileMayRead } from "./introspection.ts";

/** They look at signatures, or copy annotations, and do the same whatever those are. */
const IGNORE_ANNOTATIONS = new Set(
  `_pytest pytest pluggy mock pytest_mock pytest_asyncio unittest doctest dataclasses attr attrs enum
  asyncio traceback warnings abc pickle cloudpickle coverage`.split(/\s+/),
);

export function ignoresAnnotations(module: string): boolean {
  return IGNORE_ANNOTATIONS.has(topPackage(module));
}

/** Celery reads them only for a task with `pydantic=True`, which a recording shows. */
export function usuallyIgnoresAnnotations(module: string): boolean {
  return ignoresAnnotations(module) || topPackage(module) === "celery";
}

const mayRead = (text: string) => fileMayRead(text) || READER_KEYWORDS.test(text);

function sourceFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
      const path = join(folder, entry.name);
      if (!entry.isDirectory()) return entry.name.endsWith(".py") ? path : [];
      return /^(tests?|__pycache__|locale)$/.test(entry.name) ? [] : sourceFilesIn(path);
    });
  } catch {
    return [];
  }
}

export interface SourceOptions {
  readonly root: string;
  readonly imports: ImportIndex;
  /** A plugin of the project's may know any name as a reader. */
  readonly hasPlugins: boolean;
}

export class Sources {
  readonly #loader: ModuleLoader;
  readonly #options: SourceOptions;
  readonly #libraries = new Map<string, ImportIndex>();
  readonly #readingLibraries = new Map<string, boolean>();
  readonly #found = new Map<string, readonly SourceModule[]>();

  constructor(loader: ModuleLoader, options: SourceOptions) {
    this.#loader = loader;
    this.#options = options;
  }

  /** A test is searched only if it reads annotations itself. What else it does is recorded. */
  readonly #projectFiles = lazy(() => {
    const { root, imports, hasPlugins } = this.#options;
    return imports.files.filter(
      (file) =>
        hasPlugins || !isTestPath(relativePath(root, file)) || mayRead(imports.textOf(file)),
    );
  });

  /** False where neither the project nor a library that it imports reads any annotations. */
  readonly mayHaveReaders = lazy(() => {
    const { imports, hasPlugins } = this.#options;
    const files = this.#projectFiles();
    if (hasPlugins || files.some((file) => mayRead(imports.textOf(file)))) return true;
    const imported = files.flatMap((file) =>
      imports.importsOf(file).map(({ module }) => topPackage(module)),
    );
    return [...new Set(imported)].some((name) => this.libraryMayRead(name));
  });

  /** For a library that a built-in plugin describes, the plugin says where it reads. */
  libraryMayRead(module: string): boolean {
    const top = topPackage(module);
    return cached(this.#readingLibraries, top, () => {
      const library = this.#library(top);
      return (
        !usuallyIgnoresAnnotations(top) &&
        !BUILT_IN_LIBRARIES.has(top) &&
        library.files.some((file) => mayRead(library.textOf(file)))
      );
    });
  }

  readonly moduleMayRead = memoize(({ text }: SourceModule) => mayRead(text));

  readonly #filesByWord = lazy(() =>
    this.#indexOf(this.mayHaveReaders() ? this.#projectFiles() : []),
  );

  readonly #testsByWord = lazy(() => {
    const searched = new Set(this.#projectFiles());
    return this.#indexOf(this.#options.imports.files.filter((file) => !searched.has(file)));
  });

  #indexOf(files: readonly string[]): ReadonlyMap<string, readonly string[]> {
    const index = new Map<string, string[]>();
    for (const file of files) {
      for (const word of new Set(this.#options.imports.textOf(file).match(/\p{ID_Continue}+/gu)))
        cached(index, word, () => []).push(file);
    }
    return index;
  }

  /** `home`, and the modules of its package and of the project that have the word where `fits` says. */
  with(
    word: string,
    home: SourceModule,
    fits: (text: string, offset: number) => boolean,
    withTests = false,
  ): SourceModule[] {
    const { imports } = this.#options;
    const has = (text: string) => offsetsOf(text, word).some((offset) => fits(text, offset));
    const indexes = withTests ? [this.#filesByWord(), this.#testsByWord()] : [this.#filesByWord()];
    const own = indexes
      .flatMap((index) => index.get(word) ?? [])
      .filter((file) => has(imports.textOf(file)));
    const others = home.origin === "library" ? this.#inLibrary(word, topPackage(home.name)) : [];
    return [...new Set([home, ...others, ...own.flatMap((file) => this.skim(file) ?? [])])];
  }

  #inLibrary(word: string, top: string): readonly SourceModule[] {
    return cached(this.#found, `${top} ${word}`, () => {
      const library = this.#library(top);
      const base = dirname(dirname(this.#loader.find(top)?.file ?? ""));
      return library.files.flatMap((file) => {
        if (!offsetsOf(library.textOf(file), word).length) return [];
        const name = relative(base, file)
          .replace(/([\\/]__init__)?\.py$/, "")
          .replaceAll(sep, ".");
        return this.#loader.find(library.files.length > 1 ? name : top) ?? [];
      });
    });
  }

  #library(top: string): ImportIndex {
    const list = () => {
      const module = this.#loader.find(top);
      if (module?.origin !== "library") return [];
      return module.isPackage ? sourceFilesIn(dirname(module.file)).sort() : [module.file];
    };
    return cached(this.#libraries, top, () => new ImportIndex(lazy(list)));
  }

  skim(file: string): SourceModule | undefined {
    try {
      return this.#loader.skim ? this.#loader.skim(file) : this.#loader.open(file);
    } catch (error) {
      if (error instanceof Failure) return undefined; // reported if the file is a target
      throw error;
    }
  }
}
