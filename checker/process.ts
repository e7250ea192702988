/** Child processes that do not outlive us, and whose last words are kept. */
import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { onExit } from "signal-exit";
import { Failure } from "../messages/message.ts";
import { message } from "./messages.ts";

const DEFAULT_TIMEOUT_SECONDS = 600;
const TICK_MS = 250;
const QUOTED_LINES = 25;

export interface Ending {
  /** Null where a signal ended it, or it never started. */
  readonly status: number | null;
  readonly cause: string;
  readonly stderr: string;
}

export interface Child {
  readonly process: ChildProcessWithoutNullStreams;
  readonly ended: Promise<Ending>;
  stop(): Promise<void>;
}

export function startChild(command: readonly string[], cwd: string, env = process.env): Child {
  const [file = "", ...args] = command;
  // Its own process group, so that what a wrapper script or a plugin starts ends with it.
  const hasGroup = process.platform !== "win32";
  const child = spawn(file, args, { cwd, env, detached: hasGroup, windowsHide: true });
  let isOver = false;
  const kill = () => {
    if (isOver || child.pid === undefined) return;
    try {
      process.kill(hasGroup ? -child.pid : child.pid, "SIGKILL");
    } catch {
      // It has just ended by itself.
    }
  };
  const forget = onExit(kill);
  let stderr = "";
  child.stderr.setEncoding("utf8").on("data", (chunk: string) => {
    stderr += chunk;
  });
  child.stdin.on("error", () => {}); // `ended` tells why the pipe broke
  const ended = new Promise<Ending>((resolve) => {
    const end = (status: number | null, cause: string) => {
      isOver = true;
      forget();
      resolve({ status, cause, stderr });
    };
    child.on("error", (error) => end(null, error.message));
    child.on("close", (status, signal) => end(status, signal ?? `exit status ${status}`));
  });
  const stop = async () => {
    kill();
    child.stdout.destroy();
    child.stderr.destroy();
    await ended;
  };
  return { process: child, ended, stop };
}

/** Waits for the child to end. */
export async function outputOf(child: Child): Promise<Ending & { stdout: string }> {
  let stdout = "";
  child.process.stdout.setEncoding("utf8").on("data", (chunk: string) => {
    stdout += chunk;
  });
  const ending = await child.ended;
  return { ...ending, stdout };
}

/** Waits for a child's answer, and stops the child if that takes too long. */
export async function inTime<Answer>(
  name: string,
  child: Child,
  answer: Promise<Answer>,
  seconds = DEFAULT_TIMEOUT_SECONDS,
): Promise<Answer> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<"late">((resolve) => {
    // Counted in ticks, so that time in which we were too busy to listen is not held against it.
    let ticks = (seconds * 1000) / TICK_MS;
    timer = setInterval(() => --ticks < 0 && resolve("late"), TICK_MS);
  });
  try {
    const first = await Promise.race([answer.then((value) => ({ value })), late]);
    if (first !== "late") return first.value;
  } finally {
    clearInterval(timer);
  }
  await child.stop();
  const text = `${name} gave no answer within ${seconds} s${quoted((await child.ended).stderr)}`;
  throw new Failure(message("checker-timeout", text));
}

/** The end of a sentence, followed by the last lines of a program's output if there is any. */
export function quoted(output: string): string {
  const lines = output.split(/\r?\n/).filter((line) => line.trim());
  return lines.length ? `:\n${lines.slice(-QUOTED_LINES).join("\n")}` : ".";
}
