/** What an interpreter has installed, found by looking at folders and importing nothing. */
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { entriesIn } from "../../project/folder-entries.ts";
import type { CheckerOptions } from "../checker.ts";
import { inTime, outputOf, startChild } from "../process.ts";

/** `find_spec` of a top-level name runs no code of the package, and knows editable installs. */
const LOCATE = `
import sys
sys.path[:] = [entry for entry in sys.path if entry]
import json
try:
    from importlib.util import find_spec as find
except ImportError:
    from pkgutil import find_loader as find
places = {}
for name in sys.argv[1:]:
    try:
        spec = find(name)
    except Exception:
        continue
    if spec is not None:
        folders = list(getattr(spec, "submodule_search_locations", None) or [])
        places[name] = (folders + [getattr(spec, "origin", None) or ""])[0]
print(json.dumps(places))
`;

/** The folder or file of each top-level name that the interpreter could import. */
export async function installedPlaces(
  names: readonly string[],
  { python, root, timeout }: CheckerOptions,
): Promise<ReadonlyMap<string, string>> {
  if (!python) return new Map();
  const child = startChild([python, "-B", "-c", LOCATE, ...names], root);
  try {
    const { stdout } = await inTime(python, child, outputOf(child), timeout);
    return new Map(Object.entries(JSON.parse(stdout.trim().split("\n").at(-1) ?? "")));
  } catch {
    return new Map(); // an explanation is never worth a failure
  }
}

const SEARCH_PATH = `
import sys
sys.path[:] = [entry for entry in sys.path if entry]
import json
print(json.dumps(sys.path))
`;

/** Where the interpreter imports from at present, less its standard library, for which checkers have stubs. */
export async function searchPathOf(
  python: string | undefined,
  { root, timeout }: CheckerOptions,
): Promise<string[]> {
  if (!python) return [];
  const child = startChild([python, "-B", "-c", SEARCH_PATH], root);
  const { stdout } = await inTime(python, child, outputOf(child), timeout);
  const entries: string[] = JSON.parse(stdout.match(/^\[.*\]\s*$/gm)?.at(-1) ?? "[]");
  return entries.filter((entry) => !existsSync(join(entry, "os.py")));
}

/** Stub packages that are kept outside typeshed. */
const OTHER_STUBS: Readonly<Record<string, string>> = {
  boto3: "boto3-stubs",
  botocore: "botocore-stubs",
  celery: "celery-types",
  django: "django-stubs",
  lxml: "lxml-stubs",
  pandas: "pandas-stubs",
  rest_framework: "djangorestframework-stubs",
  scipy: "scipy-stubs",
};

/** The distribution that holds a module's stubs, by the copy of typeshed that pyright ships. */
export function stubPackageOf(moduleName: string, pyrightFolder: string): string | undefined {
  const [top = "", second = ""] = moduleName.split(".");
  if (Object.hasOwn(OTHER_STUBS, top)) return OTHER_STUBS[top];
  const stubs = join(pyrightFolder, "dist", "typeshed-fallback", "stubs");
  const has = (folder: string, name: string) =>
    entriesIn(folder).some((entry) => entry.name === name || entry.name === `${name}.pyi`);
  const found = entriesIn(stubs).find(({ name }) => {
    const [distribution, inner] = [join(stubs, name), join(stubs, name, top)];
    if (!has(distribution, top)) return false;
    // Many distributions share a namespace package such as `google`.
    return entriesIn(inner).length === 0 || has(inner, "__init__") || has(inner, second);
  });
  if (!found) return undefined;
  const metadata = join(stubs, found.name, "METADATA.toml");
  const text = has(join(stubs, found.name), "METADATA.toml") ? readFileSync(metadata, "utf8") : "";
  return /^stub[-_]distribution = "(.+)"/m.exec(text)?.[1] ?? `types-${found.name}`;
}

const NOT_SOURCE = /^(\..*|__pycache__|node_modules|site-packages|build|dist)$/;
const DEEPEST_ROOT = 4;

/** The shallowest folder of the project, outside any package, from which `name` could be imported. */
export function folderHolding(name: string, root: string): string | undefined {
  let level = [root];
  for (let depth = 0; depth <= DEEPEST_ROOT; depth++) {
    const next: string[] = [];
    for (const folder of level) {
      const entries = entriesIn(folder);
      const has = (wanted: string) => entries.some((entry) => entry.name === wanted);
      if (has("pyvenv.cfg") || (depth > 0 && has("__init__.py"))) continue;
      const inside = has(name) ? entriesIn(join(folder, name)) : [];
      if (has(`${name}.py`) || inside.some((entry) => entry.name.endsWith(".py"))) return folder;
      for (const entry of entries) {
        if (entry.isDirectory() && !NOT_SOURCE.test(entry.name))
          next.push(join(folder, entry.name));
      }
    }
    level = next;
  }
  return undefined;
}
