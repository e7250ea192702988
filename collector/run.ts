/** Runs a command and stores what every Python process below it saw. */
import { Failure, type Message } from "../messages/message.ts";
import type { Project } from "../project/project.ts";
import { message } from "./messages.ts";
import { collectingEnvironment } from "./run/environment.ts";
import { type ExitStatus, launch } from "./run/launch.ts";
import { openNotices, takeNotices } from "./run/notices.ts";
import {
  listJournals,
  makeStoreFolder,
  removeJournalFolderIfEmpty,
} from "./store/journal-folder.ts";

export interface RunResult {
  readonly exit: ExitStatus;
  /** How many functions were called, by file. */
  readonly functions: ReadonlyMap<string, number>;
  readonly problems: readonly Message[];
}

export interface RunOptions {
  /** Forget earlier runs, once this one has recorded something. */
  readonly fresh?: boolean;
  /** Called before the command starts, if it will run without being recorded. */
  readonly onUnrecorded?: (reason: Message) => void;
}

function prepare(storePath: string, run: string): Message | undefined {
  try {
    makeStoreFolder(storePath);
    openNotices(storePath, run);
    return undefined;
  } catch (error) {
    const text = `Nothing will be recorded: ${(error as Error).message}.`;
    return message("journal-unwritable", text);
  }
}

const FOLD_INTERVAL_MS = { least: 60, most: 2000 };

/** Folds ever more rarely, until the result is called. That gives what the run recorded. */
function startFolding(storePath: string, run: string, replacing: readonly string[] | undefined) {
  const started = performance.now();
  // SQLite loads while the command runs.
  const loading = import("./store/fold.ts").then(
    ({ RunFolder }) => new RunFolder(storePath, run, replacing),
  );
  let timer: NodeJS.Timeout | undefined;
  const schedule = (folder: Awaited<typeof loading>) => {
    const { least, most } = FOLD_INTERVAL_MS;
    const catchUp = () => {
      folder.catchUp();
      schedule(folder);
    };
    timer = setTimeout(catchUp, Math.min(least + (performance.now() - started) / 10, most)).unref();
  };
  const scheduled = loading.then(schedule, () => {});

  return async (): Promise<Omit<RunResult, "exit">> => {
    await scheduled;
    clearTimeout(timer);
    const folder = await loading;
    try {
      const { functions, problems } = folder.finish();
      const counts = [...functions].map(([path, called]) => [path, called.size] as const);
      return { functions: new Map(counts), problems };
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const text = `${error.reason.text} This run's observations wait beside it.`;
      return { functions: new Map(), problems: [{ ...error.reason, text }] };
    }
  };
}

export async function collect(
  project: Project,
  command: readonly string[],
  { fresh, onUnrecorded }: RunOptions = {},
): Promise<RunResult> {
  const { storePath, root } = project;
  const run = `${process.pid}x${Math.random().toString(36).slice(2, 8)}`;
  const failure = prepare(storePath, run);
  if (failure) {
    onUnrecorded?.(failure);
    return { exit: await launch(command, {}), functions: new Map(), problems: [] };
  }

  const replacing = fresh ? listJournals(storePath) : undefined;
  let finishFolding: ReturnType<typeof startFolding> | undefined;
  let exit: ExitStatus;
  let notices: ReturnType<typeof takeNotices>;
  try {
    exit = await launch(command, collectingEnvironment(project, run), () => {
      finishFolding = startFolding(storePath, run, replacing);
    });
  } finally {
    notices = takeNotices(storePath, run);
    removeJournalFolderIfEmpty(storePath);
  }

  finishFolding ??= startFolding(storePath, run, replacing);
  const { functions, problems } = await finishFolding();
  const all = [...notices.messages, ...problems];
  if (!notices.hasPythonStarted) {
    all.push(message("no-python-started", `No Python was seen to start under \`${command[0]}\`.`));
  } else if (functions.size === 0 && all.length === 0) {
    all.push(message("nothing-recorded", `Python ran, but called no function under ${root}.`));
  }
  return { exit, functions, problems: all };
}
