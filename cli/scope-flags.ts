import type { Command } from "commander";

/** Adds the flags of `ScopeFlags`. */
export function addScopeFlags(command: Command): void {
  command
    .option("--since <ref>", "only functions that are new or changed since this git ref")
    .option(
      "--exclude <pattern>",
      "leave out this package, folder or glob",
      (pattern, earlier: string[] = []) => [...earlier, pattern],
    );
}
