/** Runs a command and stores what every Python process below it saw. */
import type { Message } from "../messages/message.ts";
import type { Project } from "../project/project.ts";
import { message } from "./messages.ts";
import { collectingEnvironment } from "./run/environment.ts";
import { type Folded, type Folding, startFolding } from "./run/folding.ts";
import { type ExitStatus, launch } from "./run/launch.ts";
import { openNotices, takeNotices } from "./run/notices.ts";
import {
  listJournals,
  makeStoreFolder,
  removeJournalFolderIfEmpty,
} from "./store/journal-folder.ts";

export interface RunResult extends Folded {
  readonly exit: ExitStatus;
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
  let folding!: Folding;
  let exit: ExitStatus;
  let notices: ReturnType<typeof takeNotices>;
  try {
    exit = await launch(command, collectingEnvironment(project, run), () => {
      folding = startFolding(storePath, run, replacing);
    });
  } finally {
    folding?.stop();
    notices = takeNotices(storePath, run);
    removeJournalFolderIfEmpty(storePath);
  }

  const { functions, problems } = await folding.finish();
  const all = [...notices.messages, ...problems];
  if (!notices.hasPythonStarted) {
    all.push(message("no-python-started", `No Python was seen to start under \`${command[0]}\`.`));
  } else if (functions.size === 0 && all.length === 0) {
    all.push(message("nothing-recorded", `Python ran, but called no function under ${root}.`));
  }
  return { exit, functions, problems: all };
}
