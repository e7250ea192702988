/**
 * The usual stages, set up for stubs: an installed target counts as the project's own code, and
 * since a stub never runs, no function or field is skipped.
 */

import type { Observations } from "../../../collector/observations.ts";
import { isTestPath } from "../../../project/test-files.ts";
import { headOf } from "../../emit/render/public-names.ts";
import { neighboursOf } from "../../flow/neighbours.ts";
import { createPlanner, type Planner } from "../../infer/planner.ts";
import { createPlugins, type Plugins } from "../../plugins/index.ts";
import { createLoader } from "../../python/source/loader.ts";
import type { ModuleLoader, SourceModule } from "../../python/source/module.ts";
import { createSymbols } from "../../python/symbols/index.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { splitName } from "../../types/term.ts";
import { replaceClasses } from "../replace-classes.ts";
import type { Workspace } from "../workspace.ts";
import type { StubTarget } from "./targets.ts";

export interface Stages {
  readonly symbols: Symbols;
  readonly observations: Observations;
  readonly plugins: Plugins;
  open(target: StubTarget): SourceModule;
  /** With the project's modules that import them, or that they import. */
  withNeighbours(modules: readonly SourceModule[]): SourceModule[];
  plannerFor(modules: readonly SourceModule[]): Planner;
}

/** `compiled` stands in for extension modules, which have no source. */
export function stagesFor(
  workspace: Workspace,
  targets: readonly StubTarget[],
  compiled: ReadonlyMap<string, SourceModule>,
): Stages {
  const { root, targetVersion } = workspace;
  const installed = targets.filter(({ isInstalled }) => isInstalled);
  const stubbed = new Set(installed.map(({ name }) => headOf(name)));
  const sourceRoots = [...new Set(installed.map(({ base }) => base))];
  const packages = createLoader({ root, sourceRoots, searchPath: [], targetVersion });
  const loader: ModuleLoader = {
    open: (file) => workspace.loader.open(file),
    find: (name) =>
      compiled.get(name) ?? (stubbed.has(headOf(name)) ? packages : workspace.loader).find(name),
  };
  const symbols = createSymbols(loader, targetVersion);

  const recorded = workspace.observations;
  const observations = replaceClasses(recorded, (id) => {
    const record = recorded.class(id);
    const [module] = splitName(id);
    if (record?.origin !== "library" || !stubbed.has(headOf(module))) return record;
    const isTest = isTestPath(`${module.replaceAll(".", "/")}.py`);
    return { ...record, origin: isTest ? "test" : "project" };
  });
  const settingsFor = (module: SourceModule) =>
    ({ ...workspace.settingsFor(module), existing: "complete", variables: "all" }) as const;
  const usual = createPlugins({
    symbols,
    observations,
    settingsFor,
    plugins: workspace.plugins.own,
  });
  const plugins: Plugins = {
    ...usual,
    treatment: () => ({ mustResolve: false }),
    field: (...place) => ({
      use: usual.field(...place).use === "wanted" ? "wanted" : "free",
      mustResolve: false,
    }),
  };

  return {
    symbols,
    observations,
    plugins,
    open: ({ file, isInstalled }) => (isInstalled ? packages : loader).open(file),
    withNeighbours: (own) => [
      ...own,
      ...neighboursOf(workspace, own).filter(
        ({ path }) => !/(^|\/)(site|dist)-packages\//.test(path),
      ),
    ],
    plannerFor: (modules) =>
      createPlanner({ loader, symbols, observations, plugins, settingsFor, modules }),
  };
}
