/** Adds names to a `from` import, in the order and layout that it has. */

import type { ImportedName, StmtOf } from "../../python/source/syntax.ts";
import type { Import } from "../render/additions.ts";
import type { ModuleFacts } from "../render/importer.ts";
import { copy, type Edit, insert, replace, textOf } from "./edits.ts";
import { NAME_ORDERS, nameOf, orderOf } from "./import-statements.ts";
import { type Margins, nameList } from "./import-wrapping.ts";
import { hasLineBreak, isPragma, type TextBuffer, widthOf } from "./text-buffer.ts";

export function marginsAt(buffer: TextBuffer, { context }: ModuleFacts, offset: number): Margins {
  const { indentUnit, lineLength } = buffer;
  return {
    indent: buffer.indent(offset),
    indentUnit,
    lineLength,
    newline: buffer.newline(offset),
    isort: context.isort?.(),
  };
}

export function joinEdits(
  buffer: TextBuffer,
  facts: ModuleFacts,
  statement: StmtOf<"import-from">,
  imports: readonly Import[],
): Edit[] {
  const { names } = statement;
  const [first] = names;
  const last = names.at(-1);
  if (!first || !last) return [];
  const order = orderOf(
    names.map(({ name }) => name),
    NAME_ORDERS,
  );
  const unsorted = names.filter(
    ({ name }, index) => index && order(names[index - 1]?.name ?? "", name) > 0,
  );
  const isSorted = unsorted.length * 6 < names.length;
  const added = imports.toSorted((a, b) => order(a.name ?? "", b.name ?? ""));
  /** `undefined` gives those that come last. */
  const before = (old: ImportedName | undefined) =>
    added
      .filter((it) => names.find(({ name }) => isSorted && order(name, it.name ?? "") > 0) === old)
      .map(nameOf);
  const all = [
    ...names.flatMap((old) => [...before(old), copy(buffer.text, old.start, old.end)]),
    ...before(undefined),
  ];
  const margins = marginsAt(buffer, facts, statement.start);
  const source = buffer.slice(statement);

  const comment = buffer.commentAfter(statement.end);
  const isAlone = buffer.startsLine(statement.start) && buffer.endsLine(statement.end);
  const head = /^from[\s\\]*[^\s\\]+?[\s\\]*import\b/.exec(source)?.[0];

  // isort lays the whole statement out anew, though not where it keeps to a trailing comma.
  const keepsLines =
    margins.isort?.wrapping === "vertical-hanging-indent" && /,\s*\)$/.test(source);
  if (margins.isort && head && isAlone && !keepsLines && !comment && !source.includes("#"))
    return [
      replace(
        { start: statement.start + head.length, end: statement.end },
        " ",
        nameList(`${head} `, all, margins),
      ),
    ];

  if (names.every(({ start }) => buffer.startsLine(start)) && source.endsWith(")")) {
    const { newline } = margins;
    const indent = buffer.indent(first.start);
    const hasComma = /^\s*,/.test(buffer.text.slice(last.end, statement.end));
    const edits = names.map((old) =>
      insert(
        buffer.startWithComments(old.start),
        before(old).map((name) => [indent, name, ",", newline]),
      ),
    );
    const rest = before(undefined);
    if (hasComma && buffer.lineEnd(last.end) < statement.end)
      return [
        ...edits,
        insert(
          buffer.lineEnd(last.end),
          rest.map((name) => [newline + indent, name, ","]),
        ),
      ];
    return [
      ...edits,
      insert(
        last.end,
        rest.map((name) => [`,${newline}${indent}`, name]),
      ),
    ];
  }

  const inPlace = [
    ...names.map((old) =>
      insert(
        old.start,
        before(old).map((name) => [name, ", "]),
      ),
    ),
    insert(
      last.end,
      before(undefined).map((name) => [", ", name]),
    ),
  ];

  const lineWidth = (offset: number) => {
    const [start, end] = [buffer.lineStart(offset), buffer.lineEnd(offset)];
    const onLine = inPlace.filter((edit) => start <= edit.start && edit.start <= end);
    const stop =
      comment && comment.end === end && isPragma(buffer.slice(comment)) ? statement.end : end;
    return widthOf(
      buffer.text.slice(start, stop) + onLine.map(({ pieces }) => textOf(pieces)).join(""),
    );
  };
  const fits = inPlace.every(
    ({ start, pieces }) => !pieces.length || lineWidth(start) <= buffer.lineLength,
  );

  if (fits || !isAlone || source.includes("#")) return inPlace;

  if (hasLineBreak(source) && source.endsWith(")")) {
    // Several names a line: fill the lines again.
    const column = widthOf(buffer.text.slice(buffer.lineStart(first.start), first.start));
    const indent = buffer.startsLine(first.start) ? buffer.indent(first.start) : " ".repeat(column);
    let width = column - 2;
    const filled = all.map((name, index) => {
      const breaks = index > 0 && width + widthOf(name.text) + 3 > buffer.lineLength;
      width = (breaks ? column : width + 2) + widthOf(name.text);
      return [breaks ? `,${margins.newline}${indent}` : index ? ", " : "", name];
    });
    return [replace({ start: first.start, end: last.end }, filled)];
  }

  if (!head) return inPlace;
  const remark = comment ? ["  ", copy(buffer.text, comment.start, comment.end)] : "";
  const list = nameList(
    `${head} `,
    all,
    { ...margins, lineLength: hasLineBreak(source) ? buffer.lineLength : 0 },
    remark,
  );
  return [
    replace(
      { start: statement.start + head.length, end: comment?.end ?? statement.end },
      " ",
      list,
    ),
  ];
}
