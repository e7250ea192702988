/** Tells whoever listens that mypy is about to run code that the project names. */

import { channel } from "node:diagnostics_channel";
import { basename } from "node:path";
import type { Message } from "../../messages/message.ts";

import { message } from "./messages.ts";

/** Carries a `Message`. The command line prints it; the API prints nothing. */
export const pluginNotices: {
  publish(notice: Message): void;
  subscribe(listener: (notice: unknown) => void): void;
} = channel("typewitness:plugins");

/** Set by `--no-plugins`, which also empties `plugins`. */
export interface PluginFlags {
  readonly plugins?: readonly string[];
  readonly noPlugins?: boolean;
}

export function pluginsLoaded(plugins: readonly string[], source: string) {
  return message(
    "plugins-loaded",
    `Running code that ${source} names under \`plugins\`: ${plugins.join(", ")}.`,
  );
}

export function announcePlugins(checker: {
  plugins: readonly string[];
  configFile?: string;
}): void {
  const source = basename(checker.configFile ?? "mypy's configuration");
  if (checker.plugins.length) pluginNotices.publish(pluginsLoaded(checker.plugins, source));
}
