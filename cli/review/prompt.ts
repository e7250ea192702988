/** Reads a person's answers: single keys from a terminal, and lines from anything else. */
import { onExit } from "signal-exit";
import { colorsFor, printable, printResult } from "../terminal.ts";

const CTRL_C = "\x03";
const CTRL_D = "\x04";
const CTRL_Z = "\x1a";
const ESCAPE = "\x1b";

/** An arrow sends `ESC [ A`, which must not be taken for the key `A`. */
function firstKey(input: string): string {
  const [first = ""] = input;
  if (first !== ESCAPE) return first;
  return first + (/^(\[\[?[0-?]*[ -/]*[@-~]|O.|.)/su.exec(input.slice(1))?.[0] ?? "");
}

/** Both kinds of question give nothing at the end of the input. */
export class Prompt {
  readonly #takesKeys = process.stdin.isTTY === true && process.env.TERM !== "dumb";
  readonly #colors = colorsFor(process.stdout);
  readonly #forgetExit: () => void;
  #input = "";
  #state: "open" | "ended" | "interrupted" = "open";
  #wake = () => {};

  constructor() {
    this.#forgetExit = onExit(() => this.#setRaw(false));
    process.stdin.setEncoding("utf8");
    process.stdin.on("data", this.#receive).on("end", this.#end).on("error", this.#end);
  }

  /** Empty for Enter alone. */
  async key(question: string): Promise<string | undefined> {
    if (!this.#takesKeys) {
      const line = await this.line(question);
      return line && firstKey(line);
    }
    this.#setRaw(true);
    this.#ask(question);
    let key: string | undefined;
    // Out of habit, many press Enter after a key.
    do {
      await this.#until(() => this.#input !== "");
      key = firstKey(this.#input);
      // A word that comes with its Enter was pasted or scripted, and is one answer.
      const taken = /^[ -~]+(\r\n?|\n)/.exec(this.#input)?.[0] ?? key;
      this.#input = this.#input.slice(taken.length);
    } while (key === "\r" || key === "\n");
    if (key === "" || key === CTRL_D) key = undefined;
    printResult(`${key?.startsWith(ESCAPE) ? "" : printable(key ?? "")}\n`);
    return key;
  }

  /** The terminal edits the line. */
  async line(question: string): Promise<string | undefined> {
    this.#setRaw(false);
    this.#ask(question);
    const lineEnd = /\r\n?|\n/;
    await this.#until(() => lineEnd.test(this.#input));
    const end = lineEnd.exec(this.#input);
    const line = this.#input.slice(0, end?.index);
    this.#input = this.#input.slice(line.length + (end?.[0].length ?? 0));
    if (!end || !process.stdin.isTTY) printResult("\n");
    return end || line ? line.trim() : undefined;
  }

  close(): void {
    this.#setRaw(false);
    this.#forgetExit();
    process.stdin.off("data", this.#receive).off("end", this.#end).off("error", this.#end);
    process.stdin.pause();
  }

  #ask(question: string): void {
    printResult(this.#colors.bold(this.#colors.blue(question)));
  }

  /** Never returns after Ctrl-C, so that nothing is written while the signal is on its way. */
  async #until(isReady: () => boolean): Promise<void> {
    while (this.#state === "interrupted" || (this.#state === "open" && !isReady())) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
  }

  #setRaw(isRaw: boolean): void {
    if (this.#takesKeys && process.stdin.isRaw !== isRaw) process.stdin.setRawMode(isRaw);
  }

  /** In raw mode the terminal sends no signals, so they are raised here. */
  #raise(signal: NodeJS.Signals): void {
    this.#setRaw(false);
    printResult("\n");
    process.kill(process.pid, signal);
  }

  readonly #receive = (chunk: string): void => {
    const { isRaw } = process.stdin;
    if (isRaw && chunk.includes(CTRL_C)) {
      this.#state = "interrupted";
      this.#raise("SIGINT");
    } else if (isRaw && chunk === CTRL_Z && process.platform !== "win32") {
      this.#raise("SIGTSTP");
      this.#setRaw(true);
    } else this.#input += chunk;
    this.#wake();
  };

  readonly #end = (): void => {
    if (this.#state === "open") this.#state = "ended";
    this.#wake();
  };
}
