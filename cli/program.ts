import { Command } from "commander";
import { ownVersion } from "../project/installation.ts";
import { addNoPlugins } from "./options.ts";

type Register = (program: Command) => void;

/** In the order of `--help`. */
const COMMANDS: Readonly<Record<string, () => Promise<Register>>> = {
  run: async () => (await import("./commands/run.ts")).registerRun,
  explain: async () => (await import("./commands/explain.ts")).registerExplain,
  report: async () => (await import("./commands/report.ts")).registerReport,
  check: async () => (await import("./commands/check.ts")).registerCheck,
  convert: async () => (await import("./commands/convert.ts")).registerConvert,
  undo: async () => (await import("./commands/undo.ts")).registerUndo,
  stub: async () => (await import("./commands/stub.ts")).registerStub,
  merge: async () => (await import("./commands/merge.ts")).registerMerge,
};

const WITHOUT_PLUGINS = ["undo", "merge"];

const COMMAND_NAMES = Object.keys(COMMANDS);

/** Loads only what these arguments need, since start-up is part of the cost of every run. */
export async function programFor(args: readonly string[]): Promise<Command> {
  const program = new Command("annotate")
    .description("Add type annotations to Python code from what the code really did.")
    .version(ownVersion())
    .enablePositionalOptions()
    .showHelpAfterError("Add --help to see the flags and examples.")
    .exitOverride()
    .hook("preAction", async (_, command) =>
      (await import("./before-command.ts")).beforeCommand(command),
    );
  const [first = "--help"] = args;
  const isCommand = COMMAND_NAMES.includes(first);
  const isHelp =
    !isCommand && (first === "help" || [first, ...args].some((it) => /^(-h|--help)$/.test(it)));
  for (const [name, load] of Object.entries(COMMANDS)) {
    if (isHelp || name === first) (await load())(program);
  }
  if (isHelp) program.helpCommand("help [command]", "show a command's flags and examples");
  if (!isCommand) (await import("./commands/annotate.ts")).registerAnnotate(program, COMMAND_NAMES);
  for (const command of [...(isCommand ? [] : [program]), ...program.commands]) {
    if (!WITHOUT_PLUGINS.includes(command.name())) addNoPlugins(command);
  }
  return program;
}
