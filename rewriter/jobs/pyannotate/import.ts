/** For `annotate merge`: another tool's file, as recordings for the store. */
import { closeSync, openSync, readSync } from "node:fs";
import { readTraces, type Trace, type Traces } from "../../../collector/importers/monkeytype.ts";
import { readTypeInfo, type TypeInfo } from "../../../collector/importers/type-info.ts";
import type { Recordings } from "../../../collector/store.ts";
import type { Message } from "../../../messages/message.ts";
import { eachFile } from "../../../messages/problem.ts";
import type { Project } from "../../../project/project.ts";
import { createLoader } from "../../python/source/loader.ts";
import { loadParser } from "../../python/source/parse.ts";
import { createSymbols } from "../../python/symbols/index.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { DEFAULT_DRIFT, entriesByFile, placeEntries } from "./entries.ts";
import { message } from "./messages.ts";
import { RecordingsBuilder } from "./recordings.ts";

export interface Imported {
  readonly recordings: Recordings;
  /** About what was left out. */
  readonly messages: Message[];
}

/** The project's own source and the standard library, before anything is known of its interpreter. */
export async function projectSymbols(project: Project): Promise<Symbols> {
  await loadParser();
  const { targetVersion } = project.settingsFor("");
  return createSymbols(createLoader({ ...project, searchPath: [], targetVersion }), targetVersion);
}

function unmatched(what: string, names: readonly string[], file: string): Message[] {
  const distinct = [...new Set(names)];
  if (!distinct.length) return [];
  const more = distinct.length > 3 ? ` and ${distinct.length - 3} more` : "";
  const text = `${file} has ${what} that the project does not: ${distinct.slice(0, 3).join(", ")}${more}.`;
  return [message("entry-unmatched", text)];
}

function fromTypeInfo(info: TypeInfo, project: Project, symbols: Symbols): Imported {
  const builder = new RecordingsBuilder(symbols);
  const byFile = entriesByFile(info, project);
  const paths = (byFile.get(undefined) ?? []).map(({ path }) => path);
  const messages = [...info.messages, ...unmatched("files", paths, info.file)];
  const files = [...byFile.keys()].filter((file) => file !== undefined);
  eachFile(
    files,
    (file) => file,
    messages,
    (file) => {
      const module = symbols.names.loader.open(file);
      const { placed, unmatched } = placeEntries(module, byFile.get(file) ?? [], DEFAULT_DRIFT);
      messages.push(...unmatched, ...placed.flatMap((it) => builder.addEntry(module, it) ?? []));
    },
  );
  return { recordings: builder.build(), messages };
}

function fromTraces(file: string, read: Traces, symbols: Symbols): Imported {
  const builder = new RecordingsBuilder(symbols);
  const byModule = new Map<string, Trace[]>();
  for (const trace of read.traces) {
    const traces = byModule.get(trace.module) ?? [];
    traces.push(trace);
    byModule.set(trace.module, traces);
  }
  const missing: string[] = [];
  const messages = [...read.messages];
  for (const [name, traces] of byModule) {
    const module = symbols.module(name);
    if (module?.origin === "project") messages.push(...builder.addTraces(module, traces));
    else missing.push(name);
  }
  return {
    recordings: builder.build(),
    messages: [...messages, ...unmatched("modules", missing, file)],
  };
}

function headOf(file: string): string {
  const descriptor = openSync(file, "r");
  try {
    const head = Buffer.alloc(256);
    return head.toString("latin1", 0, readSync(descriptor, head));
  } finally {
    closeSync(descriptor);
  }
}

/** Undefined for a file that is neither a `type_info.json` nor MonkeyType's database. */
export async function importRecordings(
  file: string,
  project: Project,
): Promise<Imported | undefined> {
  const head = headOf(file);
  if (head.startsWith("SQLite format 3\0")) {
    const traces = readTraces(file);
    return traces && fromTraces(file, traces, await projectSymbols(project));
  }
  const isJson = file.endsWith(".json") || /^[\xef\xbb\xbf\xff\xfe\0\s]*\[/.test(head);
  return isJson
    ? fromTypeInfo(readTypeInfo(file), project, await projectSymbols(project))
    : undefined;
}
