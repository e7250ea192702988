/** `--dump`: the entries of a `type_info.json`, as pyannotate lists them. */
import { posix } from "node:path";
import type { TypeInfoEntry } from "../../../collector/importers/type-info.ts";
import { formatSignature } from "../../../collector/importers/type-strings.ts";
import { mergeSignatures } from "./merged-comment.ts";

function cleanPath(path: string): string {
  return posix.normalize(path.replaceAll("\\", "/")).replace(/\/$/, "");
}

function commentOf({ seen, stated }: TypeInfoEntry): string {
  if (stated) return `(${stated.arguments.join(", ")}) -> ${stated.result}`;
  return formatSignature(mergeSignatures(seen)).replaceAll("Tuple[]", "Tuple[()]");
}

/** `filters` are files or folders; without any, every entry is listed. */
export function dumpEntries(entries: readonly TypeInfoEntry[], filters: readonly string[]): string {
  const wanted = filters.map(cleanPath);
  const isWanted = (path: string) =>
    !wanted.length || wanted.some((it) => it === "." || `${cleanPath(path)}/`.startsWith(`${it}/`));
  return entries
    .filter(({ path, seen, stated }) => isWanted(path) && (stated || seen.length))
    .map(
      (entry) =>
        `${entry.path}:${entry.line}: in ${entry.name}:\n    # type: ${commentOf(entry)}\n`,
    )
    .join("");
}
