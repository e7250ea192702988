import { constants } from "node:os";
import { type Command, Option } from "commander";
import type { ExitStatus } from "../../collector/run/launch.ts";
import type { Project, ProjectSettings } from "../../project/project.ts";
import { addExamples, addSettings } from "../options.ts";
import { placeOf, plural, printMessage, printStatus } from "../terminal.ts";

type Flags = ProjectSettings & {
  readonly fresh?: boolean;
  readonly quiet?: boolean;
  readonly module?: boolean;
};

/** Dying of one of these leaves no core file, and tells a shell loop or `make` to stop. */
const REPEATED_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGKILL"];

/** What these mean while recording. In the other commands they choose what is written. */
const VALUE_SETTINGS: Readonly<Record<string, string>> = {
  "--literals": "keep short strings in the store, for Literal types",
  "--typed-dicts": "keep the keys of small dicts in the store, for TypedDicts",
};

function exitLike(exit: ExitStatus): void {
  if ("status" in exit) {
    process.exitCode = exit.status;
    return;
  }
  process.exitCode = 128 + constants.signals[exit.signal];
  if (REPEATED_SIGNALS.includes(exit.signal)) process.kill(process.pid, exit.signal);
}

/** One setting lists the plugins of both sides. */
async function withPythonPlugins(project: Project): Promise<Project> {
  const { root, settings } = project;
  if (!settings.plugins) return project;
  const { pythonPlugins } = await import("../../rewriter/plugins/spec.ts");
  return { ...project, settings: { ...settings, plugins: pythonPlugins(settings.plugins, root) } };
}

async function run(
  words: string[],
  { fresh, quiet, module = false, ...flags }: Flags,
): Promise<void> {
  const { loadProject } = await import("../../project/project.ts");
  const { collect } = await import("../../collector/run.ts");
  const { withInterpreter } = await import("../../collector/run/python-command.ts");
  const project = await withPythonPlugins(loadProject(process.cwd(), flags));
  const command = withInterpreter(words, module, project);
  const { exit, functions, problems } = await collect(project, command, {
    fresh,
    onUnrecorded: (reason) => printMessage(reason, "warning"),
  });
  for (const problem of problems) printMessage(problem, "warning");
  if (functions.size > 0 && !quiet) {
    const count = [...functions.values()].reduce((sum, called) => sum + called);
    const store = placeOf({ path: project.storePath }, project.root);
    const what = `${plural(count, "function")} in ${plural(functions.size, "file")}`;
    printStatus(`Recorded ${what} to ${store}. See the annotations with \`annotate PATH\`.`);
  }
  exitLike(exit);
}

function repeatable(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value, earlier: string[] = []) => [
    ...earlier,
    value,
  ]);
}

export function registerRun(program: Command): void {
  const command = program
    .command("run")
    .summary("run a command and record the types that it uses")
    .description("Run a command, recording types in every Python process below it.")
    .usage("[options] [--] <command...>")
    .argument("<command...>", "any command or Python script, with its arguments")
    .passThroughOptions()
    .option("-m, --module", "run a module with the active environment's Python")
    .addOption(repeatable("--include <pattern>", "also record this package, folder or glob"))
    .addOption(repeatable("--exclude <pattern>", "do not record this package, folder or glob"))
    .option("--every-call", "record every call instead of sampling (slower)")
    .addOption(new Option("--no-every-call").hideHelp())
    .option("--fresh", "forget earlier runs")
    .option("-q, --quiet", "print no summary")
    .action(run);
  addSettings(command, ["db", "literals", "typedDicts"]);
  for (const option of command.options) {
    option.description = VALUE_SETTINGS[option.long ?? ""] ?? option.description;
  }
  addExamples(command, [
    ["annotate run -m pytest", "record a test suite"],
    ["annotate run script.py", "record a script"],
    ["annotate run -- tox -e py313", "record any command"],
    ["annotate run --fresh -- ./manage.py test", "start again"],
    ["annotate run --include yaml -- pytest", "record an installed package too"],
  ]);
}
