import { type Command, InvalidArgumentError, Option } from "commander";
import type { ReportFlags } from "../actions/report.ts";
import { ALL_SETTINGS, addExamples, addSettings } from "../options.ts";
import { addScopeFlags } from "../scope-flags.ts";

function percentage(text: string): number {
  const value = /^\d+(\.\d+)?%?$/.test(text) ? Number.parseFloat(text) : Number.NaN;
  if (!(value <= 100)) throw new InvalidArgumentError("Give a percentage from 0 to 100.");
  return value;
}

export function registerReport(program: Command): void {
  const command = program
    .command("report")
    .summary("show how much is annotated, and where to start")
    .description(
      "Count, for each module, the parameters and results that are annotated, ready to apply, " +
        "withheld and never run, and suggest where to start.",
    )
    .argument("[PATH...]", "files and folders (default: the whole project, less its tests)")
    .option("--html <dir>", "also write a self-contained page, as index.html")
    .option("--json", "print the result as JSON")
    .addOption(
      new Option("--format <format>", "markdown suits a pull request")
        .choices(["text", "markdown"])
        .conflicts("json"),
    )
    .option("--fail-under <percent>", "exit with 1 if less than this is annotated", percentage)
    .action(async (paths: string[], flags: ReportFlags) => {
      await (await import("../actions/report.ts")).report(paths, flags);
    });
  addScopeFlags(command);
  addSettings(command, ALL_SETTINGS);
  addExamples(command, [
    ["annotate report", "the whole project"],
    ["annotate report shop/ --html types", "a page with source and evidence"],
    ["annotate report --since main --format markdown", "a comment for a pull request"],
    ["annotate report --checker none --fail-under 80", "a quick gate for CI"],
  ]);
}
