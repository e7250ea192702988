/** The plugin chain over a throwaway project, with no recordings and no checker. */

import { readdirSync } from "node:fs";
import { join } from "node:path";
import { createPlugins } from "../../rewriter/plugins/index.ts";
import { ImportIndex } from "../../rewriter/python/imports/index.ts";
import { createLoader } from "../../rewriter/python/source/loader.ts";
import { loadParser } from "../../rewriter/python/source/parse.ts";
import { createSymbols } from "../../rewriter/python/symbols/index.ts";
import { type Files, tempProject } from "../support/project.ts";
import { frameworksVenv } from "./frameworks-venv.ts";

await loadParser();

function sitePackages(): string {
  const lib = join(frameworksVenv().folder, "lib");
  return join(lib, readdirSync(lib)[0] ?? "", "site-packages");
}

export function readProject(files: Files, { installed = true, activeAnnotations = false } = {}) {
  const { root, file } = tempProject(files);
  const searchPath = [file("site-packages"), ...(installed ? [sitePackages()] : [])];
  const loader = createLoader({ root, sourceRoots: [root], searchPath, targetVersion: [3, 13] });
  const paths = Object.keys(files)
    .filter((path) => /^(?!site-packages).*\.py$/.test(path))
    .map(file);
  const plugins = createPlugins({
    root,
    symbols: createSymbols(loader, [3, 13]),
    observations: { class: () => undefined },
    settingsFor: () => ({ activeAnnotations }),
    imports: new ImportIndex(() => paths),
  });
  return { plugins, modules: paths.map((path) => loader.open(path)) };
}
