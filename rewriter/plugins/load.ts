import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Failure, type Message } from "../../messages/message.ts";
import { didYouMean } from "../../messages/suggest.ts";
import type { ModuleLoader } from "../python/source/module.ts";
import { brokenPlugin, HOOK_NAMES, type NamedPlugin } from "./chain.ts";
import { message } from "./messages.ts";
import { findScript, isPath, mayBePython, type PluginSpec, parseSpec, pathOf } from "./spec.ts";

export interface LoadedPlugins {
  readonly plugins: readonly NamedPlugin[];
  /** Python plugins that are nowhere to be seen. The rewrite does not depend on them. */
  readonly warnings: readonly Message[];
}

/** Imports the project's JavaScript plugins. Throws a `Failure` for one that cannot be used. */
export async function loadPlugins(
  specs: readonly string[],
  root: string,
  loader: Pick<ModuleLoader, "find">,
): Promise<LoadedPlugins> {
  const plugins: NamedPlugin[] = [];
  const warnings: Message[] = [];
  for (const spec of specs.map(parseSpec)) {
    const script = findScript(spec, root);
    if (script) {
      plugins.push(await importPlugin(spec, script));
      continue;
    }
    const { text, target } = spec;
    const missing = message("plugin-missing", `The plugin ${text} was not found.`);
    if (!mayBePython(spec, root)) throw new Failure(missing);
    const isThere = isPath(target) ? existsSync(pathOf(target, root)) : loader.find(target);
    if (!isThere) warnings.push(missing);
  }
  return { plugins, warnings };
}

async function importPlugin({ text, entry }: PluginSpec, file: string): Promise<NamedPlugin> {
  const attempt = async (what: string, work: () => unknown): Promise<unknown> => {
    try {
      return await work();
    } catch (error) {
      throw brokenPlugin(text, `${what}: ${String(error)}`);
    }
  };
  const exported = Object(
    await attempt("could not be loaded", () => import(pathToFileURL(file).href)),
  );
  const name = entry ?? "plugin";
  // Node gives the exports of a CommonJS file as its default.
  const found: unknown =
    exported[name] ?? exported.default?.[name] ?? (entry ? undefined : exported.default);
  if (!found) throw brokenPlugin(text, `has no entry named ${name}`);
  const plugin = typeof found === "function" ? await attempt("failed", () => found()) : found;
  return checked(text, plugin);
}

export function checked(name: string, plugin: unknown): NamedPlugin {
  const members: Record<string, unknown> = Object(plugin);
  if (HOOK_NAMES.some((hook) => typeof members[hook] === "function"))
    return { name, plugin: members };
  const hint = Object.keys(members)
    .map((key) => didYouMean(key, HOOK_NAMES))
    .find(Boolean);
  throw brokenPlugin(name, `has none of the hooks ${HOOK_NAMES.join(", ")}`, hint);
}
