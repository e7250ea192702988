import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { Failure } from "../../messages/message.ts";
import { relativePath } from "../../project/project.ts";
import { decodeSource } from "./encoding.ts";
import { type Located, ModuleFinder, type SearchOptions } from "./finder.ts";
import { message } from "./messages.ts";
import type { ModuleLoader, SourceModule } from "./module.ts";
import { parseText } from "./parse.ts";

export type LoaderOptions = SearchOptions;

function readBytes(file: string, path: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new Failure(message("file-unreadable", (error as Error).message, { path }));
  }
}

/** Needs `loadParser()`. */
export function createLoader(options: LoaderOptions): ModuleLoader {
  const finder = new ModuleFinder(options);
  const byFile = new Map<string, SourceModule>();
  const byName = new Map<string, SourceModule | undefined>();

  const load = ({ file, name, origin, isNamespace }: Located): SourceModule => {
    let module = byFile.get(file);
    if (module) return module;
    const path = relativePath(options.root, file);
    const bytes = isNamespace ? Buffer.alloc(0) : readBytes(file, path);
    const isPackage = /[\\/]__init__\.pyi?$/.test(file);
    const parsed = parseText(decodeSource(bytes, path), path);
    module = {
      ...parsed,
      bytes,
      file,
      path,
      name,
      isPackage,
      isStub: file.endsWith(".pyi"),
      origin,
    };
    byFile.set(file, module);
    return module;
  };

  return {
    open(given) {
      const file = resolve(options.root, given);
      const module =
        byFile.get(file) ?? load({ file, name: finder.nameOf(file), origin: "project" });
      if (!byName.get(module.name) && !finder.locate(module.name)) byName.set(module.name, module);
      return module;
    },
    find(name) {
      if (byName.has(name)) return byName.get(name);
      const located = finder.locate(name);
      let module: SourceModule | undefined;
      try {
        module = located && load(located);
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
      }
      byName.set(name, module);
      return module;
    },
  };
}
