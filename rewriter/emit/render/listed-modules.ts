/** Finds the modules whose names another file goes through, as `vars(plugins)` does. */

import { type ImportIndex, openReadable } from "../../python/imports/index.ts";
import { topPackage } from "../../python/imports/module-names.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";

const LISTING =
  /\b(?:vars|dir|getmembers)\(\s*([\w.]+)\s*[,)]|(?<![\w.])([\w.]+)\.__dict__(?!\[|\.get\b)/g;

const LOADING = /\b(\w+) *= *[\w.]*(?:import_module\(|importorskip\(|modules\[)["']([\w.]+)["']/g;

/** Each as `name:`. Tests count too. */
export function listedModules(symbols: Symbols, imports: ImportIndex): ReadonlySet<string> {
  const listed = new Set<string>();
  for (const file of imports.files) {
    const subjects = listedIn(imports, file);
    for (const user of openReadable(symbols.names.loader, subjects.length ? [file] : [])) {
      // What the top of the file does not import, such as `import_module("a.b")`, is named in full.
      for (const dotted of subjects) listed.add(symbols.resolve(user, dotted) ?? `${dotted}:`);
    }
  }
  return listed;
}

function listedIn(imports: ImportIndex, file: string): string[] {
  const text = imports.textOf(file);
  if (!/vars\(|dir\(|getmembers\(|__dict__/.test(text)) return [];
  const imported = new Set(
    imports
      .importsOf(file)
      .flatMap(({ module, names = [topPackage(module)], aliases }) => [...names, ...aliases]),
  );
  const subjects = [...text.matchAll(LISTING)].map(([, called, owner]) => called ?? owner ?? "");
  const loaded = new Map(
    [...text.matchAll(LOADING)].map(([, variable, module]) => [variable, module]),
  );
  return [...new Set(subjects)].flatMap(
    (dotted) => loaded.get(dotted) ?? (imported.has(topPackage(dotted)) ? dotted : []),
  );
}
