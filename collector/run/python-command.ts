/** Puts an interpreter before `-m MODULE` or `script.py`, as `coverage run` needs none. */
import { accessSync, constants, existsSync, statSync } from "node:fs";
import { delimiter, join } from "node:path";
import { Failure } from "../../messages/message.ts";
import type { Project } from "../../project/project.ts";
import { message } from "../messages.ts";

const IS_WINDOWS = process.platform === "win32";
const EXTENSION = IS_WINDOWS ? ".exe" : "";

function isExecutable(file: string): boolean {
  try {
    accessSync(file, constants.X_OK);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** An activated environment wins over the project's own, unless it is only conda's base. */
function activePython({ root, settings }: Project): string {
  const { VIRTUAL_ENV, CONDA_PREFIX, CONDA_DEFAULT_ENV, PATH = "" } = process.env;
  const scripts = (environment: string) => join(environment, IS_WINDOWS ? "Scripts" : "bin");
  const conda = CONDA_DEFAULT_ENV === "base" ? undefined : CONDA_PREFIX;
  const inFolders = (name: string, folders: readonly (string | undefined)[]) =>
    folders.flatMap((folder) => (folder ? join(folder, name + EXTENSION) : []));
  const active = [
    VIRTUAL_ENV && scripts(VIRTUAL_ENV),
    conda && (IS_WINDOWS ? conda : scripts(conda)),
  ];
  const own = [".venv", "venv"].map((name) => scripts(join(root, name)));
  const onPath = ["python3", "python"].flatMap((name) => inFolders(name, PATH.split(delimiter)));
  const found =
    inFolders("python", active).find(isExecutable) ??
    settings.python ??
    [...inFolders("python", own), ...onPath].find(isExecutable);
  if (found) return found;
  const next =
    "Activate a virtual environment, or name the interpreter: `annotate run -- PYTHON ...`.";
  throw new Failure(message("command-not-found", "No Python was found on PATH.", { next }));
}

/** `./manage.py`, if it is executable, chooses its own interpreter. */
function isScript(file: string): boolean {
  const runsItself = !IS_WINDOWS && file.includes("/") && isExecutable(file);
  return /\.pyw?$/i.test(file) && existsSync(file) && !runsItself;
}

export function withInterpreter(
  command: readonly string[],
  isModule: boolean,
  project: Project,
): readonly string[] {
  if (isModule) return [activePython(project), "-m", ...command];
  // `annotate run -- -m pytest`
  const needsPython = command[0] === "-m" || isScript(command[0] ?? "");
  return needsPython ? [activePython(project), ...command] : command;
}
