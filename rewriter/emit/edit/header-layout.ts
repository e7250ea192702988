/** A `def` header from its name on, laid out as Black and ruff would. */

import type { FunctionDef, Parameter, Span } from "../../python/source/syntax.ts";
import { breakable } from "./brackets.ts";
import { copy, type Edit, type Piece, replace, textOf } from "./edits.ts";
import { type Header, headerOf, type Item, isStubBody, partsOf } from "./header.ts";
import {
  block,
  type Doc,
  group,
  ifBroken,
  joined,
  LINE,
  layOut,
  parenthesizedIfBroken,
  SOFT_LINE,
} from "./layout.ts";
import { hasLineBreak, isPragma, type TextBuffer, widthOf } from "./text-buffer.ts";
import { remarkOf } from "./type-comments.ts";

export interface HeaderContent {
  /** PEP 695 brackets and all, or nothing. */
  readonly brackets: readonly Piece[];
  readonly inline: ReadonlyMap<Parameter, Piece>;
  /** For the per-argument form of type comments. */
  readonly comments?: ReadonlyMap<Parameter, Piece>;
  readonly returns?: Piece;
  /** A body that is about to join the header's last line. */
  readonly body?: string;
  /** Before 3.6, no comma may follow `*args`, `**kwargs` or a keyword-only parameter. */
  readonly allowsAnyComma: boolean;
}

/** Replaces the header up to the end of its last line, or up to its colon if a body follows there. */
export function layOutHeader(buffer: TextBuffer, def: FunctionDef, content: HeaderContent): Edit {
  return new HeaderLayout(buffer, def, content).edit();
}

class HeaderLayout {
  readonly #buffer: TextBuffer;
  readonly #def: FunctionDef;
  readonly #header: Header;
  readonly #content: HeaderContent;

  constructor(buffer: TextBuffer, def: FunctionDef, content: HeaderContent) {
    this.#buffer = buffer;
    this.#def = def;
    this.#header = headerOf(buffer, def);
    this.#content = content;
  }

