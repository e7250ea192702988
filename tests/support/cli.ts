/** Runs the built command, as a user would. */
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { packageRoot } from "../../project/installation.ts";

export const ANNOTATE = join(packageRoot, "dist", "annotate.js");

export interface Finished {
  readonly status: number | null;
  readonly signal: NodeJS.Signals | null;
  readonly stdout: string;
  readonly stdoutBytes: Buffer;
  readonly stderr: string;
}

export interface RunOptions {
  readonly cwd?: string;
  /** Added to the environment; `undefined` removes a variable. */
  readonly env?: NodeJS.ProcessEnv;
  readonly input?: string | Uint8Array;
}

/** The tests' environment, less what would change the product's behaviour or output. */
export function cleanEnvironment(extra: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  const unwanted = /^(TYPEWITNESS|FORCE_COLOR$|NO_COLOR$|NODE_TEST_CONTEXT$|PYTHONPATH$|GIT_)/;
  const kept = Object.entries(process.env).filter(([name]) => !unwanted.test(name));
  return { ...Object.fromEntries(kept), ...extra };
}

export function run(command: readonly string[], options: RunOptions = {}): Finished {
  const [file = "", ...args] = command;
  const { error, status, signal, stdout, stderr } = spawnSync(file, args, {
    ...options,
    env: cleanEnvironment(options.env),
    maxBuffer: 2 ** 28,
    timeout: 600_000,
  });
  if (error) throw error;
  return { status, signal, stdout: String(stdout), stdoutBytes: stdout, stderr: String(stderr) };
}

export function annotate(args: readonly string[], options: RunOptions = {}): Finished {
  return run([process.execPath, ANNOTATE, ...args], options);
}

/** Throws, with all that the process printed, unless it exited with 0. */
export function succeeded(finished: Finished): Finished {
  if (finished.status === 0) return finished;
  const { status, signal, stdout, stderr } = finished;
  throw new Error(`Exited with ${status ?? signal}:\n${stdout}\n${stderr}`);
}
