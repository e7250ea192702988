import type { Observations } from "../../collector/observations.ts";
import type { Symbols } from "../symbols/symbols.ts";
import type { TypeName } from "../types/term.ts";
import { ImportGraph } from "./import-graph.ts";
import { PublicNames } from "./public-names.ts";
import { StandIns } from "./stand-ins.ts";
import { Survey } from "./survey.ts";

/** What rendering may consult beyond the module at hand. */
export interface RenderOptions {
  readonly symbols: Symbols;
  /** Tells which names really existed at run time. */
  readonly observations?: Pick<Observations, "class">;
  /** The project's Python files, absolute, for their habits and their star imports. */
  readonly projectFiles?: () => Iterable<string>;
  /** The project's root, by which its tests are told from the rest. */
  readonly root?: string;
  /**
   * Lets a plugin say under which `module:Qual.Name` a class is to be imported. It is asked with
   * the name under which the class is defined.
   */
  readonly respell?: (name: TypeName) => TypeName | undefined;
}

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
