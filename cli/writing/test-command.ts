/** Runs the command of `--test`. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { setTimeout as delay } from "node:timers/promises";
import { stripVTControlCharacters } from "node:util";

const KEPT_CHARACTERS = 16_000;
const GRACE_MS = 3000;

/** The line that says most about a failure: the last that names an error, or else the last. */
function summaryOf(output: string): string | undefined {
  const lines = stripVTControlCharacters(output)
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean);
  const line =
    lines.findLast((it) => /^(E +)?[\w.]*(Error|Exception)\b|^(FAILED|ERROR) \w/.test(it)) ??
    lines.at(-1);
  return line?.slice(0, 300);
}

/** Gives why it failed; nothing if it passed. Throws the signal's reason once that is aborted. */
export async function runTestCommand(
  command: string,
  stop: AbortSignal,
): Promise<string | undefined> {
  stop.throwIfAborted();
  const hasGroup = process.platform !== "win32";
  const child = spawn(command, {
    shell: true,
    detached: hasGroup,
    stdio: ["ignore", "pipe", "pipe"],
    // Python knows a file's version by its size and its time in seconds, which two trials can share.
    env: { ...process.env, PYTHONDONTWRITEBYTECODE: "1" },
  });
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => {
      output = (output + text).slice(-KEPT_CHARACTERS);
    });
  }
  const signal = (name: NodeJS.Signals) => {
    try {
      if (hasGroup && child.pid) process.kill(-child.pid, name);
      else child.kill(name);
    } catch {
      // It has ended.
    }
  };
  let timer: NodeJS.Timeout | undefined;
  const interrupt = () => {
    signal("SIGINT");
    timer = setTimeout(() => signal("SIGKILL"), GRACE_MS);
  };
  stop.addEventListener("abort", interrupt);
  const closed = new Promise((resolve) => child.on("close", resolve));
  const [status, killer] = await once(child, "exit");
  // A server that the command leaves running may hold its output open.
  await Promise.race([closed, delay(200)]);
  child.stdout.destroy();
  child.stderr.destroy();
  clearTimeout(timer);
  stop.removeEventListener("abort", interrupt);
  if (stop.aborted) signal("SIGKILL");
  stop.throwIfAborted();
  return status === 0 ? undefined : (summaryOf(output) ?? `it ended with ${status ?? killer}`);
}
