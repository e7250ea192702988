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
import { offsetsOf, withoutProse } from "../../python/source/occurrences.ts";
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

/**
 * Libraries that functions are not followed into, though a recorded read by them counts. A built-in
 * plugin says where its library reads, and Celery reads only for a task with `pydantic=True`.
 */
export function isLeftUnread(module: string): boolean {
  const top = topPackage(module);
  return ignoresAnnotations(top) || BUILT_IN_LIBRARIES.has(top) || top === "celery";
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
  readonly #code = new Map<string, string>();
  readonly #libraryFiles = new Map<string, readonly string[]>();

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

  libraryMayRead(module: string): boolean {
    const top = topPackage(module);
    return cached(this.#readingLibraries, top, () => {
      const library = this.#library(top);
      return !isLeftUnread(top) && library.files.some((file) => mayRead(library.textOf(file)));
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
      for (const word of new Set(
        this.#codeOf(this.#options.imports, file).match(/\p{ID_Continue}+/gu),
      ))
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
    const has = (index: ImportIndex) => (file: string) => {
      const code = this.#codeOf(index, file);
      return offsetsOf(code, word).some((offset) => fits(code, offset));
    };
    const indexes = withTests ? [this.#filesByWord(), this.#testsByWord()] : [this.#filesByWord()];
    const own = indexes.flatMap((index) => index.get(word) ?? []).filter(has(imports));
    const top = topPackage(home.name);
    const others =
      home.origin === "library" ? this.#filesOf(top, word).filter(has(this.#library(top))) : [];
    return [
      ...new Set([
        home,
        ...others.flatMap((file) => this.#moduleOf(top, file) ?? []),
        ...own.flatMap((file) => this.skim(file) ?? []),
      ]),
    ];
  }

  #codeOf(index: ImportIndex, file: string): string {
    return cached(this.#code, file, () => withoutProse(index.textOf(file)));
  }

  #filesOf(top: string, word: string): readonly string[] {
    const library = this.#library(top);
    return cached(this.#libraryFiles, `${top} ${word}`, () =>
      library.files.filter((file) => library.textOf(file).includes(word)),
    );
  }

  #moduleOf(top: string, file: string): SourceModule | undefined {
    const root = this.#loader.find(top);
    if (!root?.isPackage) return root;
    const path = relative(dirname(dirname(root.file)), file);
    return this.#loader.find(path.replace(/([\\/]__init__)?\.py$/, "").replaceAll(sep, "."));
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
