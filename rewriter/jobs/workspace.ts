/** Wires the stages together for one project. Every command that reads source starts here. */

import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import type { Checker } from "../../checker/checker.ts";
import type { Observations } from "../../collector/observations.ts";
import { openObservations } from "../../collector/store.ts";
import { Failure, type Message } from "../../messages/message.ts";
import { pyrightFolder } from "../../project/installation.ts";
import { choosePython, type Python } from "../../project/interpreter.ts";
import { isortSettings } from "../../project/isort-settings.ts";
import { type Project, relativePath } from "../../project/project.ts";
import { type ModuleSettings, oldest, type PythonVersion } from "../../project/settings.ts";
import { sourceRootsOf } from "../../project/source-roots.ts";
import { pythonFilesIn } from "../../project/walk.ts";
import type { Rewriter } from "../emit/edit/rewrite.ts";
import { createRewriter } from "../emit/edit/rewriter.ts";
import { neighboursOf } from "../flow/neighbours.ts";
import { matchRecordings, type Recordings } from "../flow/recorded/recordings.ts";
import { createPlanner, type Planner } from "../infer/planner.ts";
import type { NamedPlugin } from "../plugins/chain.ts";
import { createPlugins, type Plugins } from "../plugins/index.ts";
import { loadPlugins } from "../plugins/load.ts";
import { announcePlugins, type PluginFlags } from "../plugins/notices.ts";
import { ImportIndex } from "../python/imports/index.ts";
import { lazy, memoize } from "../python/memoize.ts";
import { createLoader } from "../python/source/loader.ts";
import type { SourceModule } from "../python/source/module.ts";
import { loadParser } from "../python/source/parse.ts";
import { createSymbols } from "../python/symbols/index.ts";
import type { VerifyContext } from "../verify/verify.ts";
import { message } from "./messages.ts";

export interface Workspace extends Omit<VerifyContext, "graph"> {
  readonly project: Project;
  readonly imports: ImportIndex;
  /** Empty where nothing is recorded. */
  readonly observations: Observations;
  readonly hasRecordings: boolean;
  readonly python: Python | undefined;
  /** The project's; `settingsFor` gives a module's own. */
  readonly targetVersion: PythonVersion;
  readonly rewrite: Rewriter;
  readonly plugins: Plugins;
  /** Journals that cannot be read, and plugins that cannot be found. */
  readonly warnings: readonly Message[];
  settingsFor(module: SourceModule): ModuleSettings & { readonly skip?: boolean };
  recordingsOf(module: SourceModule): Recordings;
  /** A planner that reads these modules, and their recorded neighbours, as evidence. */
  plannerFor(modules: readonly SourceModule[]): Planner;
  /** The checker that the settings choose; nothing for `none`. The caller closes it. */
  openChecker(): Promise<Checker | undefined>;
}

export interface WorkspaceOptions {
  /** Fail with `no-recordings` where there are none. */
  readonly needsRecordings?: boolean;
  /** Read no module as evidence but those that are planned. */
  readonly skipsNeighbours?: boolean;
  /** Stands in for the project's store. */
  readonly observations?: Observations;
  /** Asked before those that the settings name. */
  readonly plugins?: readonly NamedPlugin[];
}

function noRecordings({ storePath, root }: Project): Failure {
  const place = relativePath(root, storePath).startsWith(".typewitness/") ? root : storePath;
  return new Failure(message("no-recordings", `Nothing is recorded in ${place}.`));
}

export async function openWorkspace(
  project: Project,
  options: WorkspaceOptions = {},
): Promise<Workspace> {
  const { root, settings, storePath } = project;
  const warnings: Message[] = [];
  const observations =
    options.observations ?? openObservations(storePath, (problem) => warnings.push(problem));
  const hasRecordings = observations.paths().length > 0;
  if (options.needsRecordings && !hasRecordings) throw noRecordings(project);

  const interpreters = observations.interpreters();
  const python = choosePython(project, interpreters);
  const recordedVersion = oldest(interpreters.map(({ version }) => version));
  const { targetVersion } = project.settingsFor("", recordedVersion);
  const settingsFor = memoize(({ name }: SourceModule) =>
    project.settingsFor(name, recordedVersion),
  );
  const recordedEntries = interpreters.flatMap(({ searchPath }) => searchPath);
  const sourceRoots = sourceRootsOf(project, recordedEntries, observations.paths());
  const searchPath = (python?.searchPath ?? []).map((entry) => resolve(root, entry));

  await loadParser();
  const loader = createLoader({ root, sourceRoots, searchPath, targetVersion });
  const symbols = createSymbols(loader, targetVersion);
  const projectFiles = lazy(() => pythonFilesIn(root, root));
  const imports = new ImportIndex(projectFiles);
  const isort = lazy(() => isortSettings(root, project.pyproject));
  const shared = { root, isort, loader, symbols, imports, observations, settingsFor, projectFiles };

  const loaded = await loadPlugins(settings.plugins ?? [], root, loader);
  const recordingsOf = memoize((module: SourceModule) => matchRecordings(module, observations));
  const plugins = createPlugins({
    ...shared,
    defAt: (module, place) => recordingsOf(module).defAt(place),
    plugins: [...(options.plugins ?? []), ...loaded.plugins],
  });
  const stages = {
    ...shared,
    plugins,
    respell: plugins.respell,
    readsVariables: plugins.readsVariables,
  };

  return {
    ...shared,
    project,
    hasRecordings,
    python,
    targetVersion,
    plugins,
    warnings: [...warnings, ...loaded.warnings],
    rewrite: createRewriter(stages),
    recordingsOf,
    plannerFor: (targets) =>
      createPlanner({
        ...stages,
        modules: [...targets, ...(options.skipsNeighbours ? [] : neighboursOf(shared, targets))],
      }),
    async openChecker() {
      if (settings.checker === "none") return undefined;
      const { openChecker } = await import("../../checker/open.ts");
      const { noPlugins }: PluginFlags = settings;
      const checker = await openChecker({
        noPlugins,
        choice: settings.checker ?? "auto",
        root,
        sourceRoots,
        python: python?.executable,
        targetVersion,
        pyrightFolder: pyrightFolder(),
        mypy: settings.mypy,
        cacheFolder: existsSync(project.dataFolder) ? join(project.dataFolder, "cache") : undefined,
        timeout: settings.checkerTimeout,
      });
      if (checker) announcePlugins(checker);
      return checker;
    },
  };
}
