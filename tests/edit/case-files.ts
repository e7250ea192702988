/**
 * Cases as text. `=== name` starts one; `--- path` starts a file, the first being rewritten;
 * `--- result` starts what is expected of it. Lines before the files are `key = value`: a setting,
 * or a slot's label and its type. Run with UPDATE_CASES=1 to write the results anew.
 */
import { readFileSync, writeFileSync } from "node:fs";
import { type ModuleSettings, parseVersion } from "../../project/settings.ts";

export interface Case {
  readonly name: string;
  readonly settings: Partial<ModuleSettings>;
  readonly types: Record<string, string>;
  readonly files: Record<string, string>;
  readonly path: string;
  readonly result: string;
  update(result: string): void;
}

function settingOf(key: string, value: string): unknown {
  if (key === "targetVersion") return parseVersion(value);
  return key === "lineLength" ? Number(value) : value === "true" || value;
}

export function readCases(file: string): Case[] {
  const chunks = readFileSync(file, "utf8").split(/^(?==== )/m);
  return chunks.map((chunk, index) => {
    const [head = "", ...sections] = chunk.split(/^--- /m);
    const [title = "", ...lines] = head.trim().split("\n");
    const pairs = lines.map((line) => line.split(/ = (.*)/) as [string, string]);
    const { result = "", ...files } = Object.fromEntries(
      sections.map((section) => section.replace(/\n\n$/, "\n").split(/\n([\s\S]*)/)),
    );
    return {
      name: title.slice(4),
      settings: Object.fromEntries(
        pairs
          .filter(([key]) => !key.includes(":"))
          .map(([key, value]) => [key, settingOf(key, value)]),
      ),
      types: Object.fromEntries(pairs.filter(([key]) => key.includes(":"))),
      files,
      path: Object.keys(files)[0] ?? "",
      result,
      update(text) {
        const gap = index < chunks.length - 1 ? "\n" : "";
        const given = chunk.includes("\n--- result\n")
          ? chunk.split(/^--- result\n/m)[0]
          : chunk.replace(/\n+$/, "\n");
        chunks[index] = `${given}--- result\n${text}${gap}`;
        writeFileSync(file, chunks.join(""));
      },
    };
  });
}
