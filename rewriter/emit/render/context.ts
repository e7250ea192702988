import { ImportGraph } from "../../python/imports/graph.ts";
import { ImportIndex } from "../../python/imports/index.ts";
import { lazy } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { countProjectImports, type ImportCounts } from "./import-counts.ts";
import { listedModules } from "./listed-modules.ts";
import type { RenderOptions } from "./options.ts";
import { PublicBases } from "./public-bases.ts";
import { PublicNames } from "./public-names.ts";

/** What is worked out once and shared by all modules. */
export interface RenderContext extends RenderOptions {
  readonly graph: ImportGraph;
  readonly publicNames: PublicNames;
  readonly publicBases: PublicBases;
  importCounts(): ImportCounts;
  /** Whether another file, be it only a test, goes through this module's names. */
  isListedByOthers(module: SourceModule): boolean;
}

export function createRenderContext(options: RenderOptions): RenderContext {
  const { symbols, imports = new ImportIndex(), root } = options;
  const publicNames = new PublicNames(options);
  const importCounts = lazy(() => countProjectImports(imports, root));
  const listed = lazy(() => listedModules(symbols, imports));
  return {
    ...options,
    graph: new ImportGraph(symbols, imports),
    publicNames,
    publicBases: new PublicBases(symbols, importCounts, publicNames),
    importCounts,
    isListedByOthers: ({ name }) => listed().has(`${name}:`),
  };
}
