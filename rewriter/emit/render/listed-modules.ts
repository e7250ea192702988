/** Finds the modules whose names the program goes through, as `vars(plugins)` does. */
import { type ImportIndex, openReadable } from "../../python/imports/index.ts";
import { topPackage } from "../../python/imports/module-names.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";

/** Any name may count, or only the subclasses of some class. */
export type Listing = "names" | "subclasses";

const LISTING =
  /\b(?:vars|dir|getmembers)\(\s*([\w.]+)\s*[,)]|(?<![\w.])([\w.]+)\.__dict__(?!\[|\.get\b)/g;

const LOADING = /\b(\w+) *= *[\w.]*(?:import_module\(|importorskip\(|modules\[)["']([\w.]+)["']/g;

/** Flask's and Celery's ways to read settings from a module. */
const KNOWN_LISTERS = ["from_object", "config_from_object"];

/** By `name:`. Tests count too. */
export function listedModules(
  symbols: Symbols,
  imports: ImportIndex,
): ReadonlyMap<string, Listing> {
  const direct = imports.files.map((file) => ({
    file,
    listings: listingsIn(imports.textOf(file)),
  }));
  const helpers = direct.flatMap(({ file, listings }) =>
    listings.flatMap((it) => helperAround(imports.textOf(file), it) ?? []),
  );
  const helperCall = new RegExp(
    `\\b(?:${[...new Set([...KNOWN_LISTERS, ...helpers])].join("|")})\\(\\s*(["']?[\\w.]+)["']?\\s*[,)]`,
    "g",
  );

  const listed = new Map<string, Listing>();
  for (const { file, listings } of direct) {
    const text = imports.textOf(file);
    const passed = [...text.matchAll(helperCall)].map(({ 1: subject = "", index }) => ({
      subject,
      index,
    }));
    for (const { subject, index } of [...listings, ...passed]) {
      const name = moduleMeant(symbols, imports, file, subject);
      if (name && listed.get(name) !== "names")
        listed.set(
          name,
          topLevelAround(text, index).includes("issubclass(") ? "subclasses" : "names",
        );
    }
  }
  return listed;
}

interface Found {
  readonly subject: string;
  readonly index: number;
}

function listingsIn(text: string): Found[] {
  if (!/vars\(|dir\(|getmembers\(|__dict__/.test(text)) return [];
  return [...text.matchAll(LISTING)].map(({ 1: called, 2: owner, index }) => ({
    subject: called ?? owner ?? "",
    index,
  }));
}

/** The function that lists one of its own parameters there. */
function helperAround(text: string, { subject, index }: Found): string | undefined {
  const [, name, parameters = ""] =
    /^def (\w+)\(([^)]*)/.exec(text.slice(text.lastIndexOf("def ", index), index)) ?? [];
  const first = /^\s*(?:(?:self|cls)\s*,\s*)?(\w+)/.exec(parameters)?.[1];
  return first === subject && !/^(self|cls)$/.test(subject) ? name : undefined;
}

function topLevelAround(text: string, index: number): string {
  let start = index;
  do start = text.lastIndexOf("\n", start - 1);
  while (start > 0 && !/\w/.test(text.charAt(start + 1)));
  const length = text.slice(index).search(/\n\w/);
  return text.slice(Math.max(start, 0), length < 0 ? undefined : index + length);
}

function moduleMeant(
  symbols: Symbols,
  imports: ImportIndex,
  file: string,
  subject: string,
): string | undefined {
  if (/^["']/.test(subject)) return `${subject.slice(1)}:`;
  const head = topPackage(subject);
  const isImported = imports
    .importsOf(file)
    .some(
      ({ module, names = [topPackage(module)], aliases }) =>
        names.includes(head) || aliases.includes(head),
    );
  if (!isImported) {
    const text = imports.textOf(file);
    const loads = /import_module|importorskip|modules\[/.test(text)
      ? [...text.matchAll(LOADING)]
      : [];
    const loaded = loads.find(([, variable]) => variable === subject)?.[2];
    return loaded && `${loaded}:`;
  }
  const [user] = openReadable(symbols.names.loader, [file]);
  // What the top of the file does not import is named in full.
  return user && (symbols.resolve(user, subject) ?? `${subject}:`);
}

/** Frameworks such as Django load these by name, and take every name in capitals for a setting. */
export function isSettingsModule(module: SourceModule): boolean {
  if (!/(^|[._])(settings|config|conf)([._]|$)/.test(module.name)) return false;
  const own = [...scopeOf(module).binders].filter(
    ([, [first]]) => !first?.imported && !first?.forCheckers,
  );
  return (
    own.filter(([name]) => /^[A-Z][A-Z\d_]+$/.test(name)).length * 2 >= Math.max(own.length, 1)
  );
}
