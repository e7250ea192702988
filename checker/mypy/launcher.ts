/** Runs mypy once per check. The next process imports mypy while the current one works. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Failure } from "../../messages/message.ts";
import type { CheckerOptions } from "../checker.ts";
import { message } from "../messages.ts";
import { type Child, type Ending, inTime, outputOf, quoted, startChild } from "../process.ts";

/**
 * `python -m mypy`, but with its arguments on stdin, and ended when stdin closes, as it does if
 * we are killed. The project's folder is off the path meanwhile: it may hold a `json.py`.
 */
const STANDBY = `
import sys
here = sys.path.pop(0) if sys.path[:1] == [""] else None
import json, os, threading
import mypy.main, mypy.build, mypy.__main__
if here is not None:
    sys.path.insert(0, here)
request = sys.stdin.buffer.readline()
if request:
    def end_with_parent():
        os.read(0, 1)
        os._exit(2)
    if os.name == "posix":
        threading.Thread(target=end_with_parent, daemon=True).start()
    sys.argv = ["mypy"] + json.loads(request.decode())
    mypy.__main__.console_entry()
`;

const VERSION = `
import sys
sys.path[:] = [entry for entry in sys.path if entry]
from mypy.version import __version__
print("mypy " + __version__)
`;

const ENVIRONMENT = { PYTHONIOENCODING: "utf-8", PYTHONDONTWRITEBYTECODE: "1" };

/** The version of the mypy that would be run. Throws a `Failure` if there is none. */
export async function mypyVersion({
  mypy,
  python,
  root,
  timeout,
}: CheckerOptions): Promise<string> {
  const command = mypy ? [mypy, "--version"] : python && [python, "-c", VERSION];
  if (!command) throw missing("No Python interpreter was found in which to run mypy.");
  const child = startChild(command, root, { ...process.env, ...ENVIRONMENT });
  const { stdout, stderr, cause, status } = await inTime("mypy", child, outputOf(child), timeout);
  const version = /^mypy (\d\S*)/m.exec(stdout)?.[1];
  if (version) return version;
  if (/No module named '?mypy/.test(stderr) && !mypy) {
    throw missing(`mypy is not installed in ${python}.`, `Run ${python} -m pip install mypy`);
  }
  throw missing(`Cannot run ${command[0]}${quoted(status === null ? cause : stdout + stderr)}`);
}

function missing(text: string, next?: string): Failure {
  return new Failure(message("checker-missing", text, next ? { next } : {}));
}

export class Launcher {
  readonly #options: CheckerOptions;
  readonly #scratch: string;
  readonly #children = new Set<Child>();
  #standby: Child | undefined;
  #isClosed = false;

  constructor(options: CheckerOptions, scratch: string) {
    this.#options = options;
    this.#scratch = scratch;
  }

  async run(args: readonly string[]): Promise<Ending & { stdout: string }> {
    const { mypy = "mypy", timeout } = this.#options;
    if (this.#isClosed) throw new Error("mypy was asked after it was closed.");
    if (!this.#standby) this.#prepare();
    const waiting = this.#standby;
    const child = waiting ?? this.#start([mypy, `@${this.#argumentFile(args)}`]);
    waiting?.process.stdin.write(`${JSON.stringify(args)}\n`);
    const output = outputOf(child);
    this.#prepare();
    return inTime("mypy", child, output, timeout);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#children].map((child) => child.stop()));
  }

  #prepare(): void {
    const { mypy, python } = this.#options;
    if (!mypy && python) this.#standby = this.#start([python, "-c", STANDBY]);
  }

  #start(command: readonly string[]): Child {
    const child = startChild(command, this.#options.root, { ...process.env, ...ENVIRONMENT });
    this.#children.add(child);
    void child.ended.then(() => this.#children.delete(child));
    return child;
  }

  /** A command line has no room for thousands of files. */
  #argumentFile(args: readonly string[]): string {
    const file = join(this.#scratch, "arguments");
    writeFileSync(file, args.join("\n"));
    return file;
  }
}
