/** `annotate --dump`. */

import { readTypeInfo } from "../../collector/importers/type-info.ts";
import { loadProject } from "../../project/project.ts";
import { dumpEntries } from "../../rewriter/jobs/pyannotate/dump.ts";
import {
  type EvidenceOptions,
  TYPE_INFO,
  typeInfoFile,
} from "../../rewriter/jobs/pyannotate/evidence.ts";
import { printMessages, printResult } from "../terminal.ts";

export function dump(paths: readonly string[], flags: EvidenceOptions): void {
  const project = loadProject(process.cwd());
  const { entries, messages } = readTypeInfo(typeInfoFile(project, flags) ?? TYPE_INFO);
  printResult(dumpEntries(entries, paths));
  printMessages(messages, "warning", project.root);
}
