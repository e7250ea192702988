/** The entries of the `plugins` setting. One list serves both sides, so each picks out its own. */
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, isAbsolute, join, resolve } from "node:path";

export interface PluginSpec {
  /** As written in the settings. */
  readonly text: string;
  readonly target: string;
  readonly entry?: string;
}

/** The colon of a Windows drive starts no entry. */
export function parseSpec(text: string): PluginSpec {
  const [, target, entry] = /^(.{2,}):([\p{ID_Start}_$][\p{ID_Continue}$]*)$/u.exec(text) ?? [];
  return target && entry ? { text, target, entry } : { text, target: text };
}

export function isPath(target: string): boolean {
  if (/^@[^/\\]+\//.test(target)) return false;
  return /[\\/]|\.(py|[cm]?[jt]s)$/.test(target);
}

/** Either slash separates folders, so that one settings file serves every platform. */
export function pathOf(target: string, root: string): string {
  const path = target.replaceAll("\\", "/");
  return /^[a-z]:\//i.test(path) && !isAbsolute(path) ? target : resolve(root, path);
}

/** The file of a JavaScript plugin. */
export function findScript({ target }: PluginSpec, root: string): string | undefined {
  if (target.endsWith(".py")) return undefined;
  const require = createRequire(join(root, "pyproject.toml"));
  for (const request of isPath(target) ? [pathOf(target, root), target] : [target]) {
    try {
      const file = require.resolve(request);
      // Node's own modules resolve to their names.
      if (isAbsolute(file)) return file;
    } catch {
      // It may be a Python module.
    }
  }
  return isPath(target) ? undefined : importOnlyEntry(target, require.resolve.paths(target) ?? []);
}

/** `require` cannot see into a package that offers only `import`, and Node 20 has no other way to ask. */
function importOnlyEntry(name: string, folders: readonly string[]): string | undefined {
  const manifest = folders.map((folder) => join(folder, name, "package.json")).find(existsSync);
  if (!manifest) return undefined;
  let entry: unknown = JSON.parse(readFileSync(manifest, "utf8")).exports;
  while (entry && typeof entry === "object") {
    const conditions: Record<string, unknown> = { ...entry };
    entry = conditions["."] ?? conditions.node ?? conditions.import ?? conditions.default;
  }
  return typeof entry === "string" ? join(dirname(manifest), entry) : undefined;
}

/** Whether the entry could name a Python file, package folder or module. */
export function mayBePython({ target }: PluginSpec, root: string): boolean {
  if (!isPath(target)) return /^[\p{ID_Continue}.]+$/u.test(target);
  return target.endsWith(".py") || existsSync(join(pathOf(target, root), "__init__.py"));
}

/** The entries that the shim is to load. */
export function pythonPlugins(specs: readonly string[], root: string): string[] {
  return specs.filter((text) => {
    const spec = parseSpec(text);
    return mayBePython(spec, root) && !findScript(spec, root);
  });
}
