import type { Command } from "commander";
import type { StubFlags } from "../actions/stub.ts";
import { addExamples, addSettings } from "../options.ts";

export function registerStub(program: Command): void {
  const command = program
    .command("stub")
    .summary("write .pyi files for paths, packages and extension modules")
    .description("Write complete stubs, filled with the types that were recorded.")
    .argument("<TARGET...>", "a file, a folder, or a module or package by its import name")
    .option("-o, --output <dir>", "where they go (default: pyright's stubPath, typings/)")
    .option(
      "--force",
      "replace stubs that typewitness did not make, and stub packages that have types",
    )
    .option("-q, --quiet", "do not list the files")
    .option("--json", "print the result as JSON")
    .action(async (targets: string[], flags: StubFlags) => {
      await (await import("../actions/stub.ts")).stub(targets, flags);
    });
  addSettings(command, [
    "db",
    "python",
    "checker",
    "checkerTimeout",
    "mypy",
    "targetVersion",
    "literals",
    "typedDicts",
  ]);
  addExamples(command, [
    ["annotate run --include tabulate -- pytest", "record an installed package too"],
    ["annotate stub tabulate", "write typings/tabulate/"],
    ["annotate stub -o stubs shop/", "stubs for your own code"],
    ["annotate stub shop._speedups", "inspect an extension module"],
  ]);
}
