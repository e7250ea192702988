/** Reads pyannotate's `type_info.json`, in the format of its collector or of `dmypy suggest`. */
import { readFileSync } from "node:fs";
import * as v from "valibot";
import { Failure, type Message } from "../../messages/message.ts";
import { message } from "./messages.ts";
import { parseSignature, type Signature } from "./type-strings.ts";

/** Type expressions to be written as they are. An argument's may start with stars. */
export interface StatedSignature {
  readonly arguments: readonly string[];
  readonly result: string;
}

export interface TypeInfoEntry {
  readonly path: string;
  readonly line: number;
  /** `Cart.add`, or only the last part of a qualified name. */
  readonly name: string;
  readonly seen: readonly Signature[];
  readonly stated?: StatedSignature;
}

export interface TypeInfo {
  readonly file: string;
  readonly entries: readonly TypeInfoEntry[];
  /** About entries and type comments that were left out. */
  readonly messages: readonly Message[];
}

const ENTRY = v.object({
  path: v.string(),
  line: v.pipe(v.number(), v.integer()),
  func_name: v.string(),
  type_comments: v.optional(v.array(v.string())),
  signature: v.optional(v.object({ arg_types: v.array(v.string()), return_type: v.string() })),
});

/** PowerShell's `>` writes UTF-16. */
function decode(bytes: Buffer): string {
  const mark = bytes.toString("hex", 0, 2);
  return new TextDecoder(
    mark === "fffe" ? "utf-16le" : mark === "feff" ? "utf-16be" : "utf-8",
  ).decode(bytes);
}

function parseLists(text: string): unknown[] {
  try {
    return [JSON.parse(text)];
  } catch (error) {
    // `dmypy suggest --json ... >> file` leaves one list a line.
    const lines = text.trim().split(/\s*\n\s*/);
    if (lines.length < 2 || !lines.every((line) => /^\[.*\]$/.test(line))) throw error;
    return lines.map((line) => JSON.parse(line));
  }
}

function readItems(file: string): unknown[] {
  const failure = (why: string) => new Failure(message("type-info-unreadable", `${file} ${why}.`));
  let lists: unknown[];
  try {
    lists = parseLists(decode(readFileSync(file)));
  } catch (error) {
    const { code, message: why } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") throw failure("does not exist");
    throw failure(
      `${error instanceof SyntaxError ? "is not valid JSON" : "cannot be read"}: ${why}`,
    );
  }
  if (!lists.every(Array.isArray)) throw failure("does not hold a list");
  return lists.flat();
}

/** Each entry may have either format. Throws a `Failure` if the file as a whole is of no use. */
export function readTypeInfo(file: string): TypeInfo {
  const items = readItems(file);
  const faults: string[] = [];
  const entries = items.flatMap((item, index): TypeInfoEntry[] => {
    const parsed = v.safeParse(ENTRY, item);
    if (!parsed.success || !(parsed.output.type_comments || parsed.output.signature)) {
      const field = parsed.issues ? v.getDotPath(parsed.issues[0]) : "type_comments or signature";
      faults.push(
        `Entry ${index + 1} of ${file} ${field ? `has no valid ${field}` : "is not an object"}.`,
      );
      return [];
    }
    const { path, line, func_name: name, type_comments: comments = [], signature } = parsed.output;
    const seen = [...new Set(comments)].flatMap((comment) => {
      const read = parseSignature(comment);
      if (!read)
        faults.push(
          `A type comment for ${name} in ${file} is malformed: ${JSON.stringify(comment.slice(0, 200))}`,
        );
      return read ?? [];
    });
    const stated = signature && { arguments: signature.arg_types, result: signature.return_type };
    return [{ path, line, name, seen, stated }];
  });
  if (faults[0] && !entries.length) throw new Failure(message("type-info-unreadable", faults[0]));
  return { file, entries, messages: faults.map((text) => message("entry-unreadable", text)) };
}
