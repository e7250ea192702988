import { relativePath } from "../../../project/project.ts";
import { isTestPath } from "../../../project/test-files.ts";
import { ImportGraph } from "../../python/imports/graph.ts";
import { ImportIndex } from "../../python/imports/index.ts";
import { lazy } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { areMostlyCommented } from "./comment-usage.ts";
import { ImportCounts } from "./import-counts.ts";
import { type Listing, listedModules } from "./listed-modules.ts";
import { loadedModules } from "./loaded-modules.ts";
import type { RenderOptions } from "./options.ts";
import { PublicBases } from "./public-bases.ts";
import { PublicNames } from "./public-names.ts";

/** What is worked out once and shared by all modules. */
export interface RenderContext extends RenderOptions {
  readonly graph: ImportGraph;
  readonly publicNames: PublicNames;
  readonly publicBases: PublicBases;
  importCounts(): ImportCounts;
  /** Whether the project's signatures are in type comments throughout. */
  usesTypeComments(): boolean;
  /** How another file, be it only a test, goes through this module's names. */
  listingOf(module: SourceModule): Listing | undefined;
  /** Whether a standard module is in memory anyway once this module is. */
  isLoaded(module: SourceModule, imported: string): boolean;
}

export function createRenderContext(options: RenderOptions): RenderContext {
  const { symbols, imports = new ImportIndex(), root } = options;
  const publicNames = new PublicNames(options);
  // Tests have conventions and dependencies of their own.
  const ownFiles = lazy(() =>
    imports.files.filter((file) => !root || !isTestPath(relativePath(root, file))).sort(),
  );
  const importCounts = lazy(() =>
    ownFiles().reduce(
      (counts, file) => counts.add(imports.textOf(file), imports.importsOf(file)),
      new ImportCounts(),
    ),
  );
  const listed = lazy(() => listedModules(symbols, imports));
  const graph = new ImportGraph(symbols, imports);
  return {
    ...options,
    graph,
    isLoaded: loadedModules(graph, imports),
    publicNames,
    publicBases: new PublicBases(symbols, importCounts, publicNames),
    importCounts,
    usesTypeComments: lazy(() =>
      areMostlyCommented(ownFiles().map((file) => imports.textOf(file))),
    ),
    listingOf: ({ name }) => listed().get(`${name}:`),
  };
}
