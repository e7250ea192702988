import type { AnnotationUse, Plugin } from "../interface.ts";
import { answering } from "./table.ts";

const COMMAND: AnnotationUse = {
  effect: "acts",
  reason: "Typer parses the command line by its annotations",
};

// Callbacks of options get their arguments by annotation too.
const known = answering(
  `typer.Typer typer.Typer.command typer.Typer.callback typer.Typer.add_typer typer.run
  typer.Option typer.Argument`,
  COMMAND,
);

export const typer: Plugin = {
  annotationHook(name) {
    if (name !== "*.command" && name !== "*.callback") return known(name);
    return ({ projectImports }) => (projectImports("typer") ? COMMAND : undefined);
  },
};
