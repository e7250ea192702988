import { readFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { Failure } from "../../../messages/message.ts";
import { relativePath } from "../../../project/project.ts";
import { decodeSource } from "./encoding.ts";
import { type Located, ModuleFinder, type SearchOptions } from "./finder.ts";
import { describeError, message } from "./messages.ts";
import type { ModuleLoader, SourceModule } from "./module.ts";
import { parseOutline } from "./outline.ts";
import { parseText } from "./parse.ts";
import { readPrepared } from "./prepared.ts";

/** About 250,000 lines, which take up to 2 GB to annotate. */
export const MAX_FILE_BYTES = 8 * 2 ** 20;

function readBytes(file: string, path: string): Buffer {
  const unreadable = (why: string) =>
    new Failure(message("file-unreadable", `cannot read the file: ${why}`, { path }));
  try {
    // Reading a pipe or a device might never end.
    const status = statSync(file);
    if (!status.isFile()) throw unreadable("it is not a regular file");
    if (status.size <= MAX_FILE_BYTES) return readFileSync(file);
    const text = `the file has ${Math.ceil(status.size / 2 ** 20)} MiB, and the limit is ${MAX_FILE_BYTES / 2 ** 20} MiB`;
    throw new Failure(message("file-too-large", text, { path }));
  } catch (error) {
    throw error instanceof Failure ? error : unreadable(describeError(error));
  }
}

/** typeshed has dropped Python 2, whose `unicode` is what Python 3 calls `str`. */
function withUnicode(builtins: string): string {
  const str = /^class str\(.*\n(?:(?: .*)?\n)+/m.exec(builtins)?.[0] ?? "";
  return builtins + str.replace(/\b(str|LiteralString)\b/g, "unicode");
}

/** Needs `loadParser()`. */
export function createLoader(options: SearchOptions): ModuleLoader {
  const finder = new ModuleFinder(options);
  const byFile = new Map<string, SourceModule | Failure>();
  const byName = new Map<string, SourceModule | undefined>();

  const opened = new Set<SourceModule>();

  const read = (
    { file, name, origin, isNamespace }: Located,
    parse: typeof parseText,
  ): SourceModule => {
    const path = relativePath(options.root, file);
    const bytes = isNamespace ? Buffer.alloc(0) : readBytes(file, path);
    const isOldBuiltins =
      origin === "stdlib" && name === "builtins" && options.targetVersion[0] === 2;
    const prepared = origin === "stdlib" && !isOldBuiltins ? readPrepared(name, bytes) : undefined;
    const text = () => (isOldBuiltins ? withUnicode(bytes.toString()) : decodeSource(bytes, path));
    return {
      ...(prepared ?? parse(text(), path)),
      bytes,
      file,
      path,
      name,
      isPackage: /[\\/]__init__\.pyi?$/.test(file),
      isStub: file.endsWith(".pyi"),
      origin,
    };
  };

  const load = (located: Located, parse: typeof parseText): SourceModule | Failure => {
    let result = byFile.get(located.file);
    try {
      result ??= read(located, parse);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      result = error;
    }
    byFile.set(located.file, result);
    return result;
  };

  const loader: ModuleLoader = {
    open(given) {
      const file = resolve(options.root, given);
      const known = byFile.get(file);
      const module =
        known ?? load({ file, name: finder.nameOf(file), origin: "project" }, parseText);
      if (module instanceof Failure) throw module;
      if (opened.has(module)) return module;
      // What was only looked into so far must now pass every check. Its tree is in use, and stays.
      if (known)
        Object.assign(module, { isPython2: parseText(module.text, module.path).isPython2 });
      opened.add(module);
      // A script, or a file whose name no import can spell, must still find its own classes.
      if (!byName.get(module.name) && !finder.locate(module.name)) byName.set(module.name, module);
      return module;
    },
    find(name) {
      if (!byName.has(name)) {
        const located = finder.locate(name);
        // A file has one name, however it is reached.
        const own = located?.origin === "project" && !located.isNamespace;
        const module =
          located &&
          load(own ? { ...located, name: finder.nameOf(located.file) } : located, parseOutline);
        byName.set(name, module instanceof Failure ? undefined : module);
      }
      return byName.get(name);
    },
    findSource(name) {
      const usual = loader.find(name);
      const located = usual?.origin === "library" && usual.isStub && finder.locateSource(name);
      const source = located && load(located, parseOutline);
      // Only the stub tells what a package that loads its parts on demand has.
      return !source || source instanceof Failure || /\battach_stub\(/.test(source.text)
        ? usual
        : source;
    },
    skim(given) {
      const file = resolve(options.root, given);
      const module =
        byFile.get(file) ??
        load({ file, name: finder.nameOf(file), origin: "project" }, parseOutline);
      if (module instanceof Failure) throw module;
      return module;
    },
  };
  return loader;
}
