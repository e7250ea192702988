import type { Command } from "commander";
import type { AnnotateFlags } from "../actions/annotate.ts";
import { ALL_SETTINGS, addExamples, addSettings } from "../options.ts";

export function registerAnnotate(program: Command): void {
  program
    .usage("[options] PATH...\n       annotate COMMAND [options]")
    .argument("[PATH...]", "a file, a folder or FILE:QUALNAME")
    .option("-w, --write", "write the changes")
    .option("-i, --interactive", "ask for each function, and write what is accepted")
    .option("-q, --quiet", "print no diff and no notes")
    .option("-v, --verbose", "say why each bare slot stays bare")
    .option("--json", "print the result as JSON")
    .option("--exit-code", "exit with 1 if there are changes")
    .action(async (paths: string[], flags: AnnotateFlags) => {
      if (paths.length === 0) program.help({ error: true });
      const { annotate } = await import("../actions/annotate.ts");
      await annotate(
        paths,
        flags,
        program.commands.map((command) => command.name()),
      );
    });
  addSettings(program, ALL_SETTINGS);
  addExamples(program, [
    ["annotate run -- python -m pytest", "record what the tests do"],
    ["annotate shop/", "review a diff"],
    ["annotate -w shop/cart.py", "write it"],
    ["annotate -i shop/", "decide function by function"],
    ["annotate explain shop/cart.py:Cart.add", "ask why"],
  ]);
}
