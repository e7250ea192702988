/** The variables through which every Python below a run finds the shim and its settings. */
import { delimiter, join } from "node:path";
import { shimFolder } from "../../project/installation.ts";
import { fromRoot } from "../../project/patterns.ts";
import type { Project } from "../../project/project.ts";
import { journalFolder } from "../store/journal-folder.ts";
import { toxEnvironment } from "./tox.ts";

const VARIABLE = "TYPEWITNESS_RUN";

/** The fields of `Settings` in python-shim/typewitness/portable/settings.py. */
function shimSettings({ root, storePath, sourceRoots, settings }: Project, run: string): string {
  return JSON.stringify({
    root,
    journals: journalFolder(storePath),
    source_roots: sourceRoots,
    include: settings.include?.map((pattern) => fromRoot(pattern, root)),
    exclude: settings.exclude?.map((pattern) => fromRoot(pattern, root)),
    plugins: settings.plugins,
    every_call: settings.everyCall,
    literals: settings.literals,
    dict_keys: settings.typedDicts,
    run,
    started: Date.now(),
  });
}

export function collectingEnvironment(project: Project, run: string): NodeJS.ProcessEnv {
  const { PYTHONPATH } = process.env;
  const boot = join(shimFolder, "boot");
  const searchPath = PYTHONPATH ? PYTHONPATH.split(delimiter) : [];
  return {
    [VARIABLE]: shimSettings(project, run),
    PYTHONPATH: [boot, ...searchPath.filter((entry) => entry !== boot)].join(delimiter),
    ...toxEnvironment(project.root, ["PYTHONPATH", VARIABLE]),
  };
}
