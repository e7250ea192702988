/** Which standard modules a new import can name without making the program load one more. */
import type { ImportGraph } from "../../python/imports/graph.ts";
import type { ImportIndex } from "../../python/imports/index.ts";
import { lazy } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";

/** What Python has loaded at start-up, and what `typing` loads. No annotated code does without it. */
const WITH_TYPING = /^(typing|abc|builtins|codecs|collections(\.abc)?|functools|io|os|sys|types)$/;

/** A hook on `import`, or a comparison of what is loaded. */
const WATCHES_IMPORTS =
  /\.__import__ *=[^=]|importtime|\bset\(sys\.modules\) *-|\b(print|assert)\b.*\b(sorted|set|len|list)\(sys\.modules/;

function watchesImports(text: string): boolean {
  if (!/sys\.modules|__import__|importtime/.test(text)) return false;
  return (
    WATCHES_IMPORTS.test(text) ||
    (/\bin sys\.modules/.test(text) && /["'](typing|collections(\.abc)?)\\?["']/.test(text))
  );
}

/** Where a project checks what it loads, even `typing` must be imported by it already. */
export function loadedModules(
  graph: ImportGraph,
  imports: ImportIndex,
): (module: SourceModule, imported: string) => boolean {
  const isWatched = lazy(() => imports.files.some((file) => watchesImports(imports.textOf(file))));
  return (module, imported) =>
    (WITH_TYPING.test(imported) && !isWatched()) || graph.loads(module, imported);
}
