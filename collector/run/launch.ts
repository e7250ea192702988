/** Runs the user's command as if we were not there. */
import { execa } from "execa";
import { Failure } from "../../messages/message.ts";
import { message } from "../messages.ts";
import { forwardSignals } from "./signals.ts";

export type Ending = { readonly status: number } | { readonly signal: NodeJS.Signals };

function cannotStart(file: string, code: string): Failure {
  if (code === "ENOENT") {
    const isQuoted = /\s/.test(file);
    const next = "Give the command as separate words, or through `sh -c '...'`.";
    const text = `The command \`${file}\` was not found.`;
    return new Failure(message("command-not-found", text, isQuoted ? { next } : {}));
  }
  const cause = code === "EACCES" ? "permission denied" : code;
  const next = "Make it executable, or name the interpreter: `annotate run -- python FILE`.";
  const text = `The command \`${file}\` cannot be executed: ${cause}.`;
  return new Failure(message("command-not-found", text, { next }));
}

export async function launch(
  [file = "", ...args]: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<Ending> {
  if (file === "") throw cannotStart(file, "ENOENT");
  const child = execa(file, args, {
    env,
    stdio: "inherit",
    reject: false,
    cleanup: false,
    forceKillAfterDelay: false,
  });
  const stopForwarding = forwardSignals((signal) => child.kill(signal));
  const { exitCode, signal, code } = await child;
  stopForwarding();
  if (signal !== undefined) return { signal };
  if (exitCode !== undefined) return { status: exitCode };
  throw cannotStart(file, code ?? "unknown cause");
}
