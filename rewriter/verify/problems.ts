/** Tells new errors from old ones by their place in the original text, not by line or count. */

import type { Diagnostic, Position } from "../../checker/checker.ts";
import { missingImportOf, untypedImportOf } from "../../checker/imports/explain.ts";
import type { Rewrite } from "../emit/edit/rewrite.ts";
import type { Proposal } from "../infer/plan.ts";
import { lineAt, type SourceModule } from "../python/source/module.ts";
import type { Span } from "../python/source/syntax.ts";
import { type Hint, hintsIn, isAboutMissingAnnotation } from "./diagnostics/wording.ts";
import type { UntypedImport } from "./drafts.ts";
import type { Complaint } from "./verdict.ts";

/** One new error. Its span is in the original text. */
export interface Problem extends Span {
  /** The same from round to round, whatever the message says. */
  readonly id: string;
  readonly file: string;
  /** Absent where we cannot parse the file. */
  readonly module: SourceModule | undefined;
  readonly hint: Hint;
  readonly complaint: Complaint;
  /** The slots whose added text the error points at. */
  readonly within: readonly Proposal[];
  /** Set where it only says that a library which the rewrite imports has no types. */
  readonly untypedImport?: UntypedImport;
}

export interface CheckedFile {
  readonly file: string;
  readonly path: string;
  readonly module: SourceModule | undefined;
  readonly rewrite: Rewrite | undefined;
}

function offsetsIn(text: string): (position: Position) => number {
  const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((end) => end.index + end[0].length)];
  return ({ line, column }) => (starts[line - 1] ?? text.length) + column;
}

/** The entries of `after` that are left when each one of `before` has cancelled its equal. */
function unmatched<Entry>(before: Entry[], after: Entry[], keyOf: (entry: Entry) => string) {
  const waiting = new Map<string, Entry[]>();
  for (const entry of before)
    waiting.set(keyOf(entry), [...(waiting.get(keyOf(entry)) ?? []), entry]);
  const left = after.filter((entry) => !waiting.get(keyOf(entry))?.shift());
  return [[...waiting.values()].flat(), left] as const;
}

interface Placed extends Span {
  readonly diagnostic: Diagnostic;
  readonly line: number;
  readonly within: readonly Proposal[];
}

function endOfImport(text: string, start: number): number {
  return start + (/^[^(\r\n;]*(\([^)]*)?/.exec(text.slice(start))?.[0].length ?? 0);
}

function placer({ module, rewrite }: CheckedFile): (diagnostic: Diagnostic) => Placed {
  const offsetOf = module && offsetsIn(rewrite?.text ?? module.text);
  return (diagnostic) => {
    if (!module || !offsetOf) {
      const { line, column } = diagnostic.start;
      const start = line * 1e4 + column;
      return { diagnostic, start, end: start, line, within: [] };
    }
    const [from, to] = [offsetOf(diagnostic.start), offsetOf(diagnostic.end)];
    // mypy puts a missing module at the start of its import, and only the names in that are a slot's.
    const reach = missingImportOf(diagnostic) ? endOfImport(rewrite?.text ?? "", from) : from + 1;
    const within = (rewrite?.written ?? [])
      .filter(({ spans }) => spans.some((span) => span.start < reach && from < span.end))
      .map(({ proposal }) => proposal);
    const [start, end] = rewrite ? [rewrite.toOriginal(from), rewrite.toOriginal(to)] : [from, to];
    return { diagnostic, start, end, line: lineAt(module, start), within };
  };
}

/** Warnings count only where they are about the text that we add. */
function counts({ diagnostic, within }: Placed): boolean {
  if (isAboutMissingAnnotation(diagnostic)) return false;
  if (diagnostic.severity === "error") return true;
  const isOurs = diagnostic.severity === "warning" && within.length > 0;
  return isOurs && diagnostic.code !== "reportMissingModuleSource";
}

/** An old error keeps its identity when its wording changes, or when it moves within its line. */
const IDENTITIES: readonly ((placed: Placed) => string)[] = [
  ({ start, diagnostic }) => `${start} ${diagnostic.code} ${diagnostic.message}`,
  ({ start, diagnostic }) => `${start} ${diagnostic.code}`,
  ({ line, diagnostic }) => `${line} ${diagnostic.code} ${diagnostic.message}`,
  // Only a file's first import of a module is reported, and that one may lie in a blanked body.
  ({ start, diagnostic, within }) =>
    (!within.length && missingImportOf(diagnostic)) || `${start} ${diagnostic.code}`,
];

export function newProblems(
  checked: CheckedFile,
  original: readonly Diagnostic[],
  trial: readonly Diagnostic[],
): Problem[] {
  if (!trial.length) return [];
  let before = original.map(placer({ ...checked, rewrite: undefined })).filter(counts);
  let after = trial.map(placer(checked)).filter(counts);
  for (const identity of IDENTITIES) [before, after] = unmatched(before, after, identity);

  const { file, path, module } = checked;
  const problems = new Map<string, Problem>();
  for (const { diagnostic, start, end, line, within } of after) {
    const { code, message } = diagnostic;
    const complaint = { path, line, code, message };
    const name = untypedImportOf(diagnostic);
    const untypedImport = name === undefined ? undefined : { name, code };
    for (const hint of hintsIn(diagnostic)) {
      const part = hint.kind.startsWith("override") ? `${hint.kind} ${hint.parameter}` : "";
      const id = [path, start, end, part].join(" ");
      if (!problems.has(id))
        problems.set(id, { id, file, module, start, end, hint, complaint, within, untypedImport });
    }
  }
  return [...problems.values()].sort((one, other) => one.start - other.start);
}
