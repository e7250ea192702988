/** Reads the configuration files of a project and of its other tools. */
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { parse, TomlError } from "smol-toml";
import { Failure } from "../messages/message.ts";
import { message } from "./messages.ts";

export type Table = Readonly<Record<string, unknown>>;

function readBytes(root: string, path: string): Buffer {
  try {
    return readFileSync(join(root, path));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") return Buffer.alloc(0);
    const next = "Make it a file that you can read.";
    throw new Failure(message("settings-unreadable", `Cannot read it (${code}).`, { path, next }));
  }
}

/** By the byte-order mark or, as these files begin with ASCII, by where the zero bytes are. */
function encodingOf(bytes: Buffer): "UTF-8" | "UTF-16LE" | "UTF-16BE" | "UTF-32" {
  const start = bytes.toString("hex", 0, 4);
  if (/^(0000|(fffe|..00)0000)/.test(start)) return "UTF-32";
  if (/^(fffe|..00)/.test(start)) return "UTF-16LE";
  return /^(feff|00)/.test(start) ? "UTF-16BE" : "UTF-8";
}

function wrongEncoding(path: string, encoding: string): Failure {
  const details = { path, next: "Save it as UTF-8." };
  return new Failure(message("settings-unreadable", `It is encoded as ${encoding}.`, details));
}

/** With `\n` for every line end. Empty where there is no such file. */
export function readText(root: string, path: string): string {
  const bytes = readBytes(root, path);
  const encoding = encodingOf(bytes);
  // TOML must be UTF-8, and pip, pytest and both checkers would refuse the file next.
  if (encoding === "UTF-32" || (encoding !== "UTF-8" && path.endsWith(".toml")))
    throw wrongEncoding(path, encoding);
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

/** Empty where there is no such file. */
export function readToml(root: string, path: string): Table {
  try {
    return parse(readText(root, path));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    if (!isUtf8(readBytes(root, path))) throw wrongEncoding(path, "something other than UTF-8");
    const text = error.message.split("\n", 1)[0] ?? "";
    throw new Failure(message("settings-unreadable", `${text}.`, { path, line: error.line }));
  }
}

/** Python's dialect, with `:` and indented continuation lines, which the `ini` package lacks. */
export function iniSections(text: string): Map<string, Record<string, string>> {
  const sections = new Map<string, Record<string, string>>();
  let section: Record<string, string> = {};
  let key: string | undefined;
  let indent = 0;
  for (const line of text.split(/\r?\n/)) {
    if (/^\s*([#;]|$)/.test(line)) continue;
    const depth = line.search(/\S/);
    if (key !== undefined && depth > indent) {
      section[key] += `\n${line.trim()}`;
      continue;
    }
    const header = /^\s*\[(.+)\]/.exec(line)?.[1];
    const [, name, value = ""] = /^\s*([^=:]+?)\s*[=:]\s*(.*)$/.exec(line) ?? [];
    indent = depth;
    key = header === undefined ? name?.toLowerCase() : undefined;
    if (key !== undefined) section[key] = value.trim();
    if (header === undefined) continue;
    section = {};
    sections.set(header, section);
  }
  return sections;
}

/** A key's dashes and underscores are alike. The value loses its quotes and a trailing comment. */
export function iniValue(text: string, section: string, key: string): string | undefined {
  const entries = Object.entries(iniSections(text).get(section) ?? {});
  const value = entries.findLast(([name]) => name.replaceAll("_", "-") === key)?.[1];
  return value
    ?.replace(/\s[#;].*/g, "")
    .trim()
    .replace(/^(["'])(.*)\1$/s, "$2");
}
