import { type Command, Option } from "commander";
import type { ConvertFlags } from "../actions/convert.ts";
import { addExamples, addSettings } from "../options.ts";

export function registerConvert(program: Command): void {
  const command = program
    .command("convert")
    .summary("turn type comments into inline annotations, or back")
    .description(
      "Move the types that the source states from one form to the other. Needs no recordings.",
    )
    .argument("<PATH...>", "a file, a folder or FILE:QUALNAME")
    .addOption(
      new Option("--to <style>", "the form to move them to")
        .choices(["inline", "comment"])
        .default("inline"),
    )
    .option("-w, --write", "write the changes")
    .option("-q, --quiet", "print no diff and no notes")
    .option("--exit-code", "exit with 1 if there are changes")
    .action(async (paths: string[], flags: ConvertFlags) => {
      await (await import("../actions/convert.ts")).convert(paths, flags);
    });
  addSettings(command, ["python", "targetVersion", "lineLength", "futureAnnotations"]);
  addExamples(command, [
    ["annotate convert shop/", "review comments turned into annotations"],
    ["annotate convert -w --to comment shop/cart.py", "write the other way"],
  ]);
}
