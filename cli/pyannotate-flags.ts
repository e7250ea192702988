/** pyannotate's flags, on the main command. */

import { type Command, InvalidArgumentError, Option } from "commander";
import type { ProjectSettings } from "../project/project.ts";
import type { EvidenceOptions } from "../rewriter/jobs/pyannotate/evidence.ts";
import { positiveInteger } from "./options.ts";

export interface PyannotateFlags extends EvidenceOptions {
  readonly pythonVersion?: "2" | "3";
  readonly dump?: boolean;
  readonly processes?: number;
}

function lineCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Give a number of lines.");
  return Number(text);
}

export function addPyannotateFlags(command: Command): void {
  const options = [
    new Option(
      "--type-info <file>",
      "use this, not the store (default with no store: type_info.json)",
    ),
    new Option("--uses-signature", "the file holds signatures, as from `dmypy suggest --json`"),
    new Option(
      "--max-line-drift <n>",
      "skip an entry this far from its function (default: 5)",
    ).argParser(lineCount),
    new Option("--python-version <major>", "2 for type comments, 3 for inline annotations").choices(
      ["2", "3"],
    ),
    new Option("-2, --py2", "the same as --python-version 2"),
    new Option("-3, --py3", "the same as --python-version 3"),
    new Option("-a, --auto-any", "annotate every bare function with Any, without recordings"),
    new Option("-s, --only-simple", "only functions whose types are all numbers, strings or None"),
    new Option("-d, --dump", "list the entries of the type info, and change nothing"),
    new Option("-p, --print-function", "no effect: both kinds of print are understood"),
    new Option(
      "-j, --processes <n>",
      "threads for a large tree, with --checker none (default: 2)",
    ).argParser(positiveInteger),
  ];
  for (const option of options) command.addOption(option.helpGroup("As in pyannotate:"));
  // The last of the three wins.
  for (const major of ["2", "3"])
    command.on(`option:py${major}`, () => command.setOptionValue("pythonVersion", major));
}

/** The flags, with the settings that pyannotate's stand for. Our own spelling of a setting wins. */
export function withPyannotateSettings<Flags extends PyannotateFlags & ProjectSettings>(
  flags: Flags,
): Flags {
  const implied: ProjectSettings = {
    ...(flags.pythonVersion === "2" && { style: "comment", targetVersion: [2, 7] }),
    ...(flags.pythonVersion === "3" && { style: "inline" }),
    ...(flags.autoAny && { existing: "keep" }),
  };
  return { ...implied, ...flags };
}
