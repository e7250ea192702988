import { ImportGraph } from "./import-graph.ts";
import type { RenderOptions } from "./options.ts";
import { PublicNames } from "./public-names.ts";
import { StandIns } from "./stand-ins.ts";
import { Survey } from "./survey.ts";

/** What is worked out once and shared by all modules. */
export interface RenderContext extends RenderOptions {
  readonly survey: Survey;
  readonly graph: ImportGraph;
  readonly publicNames: PublicNames;
  readonly standIns: StandIns;
}

export function createRenderContext(options: RenderOptions): RenderContext {
  const survey = new Survey(options.symbols.names.loader, options.projectFiles, options.root);
  const graph = new ImportGraph(options.symbols, survey);
  const publicNames = new PublicNames(options);
  return {
    ...options,
    survey,
    graph,
    publicNames,
    standIns: new StandIns(options.symbols, survey, publicNames),
  };
}
