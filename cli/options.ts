/** Flags that several commands share. Their values are `ProjectSettings`, ready for `loadProject`. */
import { type Command, InvalidArgumentError, Option } from "commander";
import { CHOICES, type PythonVersion, parseVersion } from "../project/settings.ts";

function version(text: string): PythonVersion {
  const parsed = parseVersion(text);
  if (!parsed) throw new InvalidArgumentError("Give a version such as 2.7 or 3.9.");
  return parsed;
}

export function positiveInteger(text: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new InvalidArgumentError("Give a positive whole number.");
  return Number(text);
}

const OPTIONS = {
  db: () => new Option("--db <file>", "the store (default: in .typewitness/, or $TYPEWITNESS_DB)"),
  python: () => new Option("--python <exe>", "interpreter (default: the one that was recorded)"),
  checker: () => new Option("--checker <name>", "who verifies the result").choices(CHOICES.checker),
  checkerTimeout: () =>
    new Option("--checker-timeout <seconds>", "how long to wait for one answer").argParser(
      positiveInteger,
    ),
  timeBudget: () =>
    new Option(
      "--time-budget <seconds>",
      "stop verifying after this long, and keep what is verified",
    ).argParser(positiveInteger),
  mypy: () => new Option("--mypy <exe>", "mypy to run (default: the interpreter's own)"),
  onError: () =>
    new Option("--on-error <action>", "for an annotation that adds a checker error").choices(
      CHOICES.onError,
    ),
  confidence: () =>
    new Option("--confidence <grade>", "the lowest grade to write (default: likely)").choices(
      CHOICES.confidence,
    ),
  style: () => new Option("--style <style>", "how annotations are written").choices(CHOICES.style),
  targetVersion: () =>
    new Option("--target-version <X.Y>", "oldest Python that must run the result").argParser(
      version,
    ),
  existing: () =>
    new Option("--existing <action>", "for functions that have annotations").choices(
      CHOICES.existing,
    ),
  variables: () =>
    new Option("--variables <which>", "variables to annotate").choices(CHOICES.variables),
  lineLength: () =>
    new Option("--line-length <n>", "wrap past this (default: Black's or ruff's)").argParser(
      positiveInteger,
    ),
  futureAnnotations: () =>
    new Option("--future-annotations", "add `from __future__ import annotations`, not quotes"),
  literals: () => new Option("--literals", "propose Literal types"),
  typedDicts: () => new Option("--typed-dicts", "propose TypedDicts"),
  activeAnnotations: () =>
    new Option("--active-annotations", "also annotate where annotations act at run time"),
};

export type SettingName = keyof typeof OPTIONS;

export const ALL_SETTINGS = Object.keys(OPTIONS) as SettingName[];

/** Adds the flags of these settings. None has a default, so that `pyproject.toml` shows through. */
export function addSettings(command: Command, names: readonly SettingName[]): Command {
  for (const name of names) {
    const option = OPTIONS[name]().helpGroup("Settings (also in [tool.typewitness]):");
    command.addOption(option);
    if (option.isBoolean()) command.addOption(new Option(`--no-${option.name()}`).hideHelp());
  }
  return command;
}

/** Ends `--help` with commands and what each is for. */
export function addExamples(
  command: Command,
  examples: readonly (readonly [command: string, purpose: string])[],
): Command {
  const width = Math.max(...examples.map(([line]) => line.length));
  const lines = examples.map(([line, purpose]) => `  ${line.padEnd(width)}  # ${purpose}`);
  return command.addHelpText("after", `\nExamples:\n${lines.join("\n")}`);
}

/** It empties the `plugins` setting, and sets `noPlugins` for the checker. */
export function addNoPlugins(command: Command): void {
  const option = new Option(
    "--no-plugins",
    "run no plugin that pyproject.toml or mypy's configuration names",
  );
  // Otherwise commander would take it for the negation of a flag, and set `plugins` to true.
  option.negate = false;
  command.addOption(option.implies({ plugins: [] }));
}
