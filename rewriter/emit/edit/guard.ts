/** The last check before a write: it trusts nothing but the two texts. */
import { Failure } from "../../../messages/message.ts";
import type { PythonVersion } from "../../../project/settings.ts";
import { lineAt, type ParsedText, type SourceModule } from "../../python/source/module.ts";
import { parseText } from "../../python/source/parse.ts";
import type { Span } from "../../python/source/syntax.ts";
import { type ElidedText, elideBodies, wholeText } from "./elided-bodies.ts";
import { failingAnnotation } from "./evaluation.ts";
import { message } from "./messages.ts";
import { type Fault, TreeComparison } from "./same-tree.ts";
import { typeLength } from "./type-comments.ts";

/**
 * Throws a `Failure` unless the new text differs only in annotations and in the imports and type
 * definitions added for them, and Python can evaluate each new annotation where it stands.
 * Without a version, syntax that is too new goes unnoticed.
 */
export function assertOnlyAnnotationsChanged(
  module: SourceModule,
  text: string,
  version?: PythonVersion,
): void {
  if (text === module.text) return;
  // One body may have been matched with an identical one, so only the whole text can fail a rewrite.
  const problem =
    problemIn(module, elideBodies(module, text), version) &&
    problemIn(module, wholeText(text), version);
  if (problem)
    throw new Failure(
      message("unsafe-rewrite", `The rewrite was dropped: ${problem}.`, { path: module.path }),
    );
}

function problemIn(
  module: SourceModule,
  { text, stubs, omitted }: ElidedText,
  version?: PythonVersion,
): string | undefined {
  let after: SourceModule;
  try {
    after = { ...module, ...parseText(text, module.path) };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return `the new text is not valid Python at line ${error.reason.line} (${error.reason.text})`;
  }
  const comparison = new TreeComparison(module, after, stubs);
  const fault =
    comparison.fault() ??
    lostComment({ ...module, comments: outside(module.comments, omitted) }, after) ??
    failingAnnotation(after, comparison.annotations, version);
  if (!fault)
    return module.isPython2 && comparison.annotations.size
      ? "Python 2 has no inline annotations"
      : undefined;
  const line = lineAt(after, fault.offset);
  return `${fault.problem}, at \`${text.slice(after.lineStarts[line - 1], after.lineStarts[line]).trim()}\``;
}

/** Both lists are in order. */
function outside(comments: readonly Span[], omitted: readonly Span[]): Span[] {
  let index = 0;
  return comments.filter(({ start }) => {
    while ((omitted[index]?.end ?? Infinity) <= start) index++;
    return start < (omitted[index]?.start ?? Infinity);
  });
}

function remarksOf({ text, comments }: ParsedText): { remark: string; offset: number }[] {
  return comments.flatMap(({ start, end }) => {
    const comment = text.slice(start, end);
    const remark = comment
      .slice(typeLength(comment))
      .replace(/^#\s*type:\s*ignore\b(\s*\[[^\]]*\])?/, "")
      .trim();
    return remark ? { remark, offset: start } : [];
  });
}

function lostComment(before: ParsedText, after: ParsedText): Fault | undefined {
  const counts = new Map<string, number>();
  for (const { remark } of remarksOf(after)) counts.set(remark, (counts.get(remark) ?? 0) + 1);
  for (const { remark, offset } of remarksOf(before)) {
    const left = counts.get(remark) ?? 0;
    if (!left)
      return {
        problem: `the comment \`${remark}\` would be lost`,
        offset: Math.min(offset, after.text.length),
      };
    counts.set(remark, left - 1);
  }
  return undefined;
}
