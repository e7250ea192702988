/** Puts imports, a `TYPE_CHECKING` block and type definitions where a person would. */

import type { Stmt, StmtOf } from "../../python/source/syntax.ts";
import { blocksOf } from "../../python/source/walk.ts";
import { type Addition, boundName, type Definition, type Import } from "../render/additions.ts";
import type { ModuleFacts } from "../render/importer.ts";
import {
  definesTypeVariable,
  type ImportStatement,
  isImport,
  preambleOf,
} from "../render/preamble.ts";
import type { Renderer } from "../render/renderer.ts";
import { breakable } from "./brackets.ts";
import { type Content, type Edit, insert } from "./edits.ts";
import { marginsAt } from "./import-names.ts";
import { ImportRun } from "./import-run.ts";
import { importLines, statementsFor } from "./import-statements.ts";
import type { Margins } from "./import-wrapping.ts";
import { layOut } from "./layout.ts";
import { type TextBuffer, widthOf } from "./text-buffer.ts";

export const FUTURE_ANNOTATIONS: Import = {
  kind: "import",
  module: "__future__",
  name: "annotations",
  forCheckers: false,
};

/** Whole lines that stand apart from their neighbours. */
interface Paragraph {
  readonly lines: Content;
  readonly isClass?: boolean;
  readonly isImports?: boolean;
  /** It carries on from the statement above, with no blank line. */
  readonly continues?: boolean;
}

export function additionEdits(
  buffer: TextBuffer,
  facts: ModuleFacts,
  renderer: Renderer,
  additions: readonly Addition[],
): Edit[] {
  return additions.length ? new TopOfModule(buffer, facts).add(renderer, additions) : [];
}

function endsWithDefinition(statement: Stmt | undefined): boolean {
  if (statement?.kind === "function" || statement?.kind === "class") return true;
  return statement !== undefined && endsWithDefinition(blocksOf(statement).flat().at(-1));
}

class TopOfModule {
  readonly #buffer: TextBuffer;
  readonly #facts: ModuleFacts;
  readonly #margins: Margins;
  readonly #edits: Edit[] = [];
  /** By the statement that they follow; `undefined` for the top of the file. */
  readonly #paragraphs = new Map<Stmt | undefined, Paragraph[]>();

  constructor(buffer: TextBuffer, facts: ModuleFacts) {
    this.#buffer = buffer;
    this.#facts = facts;
    this.#margins = { ...marginsAt(buffer, facts, facts.module.body[0]?.start ?? 0), indent: "" };
  }

