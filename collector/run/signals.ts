/**
 * Passes signals on to the command, once each.
 *
 * A signal sent to us alone must be forwarded. One sent to the whole process group, as Ctrl-C is,
 * has reached the command already, and a second would cut its clean-up short. Node cannot tell
 * the two apart, so an idle process in the same group serves as a probe: it dies of the latter.
 */
import { type ChildProcess, spawn } from "node:child_process";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGUSR1", "SIGUSR2"] as const;
const PROBE_WAIT_MS = 150;

function startProbe(): ChildProcess {
  // `cat` ends with its input, so it never outlives us. It must leave no core file at SIGQUIT.
  const probe = spawn("/bin/sh", ["-c", "ulimit -c 0; exec cat"], {
    stdio: ["pipe", "ignore", "ignore"],
  });
  probe.on("error", () => {}).unref();
  return probe;
}

/** Returns a function that stops the forwarding. */
export function forwardSignals(send: (signal: NodeJS.Signals) => void): () => void {
  if (process.platform === "win32") {
    // The console gives Ctrl-C to the command too; we only have to outlive it.
    const outlive = () => {};
    process.on("SIGINT", outlive);
    return () => process.off("SIGINT", outlive);
  }
  let probe = startProbe();
  const timers = new Set<NodeJS.Timeout>();
  const onSignal = (signal: NodeJS.Signals) => {
    const signalled = probe;
    const decide = () => {
      if (signalled.signalCode === null) send(signal);
      else if (probe === signalled) probe = startProbe();
    };
    timers.add(setTimeout(() => setImmediate(decide), PROBE_WAIT_MS));
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  return () => {
    for (const signal of SIGNALS) process.off(signal, onSignal);
    for (const timer of timers) clearTimeout(timer);
    probe.stdin?.destroy();
  };
}
