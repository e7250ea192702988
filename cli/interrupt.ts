/** Once a checker runs, a handler takes Ctrl-C, and Node calls no handler during synchronous work. */
import { runInNewContext } from "node:vm";

/** Ctrl-C ends `work` with an error that nothing inside it can catch. */
export function interruptibly<Result>(work: () => Result): Result {
  if (process.listenerCount("SIGINT") === 0) return work();
  return runInNewContext("work()", { work }, { breakOnSigint: true, displayErrors: false });
}
