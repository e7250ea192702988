import type { Command } from "commander";
import { ALL_SETTINGS, addSettings } from "../options.ts";

export function registerAnnotate(program: Command): void {
  addSettings(program, ALL_SETTINGS);
}
