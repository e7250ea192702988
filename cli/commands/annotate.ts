import { type Command, Option } from "commander";
import type { AnnotateFlags } from "../annotate-flags.ts";
import { ALL_SETTINGS, addExamples, addSettings } from "../options.ts";
import { addPyannotateFlags, withPyannotateSettings } from "../pyannotate-flags.ts";
import { addScopeFlags } from "../scope-flags.ts";

/** The program's own action. `commands` are the names that a first PATH may be a slip for. */
export function registerAnnotate(program: Command, commands: readonly string[]): void {
  program
    .usage("[options] PATH...\n       annotate COMMAND [options]")
    .argument("[PATH...]", "a file, a folder or FILE:QUALNAME")
    .option("-w, --write", "write the changes")
    .addOption(
      new Option(
        "-i, --interactive",
        "ask for each function, and write what is accepted",
      ).conflicts("json"),
    )
    .option("--test <command>", "run this after writing, and take back what makes it fail")
    .option("-q, --quiet", "print no diff and no notes")
    .option("-v, --verbose", "say why each bare slot stays bare")
    .option("--json", "print the result as JSON")
    .option("--exit-code", "exit with 1 if there are changes")
    .action(async (paths: string[], flags: AnnotateFlags) => {
      if (flags.dump) return (await import("../actions/dump.ts")).dump(paths, flags);
      if (paths.length === 0 && flags.since === undefined) {
        if (Object.keys(flags).every((key) => program.getOptionValueSource(key) === "default"))
          program.help({ error: true });
        program.error("error: name a file or folder; `.` is the working directory");
      }
      if (flags.test !== undefined && !flags.write && !flags.interactive)
        program.error("error: --test runs on written files; add -w or -i");
      if (flags.test?.trim() === "")
        program.error("error: --test needs a command, such as 'python -m pytest'");
      const { annotate } = await import("../actions/annotate.ts");
      await annotate(paths.length ? paths : ["."], withPyannotateSettings(flags), commands);
    });
  addScopeFlags(program);
  addSettings(program, ALL_SETTINGS);
  addPyannotateFlags(program);
  addExamples(program, [
    ["annotate run -m pytest", "record what the tests do"],
    ["annotate shop/", "review a diff"],
    ["annotate -w shop/cart.py", "write it"],
    ["annotate -w --test 'pytest -x' shop/", "keep what the tests allow"],
    ["annotate -w --since main", "only what this branch changed"],
    ["annotate -i shop/", "decide function by function"],
    ["annotate explain shop/cart.py:Cart.add", "ask why"],
  ]);
}
