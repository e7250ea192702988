import { CommanderError } from "commander";
import { problemOf } from "../messages/problem.ts";
import { programFor } from "./program.ts";
import { exitWith, handleClosedPipes, printMessage } from "./terminal.ts";

handleClosedPipes();
programFor(process.argv.slice(2))
  .then((program) => program.parseAsync())
  .catch((error: unknown) => {
    // Dying of the signal tells a shell loop or `make` to stop too.
    if (Object(error).code === "ERR_SCRIPT_EXECUTION_INTERRUPTED")
      process.kill(process.pid, "SIGINT");
    else if (!(error instanceof CommanderError)) printMessage(problemOf(error), "error");
    exitWith(error instanceof CommanderError && error.exitCode === 0 ? "success" : "failure");
  });
