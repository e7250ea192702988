/** Finds the `.py` files that Cython or mypyc compiles. Both turn annotations into C types and checks. */
import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import picomatch from "picomatch";
import { relativePath } from "../../project/project.ts";
import type { ImportIndex } from "../python/imports/index.ts";
import { scanImports } from "../python/imports/scan.ts";
import { lazy, memoize } from "../python/memoize.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { AnnotationUse } from "./interface.ts";

const BUILD_CALL = /\b(?:(cythonize|Cython\.Distutils)|mypycify)\b/;

function isPureMode({ text, file }: SourceModule): boolean {
  if (existsSync(file.replace(/\.py$/, ".pxd"))) return true;
  if (!text.includes("cython")) return false;
  return (
    /^#\s*cython:/m.test(text) ||
    scanImports(text).some(({ module }) => /^cython(\.|$)/.test(module))
  );
}

export function compilersIn(
  root: string,
  imports: ImportIndex,
): (module: SourceModule) => AnnotationUse | undefined {
  /** The paths and patterns that a build script has as strings. */
  const builds = lazy(() =>
    imports.files.flatMap((file) => {
      const text = /(^|[\\/_])(setup|build)\w*\.py$/.test(file) ? imports.textOf(file) : "";
      const call = BUILD_CALL.exec(text);
      if (!call) return [];
      const patterns = [...text.matchAll(/["']([\w*./-]+\.py)["']/g)].map(([, path = ""]) =>
        relativePath(root, join(dirname(file), path)),
      );
      return { compiler: call[1] ? "Cython" : "mypyc", includes: picomatch(patterns) };
    }),
  );
  return memoize((module) => {
    const compiler = isPureMode(module)
      ? "Cython"
      : builds().find(({ includes }) => includes(module.path))?.compiler;
    const reason = `${compiler} compiles the module, and converts or refuses values by their annotations`;
    return compiler ? { effect: "forbids", reason } : undefined;
  });
}
