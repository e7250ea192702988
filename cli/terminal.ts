/** Results go to stdout; messages and progress go to stderr. */
import { relative, resolve } from "node:path";
import picocolors from "picocolors";
import type { Message } from "../messages/message.ts";
import { message } from "./messages.ts";

export type Colors = ReturnType<typeof picocolors.createColors>;
export type Severity = "error" | "warning" | "note";

const EXIT = { success: 0, findings: 1, failure: 2 } as const;

/** Sets the exit status, unless a worse one is set already. */
export function exitWith(outcome: keyof typeof EXIT): void {
  process.exitCode = Math.max(Number(process.exitCode ?? 0), EXIT[outcome]);
}

function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY === true && process.env.TERM !== "dumb";
}

export function colorsFor(stream: NodeJS.WriteStream): Colors {
  const { NO_COLOR, FORCE_COLOR } = process.env;
  const isForced = Boolean(FORCE_COLOR) && FORCE_COLOR !== "0";
  return picocolors.createColors(!NO_COLOR && (isForced || isTerminal(stream)));
}

/** Shows control characters from the user's files, rather than let a terminal obey them. */
export function printable(text: string): string {
  return text.replace(
    /(?![\t\n])\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

/** Not `toLocaleString`, whose first call costs 12 ms. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function plural(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? "" : "s"}`;
}

export function printResult(output: string | Uint8Array): void {
  clearProgress();
  process.stdout.write(output);
}

export function printJson(value: unknown): void {
  printResult(`${JSON.stringify(value, null, 2)}\n`);
}

/** One line on stderr. */
export function printStatus(line: string): void {
  clearProgress();
  process.stderr.write(`${line}\n`);
}

/** `path:line`, relative to the working directory where the project's root is known. */
export function placeOf({ path, line }: Pick<Message, "path" | "line">, root?: string): string {
  if (path === undefined) return "";
  const shown = root === undefined ? path : relative(process.cwd(), resolve(root, path)) || ".";
  // A place stays on one line and in its column, whatever the file is called.
  const name = printable(shown).replaceAll("\n", "\\n").replaceAll("\t", "\\t");
  return line === undefined ? name : `${name}:${line}`;
}

function headline(message: Message, severity: Severity, root?: string): string {
  const colors = colorsFor(process.stderr);
  const paint = { error: colors.red, warning: colors.yellow, note: colors.cyan }[severity];
  const place = placeOf(message, root);
  const text = printable(message.text).replaceAll("\n", "\n  ");
  const head = `${place && `${colors.bold(place)}: `}${paint(`${severity}:`)}`;
  return `${head} ${text} ${colors.dim(`[${message.name}]`)}`;
}

export function printMessage(message: Message, severity: Severity, root?: string): void {
  printMessages([message], severity, root);
}

/** Prints the first `limit` messages of each name and counts the rest. A next step is said once. */
export function printMessages(
  messages: readonly Message[],
  severity: Severity,
  root?: string,
  limit = Infinity,
): void {
  for (const name of new Set(messages.map((message) => message.name))) {
    const alike = messages.filter((message) => message.name === name);
    const shown = alike.slice(0, limit);
    for (const [index, message] of shown.entries()) {
      printStatus(headline(message, severity, root));
      if (index === limit - 1 && alike.length > limit) {
        printStatus(`  And ${alike.length - limit} more of this kind; -v lists them.`);
      }
      if (message.next !== shown[index + 1]?.next) printStatus(`  ${printable(message.next)}`);
    }
  }
}

const REDRAW_MS = 100;
const LOG_MS = 30_000;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const CLEAR_LINE = "\r\x1b[K";
let isProgressShown = false;

function clearProgress(): void {
  if (isProgressShown) process.stderr.write(CLEAR_LINE);
  isProgressShown = false;
}

export interface Progress {
  update(label: string): void;
  stop(): void;
}

/** In a log, a plain line now and then shows that the command is alive. */
function logProgress(firstLabel: string): Progress {
  const started = performance.now();
  let [label, last] = [firstLabel, started];
  let timer: NodeJS.Timeout | undefined;
  const log = () => {
    if (performance.now() - last < LOG_MS) return;
    last = performance.now();
    printStatus(`${printable(label)}, after ${Math.round((last - started) / 1000)} s`);
  };
  const update = (next: string) => {
    label = next;
    timer ??= setInterval(log, 1000).unref();
    log();
  };
  update(firstLabel);
  return {
    update,
    stop() {
      clearInterval(timer);
      timer = undefined;
    },
  };
}

/**
 * A status line on a terminal. It shows at once, since no timer fires during synchronous work,
 * and comes back after `stop` with the next `update`.
 */
function startProgress(firstLabel: string): Progress {
  if (!isTerminal(process.stderr)) return logProgress(firstLabel);
  let label = "";
  let frame = 0;
  let lastDraw = -Infinity;
  let timer: NodeJS.Timeout | undefined;
  const draw = () => {
    lastDraw = performance.now();
    const line = `${SPINNER[frame++ % SPINNER.length]} ${printable(label)}`;
    // Without wrapping, a long line cannot spill into one that is not cleared.
    process.stderr.write(`${CLEAR_LINE}\x1b[?7l${line}\x1b[?7h`);
    isProgressShown = true;
  };
  const progress: Progress = {
    update(next) {
      const isNewPhase = next.split(" ", 1)[0] !== label.split(" ", 1)[0];
      label = next;
      timer ??= setInterval(draw, REDRAW_MS).unref();
      if (isNewPhase || performance.now() - lastDraw > REDRAW_MS) draw();
    },
    stop() {
      clearInterval(timer);
      timer = undefined;
      clearProgress();
    },
  };
  progress.update(firstLabel);
  return progress;
}

export async function withProgress<Result>(
  work: (progress: Progress) => Promise<Result>,
): Promise<Result> {
  const progress = startProgress("Starting");
  try {
    return await work(progress);
  } finally {
    progress.stop();
  }
}

/** A reader that has seen enough, as in `annotate shop | head`, is no fault. */
export function handleClosedPipes(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "EPIPE") return;
      const text = `Cannot write the output: ${error.message}.`;
      if (stream === process.stdout) printMessage(message("output-unwritable", text), "error");
      exitWith("failure");
    });
  }
}
