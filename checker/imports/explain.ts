/** Turns "cannot find module" into the cause and the next step, once per package. */
import { existsSync } from "node:fs";
import { dirname, isAbsolute, join, relative } from "node:path";
import type { Message } from "../../messages/message.ts";
import { relativePath } from "../../project/project.ts";
import type { CheckerName } from "../../project/settings.ts";
import type { CheckerOptions, Diagnostic } from "../checker.ts";
import { message } from "../messages.ts";
import { folderHolding, installedPlaces, stubPackageOf } from "./environment.ts";

const IMPORT_CODES =
  /^(import(-not-found|-untyped)?|reportMissing(Imports|ModuleSource|TypeStubs))$/;
const UNTYPED = /Skipping analyzing|stubs not installed|No library stub|Stub file not found/;

/** The absolute module name that a diagnostic cannot follow, if that is what it says. */
export function missingImportOf({ code, message }: Diagnostic): string | undefined {
  return IMPORT_CODES.test(code) ? /["'](\w[\w.]*)["']/.exec(message)?.[1] : undefined;
}

/** The same, where the module is there and only lacks types. */
export function untypedImportOf(diagnostic: Diagnostic): string | undefined {
  return UNTYPED.test(diagnostic.message) ? missingImportOf(diagnostic) : undefined;
}

export async function explainImports(
  diagnostics: readonly Diagnostic[],
  checker: CheckerName,
  options: CheckerOptions,
): Promise<Message[]> {
  const first = new Map<string, { name: string; diagnostic: Diagnostic }>();
  for (const diagnostic of diagnostics) {
    const name = missingImportOf(diagnostic);
    const top = name?.split(".")[0];
    if (name && top && !first.has(top)) first.set(top, { name, diagnostic });
  }
  if (first.size === 0) return [];
  const places = await installedPlaces([...first.keys()], options);
  return [...first]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([top, { name, diagnostic }]) => ({
      ...explainOne(name, places.get(top), diagnostic, checker, options),
      path: pathOf(options.root, diagnostic.file),
      line: diagnostic.start.line,
    }));
}

function pathOf(root: string, file: string): string {
  return relativePath(root, file) || ".";
}

function explainOne(
  name: string,
  place: string | undefined,
  diagnostic: Diagnostic,
  checker: CheckerName,
  { root, python = "python", pyrightFolder, sourceRoots }: CheckerOptions,
): Message {
  const [top = name] = name.split(".");
  const noSuchModule = () =>
    message("import-no-such-module", `${checker} finds ${top}, but no ${name} in it.`);
  const outside = (folder: string) => {
    const setting = checker === "mypy" ? "mypy_path" : "extraPaths";
    const path = pathOf(root, folder);
    const text = `${top} is in ${path}, where ${checker} does not look for modules.`;
    const next = `Add "${path}" to ${setting} in ${checker}'s configuration.`;
    return message("import-outside-search-path", text, { next });
  };

  // pyright looks in `typings`, where `annotate stub` writes; mypy must be told.
  const typings = join(root, "typings");
  if (checker === "mypy" && [top, `${top}.pyi`].some((entry) => existsSync(join(typings, entry))))
    return outside(typings);
  const isOwn = (path: string) =>
    isAbsolute(path) && !/^\.\.|(site|dist)-packages/.test(relative(root, path));
  const home = place === undefined ? folderHolding(top, root) : isOwn(place) && dirname(place);
  if (home) {
    const isInside =
      !relative(home, diagnostic.file).startsWith("..") && sourceRoots.includes(home);
    return isInside && name !== top ? noSuchModule() : outside(home);
  }
  if (place === undefined) {
    const next = `Install the package that provides it with ${python} -m pip, or name another interpreter with --python.`;
    return message("import-not-installed", `${top} is not installed in ${python}.`, { next });
  }
  if (name !== top && !UNTYPED.test(diagnostic.message)) return noSuchModule();
  const hinted = /pip install ([\w.-]+)/.exec(diagnostic.message)?.[1];
  const stubs = hinted ?? stubPackageOf(name, pyrightFolder);
  if (stubs) {
    const text = `${top} is installed, but its types are in a separate package, ${stubs}.`;
    return message("import-needs-stubs", text, { next: `Run ${python} -m pip install ${stubs}` });
  }
  // An editable install made through an import hook is found by Python alone.
  const isHooked = isAbsolute(place) && !/(site|dist)-packages/.test(place);
  if (isHooked && !UNTYPED.test(diagnostic.message)) return outside(dirname(place));
  const text = `${top} is installed but has no types, so ${checker} cannot check its uses.`;
  const next = `Record it with \`annotate run --include ${top} -- …\`, then run \`annotate stub ${top}\`.`;
  return message("import-untyped", text, { next });
}
