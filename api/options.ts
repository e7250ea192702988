import type { ProjectSettings } from "../project/project.ts";
import { parseSettings } from "../project/schema.ts";
import type { CheckerName, ModuleSettings } from "../project/settings.ts";
import type { NamedPlugin } from "../rewriter/plugins/chain.ts";
import type { Plugin } from "../rewriter/plugins/interface.ts";
import { checked } from "../rewriter/plugins/load.ts";
import type { PluginFlags } from "../rewriter/plugins/notices.ts";

/** As the flags of the same names: they win over `[tool.typewitness]`. */
export interface Settings extends Partial<Omit<ModuleSettings, "targetVersion">> {
  /** Such as `"3.9"`. */
  readonly targetVersion?: string;
  readonly checker?: CheckerName | "auto" | "none";
  readonly checkerTimeout?: number;
  readonly mypy?: string;
  readonly python?: string;
  readonly db?: string;
}

export interface Options {
  /** What paths are relative to, and where the project is looked for. */
  readonly cwd?: string;
  /** Without it, nothing on disk changes. */
  readonly write?: boolean;
  readonly settings?: Settings;
  /** Asked before those that the settings name. */
  readonly plugins?: readonly Plugin[];
  /** Run no plugin that the project's settings or mypy's configuration names. */
  readonly noPlugins?: boolean;
}

/** Callers may be plain JavaScript, so their settings are checked like the file's. */
export function flagsOf({ settings = {}, noPlugins }: Options): ProjectSettings & PluginFlags {
  const toKey = (name: string) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  const given = Object.entries(settings).filter(([, value]) => value !== undefined);
  const parsed = parseSettings(
    Object.fromEntries(given.map(([name, value]) => [toKey(name), value])),
  ).settings;
  return noPlugins ? { ...parsed, plugins: [], noPlugins } : parsed;
}

export function pluginsOf({ plugins = [] }: Options): NamedPlugin[] {
  return plugins.map((plugin, index) => checked(`plugins[${index}]`, plugin));
}