  add(renderer: Renderer, wanted: readonly Addition[]): Edit[] {
    const { docstring, futures, imports, opening, checkerBlock, lastImport } = preambleOf(
      this.#facts.module,
    );
    const hidden = wanted.filter(({ forCheckers }) => forCheckers);
    const { isListed } = this.#facts.freeNames;
    const needsTest = hidden.some(
      ({ kind }) => (kind === "definition" && !isListed) || !checkerBlock,
    );
    const test = needsTest ? renderer.checkerTest() : { text: "", additions: [] };
    const additions = [...new Set([...wanted, ...test.additions])];
    const importsOf = (isHidden: boolean) =>
      additions.filter(
        (it): it is Import =>
          it.kind === "import" && it.forCheckers === isHidden && it !== FUTURE_ANNOTATIONS,
      );

    if (wanted.includes(FUTURE_ANNOTATIONS))
      this.#addImports([FUTURE_ANNOTATIONS], futures, docstring);
    this.#addImports(importsOf(false), imports, opening);
    const definitions = additions.filter((it) => it.kind === "definition");
    const flags = definitions.filter((it) => test.additions.includes(it));
    const indented = { ...this.#margins, indent: this.#buffer.indentUnit };
    const pragma =
      needsTest && this.#facts.fileStyle.excludesChecksFromCoverage ? "  # pragma: no cover" : "";
    const guard = `if ${test.text}:${pragma}${this.#margins.newline}`;
    const flagLines = flags.map((flag) => this.#definitionLines(flag, this.#margins));
    const hiddenImports = importsOf(true);
    const own = definitions.filter((it) => !flags.includes(it));
    // A module whose names are listed keeps all in one block, and loses the name that the test needs.
    const inBlock = (isListed ? own : []).map((it) => [
      this.#margins.newline,
      this.#definitionLines(it, indented),
    ]);
    if (checkerBlock) {
      this.#addToBlock(hiddenImports, checkerBlock);
      this.#appendToBlock(isListed ? own : [], checkerBlock);
    } else if (hiddenImports.length || inBlock.length) {
      const lines = importLines(statementsFor(this.#facts, hiddenImports), indented);
      const { newline } = this.#margins;
      const removals = (isListed ? test.additions : []).map((it) => [
        newline,
        `del ${it.kind === "import" ? boundName(it) : it.name}`,
        newline,
      ]);
      this.#append(lastImport, { lines: [flagLines.splice(0), guard, lines, inBlock, removals] });
    }
    if (!isListed) this.#addDefinitions(own, () => [flagLines.splice(0), guard]);

    const placed = [...this.#paragraphs].map(([after, paragraphs]) =>
      this.#place(after, paragraphs),
    );
    // At one offset, the future import goes above a new first import, and a block below a new last one.
    const isAbove = ({ start }: Edit) => start <= (imports[0]?.start ?? -1);
    return [...placed.filter(isAbove), ...this.#edits, ...placed.filter((edit) => !isAbove(edit))];
  }

  /** `header` opens a block for checkers: any flag that it needs, and its test. */
  #addDefinitions(definitions: readonly Definition[], header: () => Content): void {
    const { lastDefinition } = preambleOf(this.#facts.module);
    const indented = { ...this.#margins, indent: this.#buffer.indentUnit };
    let followsVariable = lastDefinition !== undefined && definesTypeVariable(lastDefinition);
    let isGuarded = false;
    for (const definition of definitions) {
      const { forCheckers } = definition;
      const isClass = definition.lines.length > 1;
      const lines = this.#definitionLines(definition, forCheckers ? indented : this.#margins);
      this.#append(lastDefinition, {
        lines:
          forCheckers && !isGuarded
            ? [header(), isClass ? this.#margins.newline : "", lines]
            : lines,
        isClass,
        continues: followsVariable && !isClass && forCheckers === isGuarded,
      });
      followsVariable = !isClass;
      isGuarded = forCheckers;
    }
  }

  #appendToBlock(definitions: readonly Definition[], { body }: StmtOf<"if">): void {
    const last = body.at(-1);
    if (!last) return;
    const margins = marginsAt(this.#buffer, this.#facts, last.start);
    const lines = definitions.map((it) => [margins.newline, this.#definitionLines(it, margins)]);
    if (lines.length) this.#edits.push(insert(this.#buffer.nextLineStart(last.end - 1), lines));
  }

  #append(after: Stmt | undefined, paragraph: Paragraph): void {
    const last = after && this.#buffer.lastOnLine(after, this.#facts.module.body);
    this.#paragraphs.set(last, [...(this.#paragraphs.get(last) ?? []), paragraph]);
  }

  #definitionLines(definition: Definition, margins: Margins): Content {
    const { indent, indentUnit, newline } = margins;
    return definition.lines.map((text, index) => {
      const own = index ? indent + indentUnit : indent;
      const pieces = layOut(breakable({ text, owner: definition }).doc, {
        ...margins,
        indent: own,
        column: widthOf(own),
      });
      return [own, pieces, newline];
    });
  }

  #addToBlock(imports: readonly Import[], block: StmtOf<"if">): void {
    const start = block.body.findIndex(isImport);
    const stop = block.body.findIndex((it, index) => index > start && !isImport(it));
    const run = block.body.slice(0, stop < 0 ? undefined : stop).filter(isImport);
    const [first] = block.body;
    if (run.length)
      this.#edits.push(...new ImportRun(this.#buffer, this.#facts, run, block.body).add(imports));
    else if (first && imports.length) {
      const margins = marginsAt(this.#buffer, this.#facts, first.start);
      const lines = importLines(statementsFor(this.#facts, imports), margins);
      this.#edits.push(insert(this.#buffer.startWithComments(first.start), lines, margins.newline));
    }
  }

  /** Into a run of imports, or else as a paragraph after `opening`. */
  #addImports(imports: readonly Import[], run: readonly ImportStatement[], opening?: Stmt): void {
    const { body } = this.#facts.module;
    if (run.length)
      this.#edits.push(...new ImportRun(this.#buffer, this.#facts, run, body).add(imports));
    else if (imports.length) {
      const lines = importLines(statementsFor(this.#facts, imports), this.#margins);
      this.#append(opening, { lines, isImports: true });
    }
  }

  #place(after: Stmt | undefined, paragraphs: readonly Paragraph[]): Edit {
    const buffer = this.#buffer;
    const { body } = this.#facts.module;
    const { newline } = this.#margins;
    const next = after ? body[body.indexOf(after) + 1] : body[0];
    const at = after ? this.#endOfBlock(after) : buffer.startWithComments(next?.start ?? 0);
    const content = paragraphs.map(({ lines, isClass, isImports, continues }, index) => {
      const previous = paragraphs[index - 1];
      const followsImports =
        !isImports && (previous ? previous.isImports : after && isImport(after));
      const usual = followsImports ? this.#facts.fileStyle.blankLinesAfterImports : 1;
      const blanks =
        continues || (!after && !index)
          ? 0
          : isClass || (previous ? previous.isClass : endsWithDefinition(after))
            ? 2
            : usual;
      return [newline.repeat(blanks), lines];
    });
    const present =
      /^(?:[ \t\f]*(?:\r\n?|\n))*/.exec(buffer.text.slice(at, next?.start))?.[0].match(/\r\n?|\n/g)
        ?.length ?? 0;
    const isDefinition = next?.kind === "function" || next?.kind === "class";
    const last = paragraphs.at(-1);
    const wanted = !next ? 0 : isDefinition || last?.isClass ? 2 : last?.continues ? 0 : 1;
    const unfinished = after && at === buffer.lineEnd(after.end) ? newline : "";
    // Two blank lines set a header comment off from a definition; an import takes one.
    const spare = after
      ? 0
      : /(?<=[\r\n]{2})(\r\n?|\n)$/.exec(buffer.text.slice(0, at).replaceAll("\r\n", "\n"))
        ? newline.length
        : 0;
    const lead = buffer.text.slice(at - spare, at) === newline ? spare : 0;
    return insert(
      at - lead,
      unfinished,
      content,
      newline.repeat(Math.max(0, wanted - present - (lead ? 1 : 0))),
    );
  }

  /** The start of the next line, past any indented comments that close a block. */
  #endOfBlock(statement: Stmt): number {
    const buffer = this.#buffer;
    let at = buffer.nextLineStart(statement.end - 1);
    while (buffer.indent(at) && buffer.commentAfter(at)) at = buffer.nextLineStart(at);
    return at;
  }
}
