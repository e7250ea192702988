/** The text of new import statements, and their order as isort has it. */

import { lineageOf, topPackage } from "../../python/imports/module-names.ts";
import { type Import, importedText } from "../render/additions.ts";
import type { ModuleFacts } from "../render/importer.ts";
import type { ImportStatement } from "../render/preamble.ts";
import type { Content, Piece } from "./edits.ts";
import { type Margins, nameList } from "./import-wrapping.ts";

export const Section = { future: 0, stdlib: 1, library: 2, project: 3, relative: 4 } as const;

/** What decides the place of a statement, old or new. */
export interface Rank {
  readonly section: number;
  readonly isFrom: boolean;
  /** As written, with any leading dots. */
  readonly source: string;
  readonly firstName: string;
}

export interface NewStatement extends Rank {
  readonly imports: readonly Import[];
}

const compareText = (a: string, b: string) => Number(a > b) - Number(a < b);

/** Case aside, with `int8` before `int16`. */
function compareNaturally(a: string, b: string): number {
  const key = (text: string) =>
    text.toLowerCase().replace(/\d+/g, (digits) => digits.padStart(8, "0"));
  return compareText(key(a), key(b)) || compareText(a, b);
}

/** Constants, then classes, then the rest. */
export function compareNames(a: string, b: string): number {
  const kind = (name: string) =>
    name.length > 1 && /^[^a-z]*[A-Z][^a-z]*$/.test(name) ? 0 : /^[A-Z]/.test(name) ? 1 : 2;
  return kind(a) - kind(b) || compareNaturally(a, b);
}

/** The orders in which people keep the names of one statement, the usual one first. */
export const NAME_ORDERS = [compareNames, compareNaturally, compareText];

function compareSources(a: Rank, b: Rank): number {
  const dots = ({ source }: Rank) => source.search(/[^.]|$/);
  return dots(b) - dots(a) || compareNaturally(a.source, b.source);
}

const compareForms = (a: Rank, b: Rank) => Number(a.isFrom) - Number(b.isFrom);

const byForm = (a: Rank, b: Rank) => compareForms(a, b) || compareSources(a, b);
const byModule = (a: Rank, b: Rank) => compareSources(a, b) || compareForms(a, b);

/** Plain imports first, as is usual, or all by module. */
export const STATEMENT_ORDERS = [byForm, byModule].flatMap((first) =>
  NAME_ORDERS.map((names) => (a: Rank, b: Rank) => first(a, b) || names(a.firstName, b.firstName)),
);

/** The order that a list departs from least. */
export function orderOf<Item>(
  items: readonly Item[],
  orders: readonly ((a: Item, b: Item) => number)[],
): (a: Item, b: Item) => number {
  const faults = orders.map(
    (order) =>
      items.filter((item, index) => index && order(items[index - 1] as Item, item) > 0).length,
  );
  return orders[faults.indexOf(Math.min(...faults))] ?? (() => 0);
}

function sectionOf({ context, module }: ModuleFacts, source: string): number {
  if (source.startsWith(".")) return Section.relative;
  const top = topPackage(source);
  if (top === "__future__") return Section.future;
  if (top === topPackage(module.name)) return Section.project;
  // typeshed keeps these two with the standard library.
  if (top === "typing_extensions" || top === "_typeshed") return Section.library;
  if (top === "typing" || top === "__builtin__") return Section.stdlib;
  return Section[context.symbols.module(top)?.origin ?? "library"];
}

export function rankOf(facts: ModuleFacts, statement: ImportStatement): Rank {
  const firstName = statement.names[0]?.name ?? "";
  const isFrom = statement.kind === "import-from";
  const source = isFrom ? ".".repeat(statement.level) + statement.module : firstName;
  return { section: sectionOf(facts, source), isFrom, source, firstName };
}

/** Relative, where that is the file's style and the two modules share a package. */
function sourceOf({ module, fileStyle }: ModuleFacts, wanted: Import): string {
  const packages = lineageOf(module.name)
    .slice(0, module.isPackage ? undefined : -1)
    .reverse();
  const up = packages.findIndex((name) => `${wanted.module}.`.startsWith(`${name}.`));
  if (up < 0 || !wanted.name || !fileStyle.importsRelatively) return wanted.module;
  return ".".repeat(up + 1) + wanted.module.slice((packages[up]?.length ?? 0) + 1);
}

/** In the usual order. An import with an alias has a statement to itself. */
export function statementsFor(facts: ModuleFacts, imports: readonly Import[]): NewStatement[] {
  const groups = new Map<string | Import, Import[]>();
  for (const wanted of imports.toSorted((a, b) => compareNames(a.name ?? "", b.name ?? ""))) {
    const isAlone = !wanted.name || wanted.alias || facts.fileStyle.importsOnePerLine;
    const key = isAlone ? wanted : wanted.module;
    groups.set(key, [...(groups.get(key) ?? []), wanted]);
  }
  return [...groups.values()]
    .flatMap((members) => {
      const [first] = members;
      if (!first) return [];
      const source = sourceOf(facts, first);
      return {
        section: sectionOf(facts, source),
        isFrom: first.name !== undefined,
        source,
        firstName: first.name ?? source,
        imports: members,
      };
    })
    .sort(
      (a, b) => a.section - b.section || byForm(a, b) || compareNames(a.firstName, b.firstName),
    );
}

export function nameOf(wanted: Import): Piece {
  return { text: importedText(wanted), owner: wanted };
}

/** Without indentation before it or a line end after it. */
export function statementText(
  { isFrom, source, imports }: NewStatement,
  margins: Margins,
): Content {
  const names = imports.map(nameOf);
  if (!isFrom) return ["import ", names];
  const head = `from ${source} import `;
  // A checker points at the module when it cannot be found.
  return [{ text: head, owner: imports[0] }, nameList(head, names, margins)];
}

/** Whole lines, with a blank one between sections. */
export function importLines(statements: readonly NewStatement[], margins: Margins): Content {
  return statements.map((statement, index) => [
    index && statements[index - 1]?.section !== statement.section ? margins.newline : "",
    margins.indent,
    statementText(statement, margins),
    margins.newline,
  ]);
}
