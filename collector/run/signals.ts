/**
 * Passes signals on to the command, once each.
 *
 * A signal sent to us alone must be forwarded. One sent to the whole process group, as Ctrl-C is,
 * has reached the command already, and a second would cut its clean-up short. Node cannot tell
 * the two apart, so an idle process in the same group serves as a canary.
 */
import { type ChildProcess, spawn } from "node:child_process";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2"] as const;
const CANARY_WAIT_MS = 150;

function startCanary(): ChildProcess {
  // `cat` ends with its input, so it never outlives us. It must leave no core file at SIGQUIT.
  const canary = spawn("/bin/sh", ["-c", "ulimit -c 0; exec cat"], {
    stdio: ["pipe", "ignore", "ignore"],
  });
  canary.on("error", () => {}).unref();
  return canary;
}

/** Returns a function that stops the forwarding. */
export function forwardSignals(send: (signal: NodeJS.Signals) => void): () => void {
  if (process.platform === "win32") {
    // The console gives Ctrl-C to the command too; we only have to outlive it.
    const outlive = () => {};
    process.on("SIGINT", outlive);
    return () => process.off("SIGINT", outlive);
  }
  let canary = startCanary();
  const timers = new Set<NodeJS.Timeout>();
  const onSignal = (signal: NodeJS.Signals) => {
    const witness = canary;
    const decide = () => {
      if (witness.signalCode === null) send(signal);
      else if (canary === witness) canary = startCanary();
    };
    timers.add(setTimeout(() => setImmediate(decide), CANARY_WAIT_MS));
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return () => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    for (const timer of timers) clearTimeout(timer);
    canary.stdin?.destroy();
  };
}
