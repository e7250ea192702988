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

const loadFold = () => import("./store/fold.ts");

async function store(
  storePath: string,
  run: string,
  replacing: readonly string[] | undefined,
): Promise<Omit<RunResult, "exit">> {
  const { foldJournals } = await loadFold();
  try {
    const { functions, problems } = foldJournals(storePath, { run, replacing });
    const counts = [...functions].map(([path, called]) => [path, called.size] as const);
    return { functions: new Map(counts), problems };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    const text = `${error.reason.text} This run's observations wait beside it.`;
    return { functions: new Map(), problems: [{ ...error.reason, text }] };
  }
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

  const earlier = listJournals(storePath);
  let exit: ExitStatus;
  let notices: ReturnType<typeof takeNotices>;
  try {
    // SQLite loads while the command runs.
    const preload = () =>
      loadFold()
        .then(({ warmUp }) => warmUp())
        .catch(() => {});
    exit = await launch(command, collectingEnvironment(project, run), preload);
  } finally {
    notices = takeNotices(storePath, run);
    removeJournalFolderIfEmpty(storePath);
  }

  const hasRecorded = listJournals(storePath).some((path) => !earlier.includes(path));
  const { functions, problems } = await store(
    storePath,
    run,
    fresh && hasRecorded ? earlier : undefined,
  );
  const all = [...notices.messages, ...problems];
  if (!notices.hasPythonStarted) {
    all.push(message("no-python-started", `No Python was seen to start under \`${command[0]}\`.`));
  } else if (functions.size === 0 && all.length === 0) {
    all.push(message("nothing-recorded", `Python ran, but called no function under ${root}.`));
  }
  return { exit, functions, problems: all };
}
