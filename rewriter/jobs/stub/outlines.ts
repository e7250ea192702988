/** From targets to outlines with their types spelled. */

import { Failure, type Message } from "../../../messages/message.ts";
import { eachFile } from "../../../messages/problem.ts";
import { relativePath } from "../../../project/project.ts";
import { createRenderContext } from "../../emit/render/context.ts";
import { FullNames } from "../../plugins/full-names.ts";
import { importedNames } from "../../python/imports/graph.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Stmt } from "../../python/source/syntax.ts";
import { statementsIn } from "../../python/symbols/instance-attributes.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import type { Workspace } from "../workspace.ts";
import { AddedImports } from "./added-imports.ts";
import { evidenceFor } from "./evidence.ts";
import { inspectExtension } from "./extension/inspect.ts";
import { outlineExtension } from "./extension/outliner.ts";
import { asModule, fill } from "./fill.ts";
import { message } from "./messages.ts";
import type { Outline } from "./outline.ts";
import { outlineSource } from "./source/outliner.ts";
import { stagesFor } from "./stages.ts";
import type { StubTarget } from "./targets.ts";

export interface OutlineOptions {
  isImportable(name: string): boolean;
  onProgress?(label: string): void;
  /** Gains a message for each module that gets no outline. */
  readonly problems: Message[];
}

export function outlinesOf(
  workspace: Workspace,
  targets: readonly StubTarget[],
  options: OutlineOptions,
): Outline[] {
  const { root, python, targetVersion } = workspace;
  const { problems, onProgress } = options;
  const pathOf = ({ file }: { file: string }) => relativePath(root, file);

  const compiled = new Map<string, SourceModule>();
  const stages = stagesFor(workspace, targets, compiled);
  const extensions = eachFile(
    targets.filter(({ isExtension }) => isExtension),
    pathOf,
    problems,
    ({ name, file, base, isInstalled }) => {
      onProgress?.(`Inspecting ${name}`);
      if (!python)
        throw new Failure(
          message("extension-unloadable", `There is no Python to import ${name} with.`),
        );
      const inspection = inspectExtension(python.executable, name, isInstalled ? [] : [base]);
      const outlines = outlineExtension(workspace.symbols, inspection);
      for (const outline of outlines) compiled.set(outline.module, asModule(outline, file));
      return outlines;
    },
  );

  onProgress?.("Inferring types");
  const sources = eachFile(
    targets.filter(({ isExtension }) => !isExtension),
    pathOf,
    problems,
    (target) => ({ ...target, module: stages.open(target) }),
  );
  const { symbols, observations, plugins } = stages;
  const modules = stages.withNeighbours(sources.map(({ module }) => module));
  const planner = stages.plannerFor(modules);
  const importedElsewhere = new Set(modules.flatMap((module) => importedNames(module)));
  const context = createRenderContext({ symbols, observations, respell: plugins.respell });
  const fullNames = new FullNames(symbols);
  const outlines = eachFile(sources, pathOf, problems, ({ module, file, isInstalled }) => {
    const added = addedImportsFor(symbols, module);
    const source = {
      module,
      symbols,
      fullNames,
      added,
      importedElsewhere,
      incomplete: added.refer("_typeshed", "Incomplete"),
      target: targetVersion,
      running: python?.version ?? targetVersion,
      isImportable: (name: string) => compiled.has(name) || options.isImportable(name),
      ...evidenceFor(stages, planner, module),
    };
    // A project's stub hides its source from the project's other modules, which use private names.
    return fill(outlineSource(source, !isInstalled), `${file}i`, context, targetVersion);
  });
  return [...outlines, ...extensions.flat()].sort((a, b) => (a.module < b.module ? -1 : 1));
}

/** The module's own import of the very name is no clash. */
function addedImportsFor({ names }: Symbols, module: SourceModule): AddedImports {
  const taken = new Set<string>();
  const collect = (owner: Parameters<typeof names.bindings>[1], body: readonly Stmt[]): void => {
    for (const [name, binding] of names.bindings(module, owner).names) {
      const isUsual =
        binding.kind === "import" && /^(typing|_typeshed|dataclasses|attr)$/.test(binding.module);
      if (!isUsual || (binding.name ?? binding.module) !== name) taken.add(name);
    }
    for (const def of statementsIn(body)) if (def.kind === "class") collect(def, def.body);
  };
  collect(undefined, module.body);
  return new AddedImports((name) => taken.has(name));
}
