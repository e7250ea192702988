import { basename } from "node:path";
import { Failure } from "../messages/message.ts";
import type { Checker, CheckerOptions } from "./checker.ts";
import { message } from "./messages.ts";
import { readMypyConfig } from "./mypy/config.ts";
import { mypyVersion } from "./mypy/launcher.ts";
import { Mypy } from "./mypy/mypy.ts";
import { Pyright } from "./pyright/pyright.ts";

/**
 * Starts the chosen checker; nothing for `none`. `auto` is mypy where one is named, or where the
 * project configures it and has it installed. The caller closes the checker.
 */
export async function openChecker(options: CheckerOptions): Promise<Checker | undefined> {
  const { choice } = options;
  if (choice === "none") return undefined;
  if (choice === "pyright") return new Pyright(options);
  const config = readMypyConfig(options.root);
  const isDemanded = choice === "mypy" || options.mypy !== undefined;
  if (!isDemanded && !config.file) return new Pyright(options);
  try {
    return new Mypy(options, config, await mypyVersion(options));
  } catch (error) {
    if (isDemanded || !(error instanceof Failure) || error.reason.name !== "checker-missing") {
      throw error;
    }
    const text = `${basename(config.file ?? "")} configures mypy, but pyright checks instead. ${error.message}`;
    return new Pyright(options, [message("mypy-not-installed", text)]);
  }
}
