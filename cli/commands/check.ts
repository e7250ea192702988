import { type Command, Option } from "commander";
import type { CheckFlags } from "../check/check.ts";
import { addExamples, addSettings } from "../options.ts";
import { addScopeFlags } from "../scope-flags.ts";

export function registerCheck(program: Command): void {
  const command = program
    .command("check")
    .summary("run the checker, and compare annotations with what ran")
    .description(
      "Run the type checker, and report each annotation that a recorded call contradicts. " +
        "Exits with 1 if there are errors.",
    )
    .argument("[PATH...]", "files and folders (default: the whole project, less its tests)")
    .option("--watch", "keep the checker warm, and check again on each save")
    .option("--json", "print the result as JSON; with --watch, one line for each check")
    .addOption(
      new Option("--format <format>", "github prints annotations for GitHub Actions")
        .choices(["text", "github"])
        .conflicts("json"),
    )
    .action(async (paths: string[], flags: CheckFlags) => {
      await (await import("../check/check.ts")).check(paths, flags);
    });
  addScopeFlags(command);
  addSettings(command, ["checker", "mypy", "checkerTimeout", "python", "targetVersion", "db"]);
  addExamples(command, [
    ["annotate check shop/", "the checker's errors, and contradicted annotations"],
    ["annotate check --watch", "again on each save"],
    ["annotate check --format github", "annotations on a pull request"],
    ["annotate check --checker none", "contradicted annotations alone"],
  ]);
}
