import type { Command } from "commander";
import type { ExplainFlags } from "../actions/explain.ts";
import { ALL_SETTINGS, addExamples, addSettings } from "../options.ts";

export function registerExplain(program: Command): void {
  const command = program
    .command("explain")
    .summary("show why a slot gets its type, or none")
    .description(
      "Show, for each parameter and result, the types seen with the test and caller that first " +
        "showed them, the rule that chose the annotation, and why any other was rejected.",
    )
    .argument("<PLACE...>", "FILE:QUALNAME, FILE:LINE or a whole file")
    .option("--json", "print the result as JSON")
    .action(async (places: string[], flags: ExplainFlags) => {
      await (await import("../actions/explain.ts")).explain(places, flags);
    });
  addSettings(command, ALL_SETTINGS);
  addExamples(command, [
    ["annotate explain shop/cart.py:Cart.add", "one method"],
    ["annotate explain shop/cart.py:12", "whatever holds line 12"],
  ]);
}