  edit(): Edit {
    const buffer = this.#buffer;
    const { start, nameEnd, close, colon } = this.#def.header;
    const { afterColon, afterOpen, items } = this.#header;
    const remark = afterColon && remarkOf(buffer, afterColon);
    const span = { start: nameEnd, end: afterColon?.end ?? colon + 1 };
    const print = (opening: Piece | undefined, closing: Piece | undefined) =>
      layOut(
        [
          this.#content.brackets,
          this.#doc(opening),
          this.#trailing(closing),
          this.#content.body ?? this.#stubBody(),
        ],
        {
          lineLength: buffer.lineLength,
          column: widthOf(buffer.text.slice(buffer.lineStart(nameEnd), nameEnd)),
          indent: buffer.indent(start),
          indentUnit: buffer.indentUnit,
          newline: buffer.newline(start),
        },
      ).slice(0, -1);

    const pieces = print(afterOpen && this.#copy(afterOpen), remark);
    // A `# noqa` or `# type: ignore` applies to the line with the `def`, and must stay on it.
    const wasOneLine = !hasLineBreak(buffer.text.slice(start, close));
    const staysOnTop = remark && isPragma(remark.text) && wasOneLine && items.length > 0;
    return replace(
      span,
      staysOnTop && hasLineBreak(textOf(pieces)) ? print(remark, undefined) : pieces,
    );
  }

  /** Formatters leave `...` on the header's line, where it takes room, and move any other body down. */
  #stubBody(): string {
    const { colon } = this.#def.header;
    const rest = this.#buffer.text.slice(colon + 1, this.#buffer.lineEnd(colon));
    return isStubBody(rest) ? rest.replace(/\s*#\s*(type:|noqa|pyright:).*/, "") : "";
  }

  #doc(opening: Piece | undefined): Doc {
    const { open, close, colon } = this.#def.header;
    const { items, hasTrailingComma, beforeClose } = this.#header;
    const character = (at: number) => this.#copy({ start: at, end: at + 1 });
    const isExploded =
      hasTrailingComma ||
      beforeClose.length > 0 ||
      items.some((item) => item.above.length > 0 || this.#commentsAfter(item).length > 0);
    const lines = [...items.map((item) => this.#line(item)), ...this.#remarks(beforeClose)];
    const list = joined(lines, LINE);
    // A lone parameter on a line of its own always gets a comma.
    const inner = items.length === 1 ? list : group(list, isExploded);
    const parameters = lines.length ? block(inner) : opening ? SOFT_LINE : "";
    const parts = [
      character(open),
      this.#trailing(opening),
      parameters,
      character(close),
      this.#returns(),
    ];
    return [group(parts, isExploded || opening !== undefined), character(colon)];
  }

  #line(item: Item): Doc {
    const { items, hasTrailingComma } = this.#header;
    const kind = item.parameter?.kind;
    const takesComma =
      this.#content.allowsAnyComma || kind === "plain" || kind === "positional-only";
    const comma = item !== items.at(-1) || hasTrailingComma ? "," : takesComma ? ifBroken(",") : "";
    return [
      this.#remarks(item.above).map((remark) => [remark, LINE]),
      this.#parameter(item),
      comma,
      this.#commentsAfter(item),
    ];
  }

  #commentsAfter({ parameter, after }: Item): Doc[] {
    const type = parameter && this.#content.comments?.get(parameter);
    const remarks = this.#remarks(after);
    const typed: Doc[] = type ? [zeroWidth({ text: "  # type: " }), zeroWidth(type)] : [];
    return [...typed, ...remarks.map((remark) => this.#trailing(remark))];
  }

  #remarks(comments: readonly Span[]): Piece[] {
    return comments.flatMap((comment) => remarkOf(this.#buffer, comment) ?? []);
  }

  #trailing(comment: Piece | undefined): Doc {
    if (!comment) return "";
    return isPragma(comment.text)
      ? [zeroWidth({ text: "  " }), zeroWidth(comment)]
      : ["  ", comment];
  }

  #parameter(item: Item): Doc {
    const { parameter } = item;
    if (!parameter) return this.#copy(item);
    const { value } = partsOf(this.#buffer.text, item);
    const type = this.#content.inline.get(parameter);
    const annotation = type && breakable(type);
    const written = value && this.#copy(value);
    // A broken call gets a comma after its last argument.
    const mayBreak = this.#content.allowsAnyComma || !written?.text.includes("*");
    return [
      this.#copy({ start: item.start, end: parameter.nameEnd }),
      annotation
        ? [
            ": ",
            annotation.shape === "union" ? parenthesizedIfBroken(annotation.doc) : annotation.doc,
          ]
        : "",
      written ? [type ? " = " : "=", mayBreak ? breakable(written).doc : written] : "",
    ];
  }

  #returns(): Doc {
    const { returns } = this.#content;
    if (!returns) return "";
    const { doc, shape } = breakable(returns);
    const buffer = this.#buffer;
    const { start, nameEnd } = this.#def.header;
    const indent = widthOf(buffer.indent(start));
    const isAlone = !this.#header.items.length;
    const before = isAlone
      ? widthOf(buffer.text.slice(start, nameEnd) + textOf(this.#content.brackets)) + 1
      : 0;
    const room = buffer.lineLength - indent - before - ") -> ".length;
    const fitsInside = indent + widthOf(buffer.indentUnit + returns.text) <= buffer.lineLength;
    const takesParentheses =
      shape === "union" ||
      (shape === "atom" && !hasLineBreak(returns.text) && (isAlone || fitsInside)) ||
      (shape === "bracketed" && isAlone && returns.text.indexOf("[") >= room);
    return [" -> ", takesParentheses ? parenthesizedIfBroken(doc) : doc];
  }

  #copy({ start, end }: Span): Piece {
    return copy(this.#buffer.text, start, end);
  }
}

function zeroWidth(piece: Piece): Doc {
  return { kind: "zeroWidth", piece };
}
