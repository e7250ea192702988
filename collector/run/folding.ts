/** Folds a run's journals while its command runs, so that little is left to wait for at the end. */
import { Failure, type Message } from "../../messages/message.ts";
import { watchNotices } from "./notices.ts";

const INTERVAL_MS = { least: 60, most: 2000 };

export interface Folded {
  /** How many functions were called, by file. */
  readonly functions: ReadonlyMap<string, number>;
  readonly problems: readonly Message[];
}

export interface Folding {
  /** Once the command has ended. */
  stop(): void;
  /** Folds what is left, and gives what the run recorded. */
  finish(): Promise<Folded>;
}

/** Folds ever more rarely, and also when a process stops recording: Python is slow to exit. */
export function startFolding(
  storePath: string,
  run: string,
  replacing: readonly string[] | undefined,
): Folding {
  const started = performance.now();
  // SQLite loads while the command runs.
  const loading = import("../store/fold.ts").then(
    ({ RunFolder }) => new RunFolder(storePath, run, replacing),
  );
  let folder: Awaited<typeof loading> | undefined;
  loading.then((loaded) => (folder = loaded)).catch(() => {});

  let timer: NodeJS.Timeout | undefined;
  // Once in each interval, since a command may start thousands of processes.
  let mayFoldEarly = true;
  const schedule = () => {
    const { least, most } = INTERVAL_MS;
    const catchUp = () => {
      folder?.catchUp();
      mayFoldEarly = true;
      schedule();
    };
    timer = setTimeout(catchUp, Math.min(least + (performance.now() - started) / 10, most)).unref();
  };
  schedule();
  const stopWatching = watchNotices(storePath, run, () => {
    if (mayFoldEarly && folder?.catchUp()) mayFoldEarly = false;
  });

  return {
    stop() {
      clearTimeout(timer);
      stopWatching();
    },
    async finish() {
      const loaded = await loading;
      try {
        const { functions, problems } = loaded.finish();
        const counts = [...functions].map(([path, called]) => [path, called.size] as const);
        return { functions: new Map(counts), problems };
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        const text = `${error.reason.text} This run's observations wait beside it.`;
        return { functions: new Map(), problems: [{ ...error.reason, text }] };
      }
    },
  };
}
