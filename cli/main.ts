#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { problemOf } from "../messages/problem.ts";
import { ownVersion } from "../project/installation.ts";
import { exitWith, handleClosedPipes, printMessage } from "./terminal.ts";

const program = new Command("annotate")
  .description("Add type annotations to Python code from what the code really did.")
  .version(ownVersion())
  .enablePositionalOptions()
  .exitOverride();

for (const name of ["annotate", "run", "check", "convert", "stub", "explain", "report", "merge"]) {
  let command: Record<string, unknown>;
  try {
    command = await import(`./commands/${name}.ts`);
  } catch (error) {
    if (/not found in bundle|Cannot find module/.test(String(error))) continue;
    throw error;
  }
  for (const [key, register] of Object.entries(command)) {
    if (key.startsWith("register") && typeof register === "function") register(program);
  }
}

handleClosedPipes();
try {
  await program.parseAsync();
} catch (error) {
  if (!(error instanceof CommanderError)) printMessage(problemOf(error), "error");
  exitWith(error instanceof CommanderError && error.exitCode === 0 ? "success" : "failure");
}
