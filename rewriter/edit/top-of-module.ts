/** Puts imports, a `TYPE_CHECKING` block and type definitions where a person would. */
import type { Addition, Definition, Import } from "../render/additions.ts";
import type { ModuleFacts } from "../render/importer.ts";
import {
  definesTypeVariable,
  type ImportStatement,
  isImport,
  preambleOf,
} from "../render/preamble.ts";
import type { Renderer } from "../render/renderer.ts";
import type { Stmt, StmtOf } from "../source/syntax.ts";
import { blocksOf } from "../source/walk.ts";
import { absoluteModule } from "../symbols/bindings.ts";
import { breakable } from "./brackets.ts";
import { type Content, type Edit, insert } from "./edits.ts";
import { joinEdits, marginsAt } from "./import-names.ts";
import {
  compareNames,
  importLines,
  type Margins,
  type NewStatement,
  orderOf,
  type Rank,
  rankOf,
  STATEMENT_ORDERS,
  statementsFor,
  statementText,
} from "./import-statements.ts";
import { layOut } from "./layout.ts";
import { hasLineBreak, type Page, widthOf } from "./page.ts";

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
  page: Page,
  facts: ModuleFacts,
  renderer: Renderer,
  additions: readonly Addition[],
): Edit[] {
  return additions.length ? new TopOfModule(page, facts).add(renderer, additions) : [];
}

function endsWithDefinition(statement: Stmt | undefined): boolean {
  if (statement?.kind === "function" || statement?.kind === "class") return true;
  return statement !== undefined && endsWithDefinition(blocksOf(statement).flat().at(-1));
}

class TopOfModule {
  readonly #page: Page;
  readonly #facts: ModuleFacts;
  readonly #margins: Margins;
  readonly #edits: Edit[] = [];
  #joining: ReadonlyMap<Stmt, readonly Import[]> = new Map();
  /** By the statement that they follow; `undefined` for the top of the file. */
  readonly #paragraphs = new Map<Stmt | undefined, Paragraph[]>();

  constructor(page: Page, facts: ModuleFacts) {
    this.#page = page;
    this.#facts = facts;
    this.#margins = { ...marginsAt(page, facts.module.body[0]?.start ?? 0), indent: "" };
  }

