/**
 * Finds the files that a change to some modules can reach. It goes by the words in import
 * statements, so it parses nothing, and errs towards too many.
 */
import { readFileSync } from "node:fs";
import { basename, dirname } from "node:path";

const IMPORT =
  /(?:\bfrom[ \t]+[^\s#]+[ \t\\\r\n]+)?\bimport\b[ \t]*(?:\((?:#.*|[^)#])*\)|(?:.*\\\r?\n)*.*)/g;
const FROM_PACKAGE = /^from[ \t]+(\.+)\s/;

/** The last part of a module's name. */
function wordFor(file: string): string {
  const stem = basename(file).replace(/\.pyi?$/, "");
  return stem === "__init__" ? basename(dirname(file)) : stem;
}

function importedWords(file: string): Set<string> {
  const words = new Set<string>();
  let text: string;
  try {
    text = readFileSync(file, "utf8");
  } catch {
    return words;
  }
  for (const [statement] of text.matchAll(IMPORT)) {
    for (const [word] of statement.matchAll(/[\p{ID_Continue}]+/gu)) words.add(word);
    const dots = FROM_PACKAGE.exec(statement)?.[1];
    if (dots) words.add(basename([...dots].reduce((path) => dirname(path), file)));
  }
  return words;
}

/** Those of `files` that import any of `changed`, directly or through others. */
export function importersOf(changed: readonly string[], files: readonly string[]): string[] {
  const byWord = new Map<string, string[]>();
  for (const file of files) {
    for (const word of importedWords(file)) {
      const importers = byWord.get(word);
      if (importers) importers.push(file);
      else byWord.set(word, [file]);
    }
  }
  const reached = new Set(changed);
  for (const file of reached)
    for (const other of byWord.get(wordFor(file)) ?? []) reached.add(other);
  for (const file of changed) reached.delete(file);
  return [...reached].sort();
}
