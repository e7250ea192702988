/** Adds imports to an unbroken run of them, in its sections and its order. */

import { absoluteModule } from "../../python/imports/module-names.ts";
import type { Stmt, StmtOf } from "../../python/source/syntax.ts";
import type { Import } from "../render/additions.ts";
import type { ModuleFacts } from "../render/importer.ts";
import { type ImportStatement, isImport } from "../render/preamble.ts";
import { type Content, type Edit, insert } from "./edits.ts";
import { joinEdits, marginsAt } from "./import-names.ts";
import {
  compareNames,
  importLines,
  type NewStatement,
  orderOf,
  type Rank,
  rankOf,
  STATEMENT_ORDERS,
  statementsFor,
  statementText,
} from "./import-statements.ts";
import type { TextBuffer } from "./text-buffer.ts";

export class ImportRun {
  readonly #buffer: TextBuffer;
  readonly #facts: ModuleFacts;
  readonly #run: readonly ImportStatement[];
  readonly #siblings: readonly Stmt[];
  readonly #edits: Edit[] = [];
  readonly #joining = new Map<ImportStatement, Import[]>();

  /** `siblings` is the block that holds the run. */
  constructor(
    buffer: TextBuffer,
    facts: ModuleFacts,
    run: readonly ImportStatement[],
    siblings: readonly Stmt[],
  ) {
    this.#buffer = buffer;
    this.#facts = facts;
    this.#run = run;
    this.#siblings = siblings;
  }

  add(imports: readonly Import[]): Edit[] {
    const rest = imports.filter((wanted) => {
      const host = this.#hostOf(wanted);
      if (host) this.#joining.set(host, [...(this.#joining.get(host) ?? []), wanted]);
      return !host;
    });
    for (const [host, names] of this.#joining) {
      if (host.kind === "import-from")
        this.#edits.push(...joinEdits(this.#buffer, this.#facts, host, names));
    }
    const statements = statementsFor(this.#facts, rest);
    for (const section of new Set(statements.map((it) => it.section))) {
      this.#addSection(statements.filter((it) => it.section === section));
    }
    return this.#edits;
  }

  /** The statement that takes the name, if it is not to have its own. */
  #hostOf(wanted: Import): StmtOf<"import-from"> | undefined {
    const run = this.#run;
    const { module, fileStyle } = this.#facts;
    // A module that is first imported below the run must not be imported any sooner.
    if (wanted.joins && !run.includes(wanted.joins)) return wanted.joins;
    if (!wanted.name || wanted.alias || fileStyle.importsOnePerLine) return undefined;
    return run.find(
      (it): it is StmtOf<"import-from"> =>
        it.kind === "import-from" &&
        absoluteModule(module, it.level, it.module) === wanted.module &&
        it.names.some(({ name, alias }) => name !== "*" && !alias),
    );
  }

  #addSection(statements: readonly NewStatement[]): void {
    const run = this.#run;
    const buffer = this.#buffer;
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
    const margins = marginsAt(buffer, this.#facts, run[0]?.start ?? 0);
    const { indent, newline } = margins;
    const lineOf = (statement: NewStatement) => [indent, statementText(statement, margins)];
    const above = (old: Stmt, ...lines: Content[]) => insert(this.#lineAbove(old), lines);
    const below = (old: Stmt, ...lines: Content[]) =>
      insert(buffer.lineEnd(buffer.lastOnLine(old, this.#siblings).end), lines);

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
      const neighbours = loader
        ? ranked.filter((it) => it.isFrom && it.source === rankOf(this.#facts, loader).source)
        : peers;
      const added = loader
        ? { ...statement, source: neighbours[0]?.source ?? statement.source }
        : statement;
      const earlier = neighbours.findLast((it) => order(it, added) <= 0)?.statement;
      const first = neighbours[0]?.statement;
      if (earlier) this.#edits.push(below(earlier, newline, lineOf(added)));
      else if (first) this.#edits.push(above(first, lineOf(added), newline));
    }
  }

  /** Comments above a file's first statement are about the file; others belong to their statement. */
  #lineAbove(statement: Stmt): number {
    const siblings = this.#siblings;
    const buffer = this.#buffer;
    const first =
      siblings.find((it) => buffer.lastOnLine(it, siblings).end >= statement.end) ?? statement;
    // Nothing may come between a docstring and the `;` that follows it.
    if (!isImport(first)) return buffer.nextLineStart(buffer.lastOnLine(first, siblings).end);
    return first === this.#facts.module.body[0]
      ? buffer.lineStart(first.start)
      : buffer.startWithComments(first.start);
  }
}