  add(renderer: Renderer, wanted: readonly Addition[]): Edit[] {
    const { docstring, futures, imports, opening, checkerBlock, lastImport, lastDefinition } =
      preambleOf(this.#facts.module);
    const hidden = wanted.filter(({ forCheckers }) => forCheckers);
    const needsTest = hidden.some(({ kind }) => kind === "definition" || !checkerBlock);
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
    const indented = { ...this.#margins, indent: this.#page.indentUnit };
    const pragma =
      needsTest && this.#facts.habits.excludesChecksFromCoverage ? "  # pragma: no cover" : "";
    const guard = `if ${test.text}:${pragma}${this.#margins.newline}`;
    const flagLines = flags.map((flag) => this.#definitionLines(flag, this.#margins));
    const hiddenImports = importsOf(true);
    if (checkerBlock) this.#addToBlock(hiddenImports, checkerBlock);
    else if (hiddenImports.length) {
      const lines = importLines(statementsFor(this.#facts, hiddenImports), indented);
      this.#append(lastImport, { lines: [flagLines.splice(0), guard, lines] });
    }

    let followsVariable = lastDefinition !== undefined && definesTypeVariable(lastDefinition);
    let isGuarded = false;
    for (const definition of definitions.filter((it) => !flags.includes(it))) {
      const { forCheckers } = definition;
      const isClass = definition.lines.length > 1;
      const lines = this.#definitionLines(definition, forCheckers ? indented : this.#margins);
      this.#append(lastDefinition, {
        lines:
          forCheckers && !isGuarded
            ? [flagLines.splice(0), guard, isClass ? this.#margins.newline : "", lines]
            : lines,
        isClass,
        continues: followsVariable && !isClass && forCheckers === isGuarded,
      });
      followsVariable = !isClass;
      isGuarded = forCheckers;
    }
    return [
      ...this.#edits,
      ...[...this.#paragraphs].map(([after, paragraphs]) => this.#place(after, paragraphs)),
    ];
  }

  #append(after: Stmt | undefined, paragraph: Paragraph): void {
    const last = after && this.#lastOnLine(after, this.#facts.module.body);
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
    if (run.length) this.#addImports(imports, run, undefined, block.body);
    else if (first && imports.length) {
      const margins = marginsAt(this.#page, first.start);
      const lines = importLines(statementsFor(this.#facts, imports), margins);
      this.#edits.push(insert(this.#page.startWithComments(first.start), lines, margins.newline));
    }
  }

  /** Into a run of imports, or else as a paragraph after `opening`. */
  #addImports(
    imports: readonly Import[],
    run: readonly ImportStatement[],
    opening?: Stmt,
    siblings = this.#facts.module.body,
  ): void {
    const joining = new Map<StmtOf<"import-from">, Import[]>();
    const rest = imports.filter((wanted) => {
      const host = this.#hostOf(wanted, run);
      if (host) joining.set(host, [...(joining.get(host) ?? []), wanted]);
      return !host;
    });
    for (const [host, names] of joining) this.#edits.push(...joinEdits(this.#page, host, names));
    this.#joining = joining;
    const statements = statementsFor(this.#facts, rest);
    if (!statements.length) return;
    if (!run.length) {
      this.#append(opening, { lines: importLines(statements, this.#margins), isImports: true });
      return;
    }
    for (const section of new Set(statements.map((it) => it.section))) {
      this.#addSection(
        statements.filter((it) => it.section === section),
        run,
        siblings,
      );
    }
  }

  /** The statement that takes the name, if it is not to have its own. */
  #hostOf(wanted: Import, run: readonly ImportStatement[]): StmtOf<"import-from"> | undefined {
    const { module, habits } = this.#facts;
    // A module that is first imported below the run must not be imported any sooner.
    if (wanted.joins && !run.includes(wanted.joins)) return wanted.joins;
    if (!wanted.name || wanted.alias || habits.importsOnePerLine) return undefined;
    return run.find(
      (it): it is StmtOf<"import-from"> =>
        it.kind === "import-from" &&
        absoluteModule(module, it.level, it.module) === wanted.module &&
        it.names.some(({ name, alias }) => name !== "*" && !alias),
    );
  }

  #addSection(
    statements: readonly NewStatement[],
    run: readonly ImportStatement[],
    siblings: readonly Stmt[],
  ): void {
    const page = this.#page;
    const section = statements[0]?.section ?? 0;
    const ranked = run.map((statement) => {
      const rank = rankOf(this.#facts, statement);
      const joined = this.#joining.get(statement) ?? [];
      const [firstName = ""] = [rank.firstName, ...joined.map(({ name = "" }) => name)].sort(
        compareNames,
      );
      return { statement, ...rank, firstName };
    });
    const peers = ranked.filter((it) => it.section === section);
    const margins = marginsAt(page, run[0]?.start ?? 0);
    const { indent, newline } = margins;
    const lineOf = (statement: NewStatement) => [indent, statementText(statement, margins)];
    const above = (old: Stmt, ...lines: Content[]) => insert(this.#lineAbove(old, siblings), lines);
    const below = (old: Stmt, ...lines: Content[]) =>
      insert(page.lineEnd(this.#lastOnLine(old, siblings).end), lines);

    if (!peers.length) {
      const earlier = ranked.findLast((it) => it.section < section)?.statement;
      const first = run[0];
      if (earlier)
        this.#edits.push(
          below(
            earlier,
            newline,
            statements.map((it) => [newline, lineOf(it)]),
          ),
        );
      else if (first) this.#edits.push(above(first, importLines(statements, margins), newline));
      return;
    }
    const order = orderOf<Rank>(peers, STATEMENT_ORDERS);
    for (const statement of statements.toSorted(order)) {
      // Beside the statement that loads the module today, so that modules load in the same order.
      const loader = statement.imports[0]?.joins;
      const kin = loader
        ? ranked.filter((it) => it.isFrom && it.source === rankOf(this.#facts, loader).source)
        : peers;
      const added = loader
        ? { ...statement, source: kin[0]?.source ?? statement.source }
        : statement;
      const earlier = kin.findLast((it) => order(it, added) <= 0)?.statement;
      const first = kin[0]?.statement;
      if (earlier) this.#edits.push(below(earlier, newline, lineOf(added)));
      else if (first) this.#edits.push(above(first, lineOf(added), newline));
    }
  }

  /** Comments above a file's first statement are about the file; others belong to their statement. */
  #lineAbove(statement: Stmt, siblings: readonly Stmt[]): number {
    const page = this.#page;
    const first =
      siblings.find((it) => this.#lastOnLine(it, siblings).end >= statement.end) ?? statement;
    // Nothing may come between a docstring and the `;` that follows it.
    if (!isImport(first)) return page.nextLineStart(this.#lastOnLine(first, siblings).end);
    return first === this.#facts.module.body[0]
      ? page.lineStart(first.start)
      : page.startWithComments(first.start);
  }

  /** The last of the statements that semicolons join to this one. */
  #lastOnLine(statement: Stmt, siblings: readonly Stmt[]): Stmt {
    let last = statement;
    for (const next of siblings.filter(({ start }) => start >= statement.end)) {
      if (
        hasLineBreak(
          this.#page.text.slice(last.end, next.start).replace(/^[ \t;]*(\\\r?\n?[ \t;]*)+/, ""),
        )
      )
        break;
      last = next;
    }
    return last;
  }

  #place(after: Stmt | undefined, paragraphs: readonly Paragraph[]): Edit {
    const page = this.#page;
    const { body } = this.#facts.module;
    const { newline } = this.#margins;
    const next = after ? body[body.indexOf(after) + 1] : body[0];
    const at = after ? this.#endOfBlock(after) : page.startWithComments(next?.start ?? 0);
    const content = paragraphs.map(({ lines, isClass, isImports, continues }, index) => {
      const previous = paragraphs[index - 1];
      const followsImports =
        !isImports && (previous ? previous.isImports : after && isImport(after));
      const usual = followsImports ? this.#facts.habits.blankLinesAfterImports : 1;
      const blanks =
        continues || (!after && !index)
          ? 0
          : isClass || (previous ? previous.isClass : endsWithDefinition(after))
            ? 2
            : usual;
      return [newline.repeat(blanks), lines];
    });
    const present =
      /^(?:[ \t\f]*(?:\r\n?|\n))*/.exec(page.text.slice(at, next?.start))?.[0].match(/\r\n?|\n/g)
        ?.length ?? 0;
    const isDefinition = next?.kind === "function" || next?.kind === "class";
    const last = paragraphs.at(-1);
    const wanted = !next ? 0 : isDefinition || last?.isClass ? 2 : last?.continues ? 0 : 1;
    const unfinished = after && at === page.lineEnd(after.end) ? newline : "";
    // Two blank lines set a header comment off from a definition; an import takes one.
    const spare = after
      ? 0
      : /(?<=[\r\n]{2})(\r\n?|\n)$/.exec(page.text.slice(0, at).replaceAll("\r\n", "\n"))
        ? newline.length
        : 0;
    const lead = page.text.slice(at - spare, at) === newline ? spare : 0;
    return insert(
      at - lead,
      unfinished,
      content,
      newline.repeat(Math.max(0, wanted - present - (lead ? 1 : 0))),
    );
  }

  /** The start of the next line, past any indented comments that close a block. */
  #endOfBlock(statement: Stmt): number {
    const page = this.#page;
    let at = page.nextLineStart(statement.end - 1);
    while (page.indent(at) && page.commentAfter(at)) at = page.nextLineStart(at);
    return at;
  }
}
