/** Once a checker runs, a handler takes Ctrl-C, and Node calls no handler during synchronous work. */
import { setImmediate } from "node:timers/promises";
import { runInNewContext } from "node:vm";

/** Ctrl-C ends `work` with an error that nothing inside it can catch. */
export function interruptibly<Result>(work: () => Result): Result {
  if (process.listenerCount("SIGINT") === 0) return work();
  return runInNewContext("work()", { work }, { breakOnSigint: true, displayErrors: false });
}

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Lets the handlers of any waiting signal run, which takes a whole turn of the event loop. */
export async function takeSignals(): Promise<void> {
  await setImmediate();
  await setImmediate();
}

/** Tells `work` of a signal, lets it end in good order, and then dies of the signal. */
export async function deferringSignals<Result>(
  work: (stop: AbortSignal) => Promise<Result>,
): Promise<Result> {
  const controller = new AbortController();
  const onSignal = (signal: NodeJS.Signals) => controller.abort(signal);
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work(controller.signal);
  } finally {
    await takeSignals();
    for (const signal of SIGNALS) process.off(signal, onSignal);
    if (controller.signal.aborted) {
      process.removeAllListeners(controller.signal.reason);
      process.kill(process.pid, controller.signal.reason);
    }
  }
}
