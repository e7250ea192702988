import { atLeast, type ModuleSettings } from "../../project/settings.ts";
import type { SourceModule } from "./source/module.ts";
import type { FunctionDef } from "./source/syntax.ts";

/** `comment` where the function is sure to get type comments, whatever the rest of its file has. */
export function certainForm(
  module: SourceModule,
  { returns, parameters }: FunctionDef,
  { style, targetVersion }: ModuleSettings,
): "comment" | undefined {
  const isInline = [returns, ...parameters.map(({ annotation }) => annotation)].some(
    (it) => it?.form === "inline",
  );
  const wantsComments =
    module.isPython2 || style === "comment" || (style === "auto" && !atLeast(targetVersion, 3, 0));
  return wantsComments && !isInline ? "comment" : undefined;
}
