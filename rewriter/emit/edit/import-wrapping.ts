/** Lays out the names of a `from` import as the project's isort would, or else as Black does. */
import type { IsortSettings } from "../../../project/isort-settings.ts";
import { type Content, type Piece, textOf } from "./edits.ts";
import { widthOf } from "./text-buffer.ts";

export interface Margins {
  readonly indent: string;
  readonly indentUnit: string;
  readonly newline: string;
  readonly lineLength: number;
  readonly isort?: IsortSettings;
}

/** Starts a line with `lineStart` where a name, and the `tail` after it, would pass the limit. */
function filled(
  names: readonly Piece[],
  {
    column,
    limit,
    lineStart,
    tail,
  }: { column: number; limit: number; lineStart: string; tail(isLast: boolean): number },
): Content {
  let width = column;
  return names.map((name, index) => {
    const breaks =
      index > 0 && width + 2 + widthOf(name.text) + tail(index === names.length - 1) > limit;
    const gap = breaks ? `,${lineStart}` : index ? ", " : "";
    width =
      (breaks ? widthOf(lineStart.replace(/^.*[\r\n]/s, "")) : width + gap.length) +
      widthOf(name.text);
    return [gap, name];
  });
}

/** What follows `before`, which ends with `import `. */
export function nameList(
  before: string,
  names: readonly Piece[],
  margins: Margins,
  comment: Content = "",
): Content {
  const { indent, indentUnit, newline, isort } = margins;
  const limit = isort?.lineLength ?? margins.lineLength;
  const flat = names.map((name, index) => [index ? ", " : "", name]);
  const column = widthOf(indent + before);
  if (column + widthOf(textOf(flat)) <= limit) return [flat, comment];

  const comma = isort?.hasTrailingComma === false ? "" : ",";
  const hanging = newline + indent + indentUnit;
  const aligned = newline + indent + " ".repeat(before.length + 1);
  const inner = { column: widthOf(indent + indentUnit), limit, lineStart: hanging };
  const oneALine = (lineStart: string) =>
    names.map((name, index) => [index ? `,${lineStart}` : "", name]);
  const hasRoomBeside = names.every(({ text }) => column + widthOf(text) + 2 <= limit);
  const wrapping = textOf(comment) ? undefined : isort?.wrapping;
  if (wrapping === "grid" && hasRoomBeside)
    return [
      "(",
      filled(names, { column: column + 1, limit, lineStart: aligned, tail: () => 1 }),
      comma,
      ")",
    ];
  if (wrapping === "vertical" && hasRoomBeside) return ["(", oneALine(aligned), comma, ")"];
  if (wrapping === "hanging-indent" && hasRoomBeside)
    return filled(names, { column, limit, lineStart: ` \\${hanging}`, tail: () => 3 });
  if (wrapping === "vertical-grid") {
    const tail = (isLast: boolean) => (isLast ? comma.length + 1 : 1);
    return ["(", hanging, filled(names, { ...inner, tail }), comma, ")"];
  }
  const tail = (isLast: boolean) => (isLast ? comma.length : 1);
  const lines =
    wrapping === "vertical-grid-grouped" ? filled(names, { ...inner, tail }) : oneALine(hanging);
  return ["(", comment, hanging, lines, comma, newline + indent, ")"];
}
