/** Runs the built command in a real terminal. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { packageRoot } from "../../project/installation.ts";
import { ANNOTATE, type RunOptions, run, succeeded } from "./cli.ts";
import { python } from "./python.ts";

export interface Screen {
  /** All that was printed, escape codes included. */
  readonly raw: string;
  readonly text: string;
  /** The exit status, or minus the number of the signal that ended it. */
  readonly ending: number;
  /** The terminal echoes, edits lines and sends signals, as at the start. */
  readonly isRestored: boolean;
}

/** Each of `typing` waits for its prompt and then types its keys, or sends a signal such as `SIGTERM`. */
export function annotateInTerminal(
  args: readonly string[],
  typing: readonly (readonly [prompt: string, keys: string])[],
  { cwd, env }: RunOptions,
): Screen {
  const driver = join(packageRoot, "tests", "support", "drive_terminal.py");
  const command = [python(), driver, JSON.stringify(typing), process.execPath, ANNOTATE, ...args];
  const { stdout } = succeeded(run(command, { cwd, env: { TERM: "xterm", ...env } }));
  const { screen, ending, untyped, isRestored } = JSON.parse(stdout);
  assert.deepEqual(untyped, [], `A prompt never came:\n${screen}`);
  return {
    raw: screen,
    text: stripVTControlCharacters(screen).replaceAll("\r\n", "\n"),
    ending,
    isRestored,
  };
}
