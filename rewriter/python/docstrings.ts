/**
 * The types that a docstring states, as text, in the Sphinx, Epydoc, Google and NumPy styles.
 * Descriptions are not read: only the places that these styles keep for a type.
 */
import type { ClassDef, FunctionDef } from "./source/syntax.ts";

export interface DocumentedTypes {
  /** By name, without the stars of `*args`. */
  readonly parameters: ReadonlyMap<string, string>;
  readonly result?: string;
  readonly yields?: string;
}

interface Line {
  readonly indent: number;
  readonly text: string;
}

interface Found {
  parameters: Map<string, string>;
  result?: string;
  yields?: string;
}

const NOTHING: DocumentedTypes = { parameters: new Map() };
const PARAMETER_SECTION = /^(other |keyword )?(param(eter)?s|arg(ument)?s)$/i;
const RESULT_SECTION = /^(returns?|yields?)$/i;
const NAME = String.raw`\\*\*?\\*\*?\w+`;

export function documentedTypes({ body: [first] }: FunctionDef | ClassDef): DocumentedTypes {
  const doc = first?.kind === "expression" ? first.value : undefined;
  if (doc?.kind !== "constant" || !/^(str|unicode)$/.test(doc.type)) return NOTHING;
  const lines = doc.value.split(/\r\n?|\n/).map((line) => ({
    indent: line.length - line.trimStart().length,
    text: line.trim(),
  }));
  const found: Found = { parameters: new Map() };
  for (const [index, { text }] of lines.entries()) {
    if (/^[:@]\w/.test(text)) readField(found, withContinuation(lines, index));
    else if (/^-{3,}$/.test(lines[index + 1]?.text ?? "")) readNumpySection(found, lines, index);
    else if (/^[\w ]+:$/.test(text)) readGoogleSection(found, lines, index);
  }
  return found;
}

/** The lines that are indented under one. */
function linesUnder(lines: readonly Line[], index: number): Line[] {
  const indent = lines[index]?.indent ?? 0;
  const rest = lines.slice(index + 1);
  const end = rest.findIndex((line) => line.text && line.indent <= indent);
  return (end < 0 ? rest : rest.slice(0, end)).filter(({ text }) => text);
}

function withContinuation(lines: readonly Line[], index: number): string {
  const under = linesUnder(lines, index);
  const next = under.findIndex(({ text }) => /^[:@](param|type|r)\w*\b[^`]*:/.test(text));
  const own = next < 0 ? under : under.slice(0, next);
  return [lines[index], ...own].map((line) => line?.text).join(" ");
}

/** `:type x: int`, `:param int x: ...`, `:rtype: int`, and the same with `@`. */
function readField(found: Found, text: string): void {
  const [, name, type] = new RegExp(`^[:@]type (${NAME}):(.*)`).exec(text) ?? [];
  if (name && type) found.parameters.set(bare(name), type.trim());
  const inline = new RegExp(`^:(?:param|parameter|arg|argument|key|keyword) ([^:]+) (${NAME}):`);
  const [, stated, parameter] = inline.exec(text) ?? [];
  if (stated && parameter) found.parameters.set(bare(parameter), stated);
  const [, field, result] = /^[:@](rtype|ytype|returntype):(.+)/.exec(text) ?? [];
  if (result) found[field === "ytype" ? "yields" : "result"] = result.trim();
}

/** A title with dashes under it, and entries such as `x, y : int` at the title's own depth. */
function readNumpySection(found: Found, lines: readonly Line[], index: number): void {
  const title = lines[index]?.text ?? "";
  const indent = lines[index + 1]?.indent;
  const entries: string[] = [];
  for (let at = index + 2; at < lines.length && !/^-{3,}$/.test(lines[at + 1]?.text ?? ""); at++) {
    const line = lines[at];
    if (line?.text && line.indent === indent) entries.push(line.text);
  }
  const named = new RegExp(`^(${NAME}(?:, *${NAME})*) *:(?!\\w+:\`)(.*)`);
  if (PARAMETER_SECTION.test(title)) {
    for (const entry of entries) {
      const [, names = "", type = ""] = named.exec(entry) ?? [];
      if (type.trim())
        for (const name of names.split(",")) found.parameters.set(bare(name), type.trim());
    }
  }
  const [only = "", another] = entries;
  const [, names = "", type = only] = named.exec(only) ?? [];
  // Several entries are the items of a tuple, or the cases of a flag.
  if (RESULT_SECTION.test(title) && type.trim() && !another && !names.includes(","))
    setResult(found, title, type);
}

/** `Args:` with entries such as `x (int): ...` under it, and `Returns:` with `int: ...`. */
function readGoogleSection(found: Found, lines: readonly Line[], index: number): void {
  const title = lines[index]?.text.slice(0, -1) ?? "";
  if (!PARAMETER_SECTION.test(title) && !RESULT_SECTION.test(title)) return;
  // The docstring's first line has lost its indentation.
  const under = linesUnder(lines, index);
  const entries = under.filter(({ indent }) => indent === under[0]?.indent).map(({ text }) => text);
  if (RESULT_SECTION.test(title)) {
    const type = /^((?::[\w:]+:`[^`]*`|[^:])+):( |$)/.exec(entries[0] ?? "")?.[1];
    if (type) setResult(found, title, type);
    return;
  }
  for (const entry of entries) {
    const [, name, type] = new RegExp(`^(${NAME}) *\\((.+?)\\) *:( |$)`).exec(entry) ?? [];
    if (name && type) found.parameters.set(bare(name), type);
  }
}

function setResult(found: Found, title: string, type: string): void {
  found[/^y/i.test(title) ? "yields" : "result"] = type.trim();
}

function bare(name: string): string {
  return name.replace(/[\s\\*]/g, "");
}
