/** Runs the user's command as if we were not there. */
import { type ChildProcess, spawn } from "node:child_process";
import { Failure } from "../../messages/message.ts";
import { message } from "../messages.ts";
import { forwardSignals } from "./signals.ts";

export type ExitStatus = { readonly status: number } | { readonly signal: NodeJS.Signals };

function cannotStart(file: string, code: string): Failure {
  if (code === "ENOENT") {
    if (/\.pyw?$/i.test(file)) {
      const next = "Give the script's path from the working directory.";
      return new Failure(
        message("command-not-found", `The script \`${file}\` was not found.`, { next }),
      );
    }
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

/**
 * On Windows execa does what a shell would: PATHEXT, batch files, shebangs. Elsewhere it would only
 * add its loading time to every run.
 */
async function start(
  file: string,
  args: readonly string[],
  env: NodeJS.ProcessEnv,
): Promise<{ child: Pick<ChildProcess, "kill">; ended: Promise<ExitStatus | { code: string }> }> {
  if (process.platform === "win32") {
    const { execa } = await import("execa");
    const child = execa(file, args, { env, stdio: "inherit", reject: false });
    const ended = child.then(({ exitCode: status, code = "" }) =>
      status === undefined ? { code } : { status },
    );
    return { child, ended };
  }
  const child = spawn(file, args, { env: { ...process.env, ...env }, stdio: "inherit" });
  const ended = new Promise<ExitStatus | { code: string }>((resolve) => {
    child.on("exit", (status, signal) => resolve(signal ? { signal } : { status: status ?? 1 }));
    child.on("error", ({ code = "" }: NodeJS.ErrnoException) => {
      if (child.pid === undefined) resolve({ code });
    });
  });
  return { child, ended };
}

export async function launch(
  [file = "", ...args]: readonly string[],
  env: NodeJS.ProcessEnv,
  onStart?: () => void,
): Promise<ExitStatus> {
  if (file === "") throw cannotStart(file, "ENOENT");
  const { child, ended } = await start(file, args, env).catch((error: NodeJS.ErrnoException) => {
    throw cannotStart(file, error.code ?? error.message);
  });
  const stopForwarding = forwardSignals((signal) => child.kill(signal));
  onStart?.();
  const exit = await ended;
  stopForwarding();
  if ("code" in exit) throw cannotStart(file, exit.code);
  return exit;
}
