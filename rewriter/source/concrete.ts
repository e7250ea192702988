/** Runs tree-sitter, and copies its tree out of WebAssembly memory in one pass. */
import { readFileSync } from "node:fs";
import type { Parser, TreeCursor } from "web-tree-sitter";
import { pythonGrammarFile } from "../../project/installation.ts";
import { TextFault } from "./messages.ts";
import type { Span } from "./syntax.ts";

/** A token's type is its text. Comments are left out, and do not count towards a span. */
export interface Node {
  type: string;
  start: number;
  end: number;
  children: Node[];
}

export interface ConcreteTree {
  readonly root: Node;
  readonly comments: Span[];
}

/** Each operator of a chain is a level. Later passes recurse, so this protects their stacks. */
export const MAX_DEPTH = 1000;

/** Nodes whose children, if any, are of no use. */
const LEAVES = new Set(
  "identifier integer float true false none ellipsis string_start string_content string_end comment line_continuation".split(
    " ",
  ),
);
const NO_CHILDREN: Node[] = [];

interface Grammar {
  readonly parser: Parser;
  readonly types: readonly string[];
  /** By type id: a token's length, 0 for another leaf, -1 for the rest. */
  readonly widths: readonly number[];
}

let grammar: Grammar | undefined;
let loading: Promise<void> | undefined;

export function loadParser(): Promise<void> {
  loading ??= (async () => {
    const { Language, Parser } = await import("web-tree-sitter");
    await Parser.init();
    const language = await Language.load(readFileSync(pythonGrammarFile()));
    const types = Array.from(language.types, (type) => type ?? "");
    const widths = types.map((type, id) => {
      if (LEAVES.has(type)) return 0;
      return language.nodeTypeIsNamed(id) || type.includes(" ") ? -1 : type.length;
    });
    grammar = { parser: new Parser().setLanguage(language), types, widths };
  })();
  return loading;
}

/** Gives the offset of the first error, if there is one. `base` is added to every offset. */
export function readTree(source: string, base = 0): ConcreteTree | number {
  if (!grammar) throw new Error("loadParser() has not finished");
  const tree = grammar.parser.parse(source);
  if (!tree) return base;
  const cursor = tree.walk();
  try {
    return tree.rootNode.hasError ? base + firstError(cursor) : copy(cursor, base, grammar);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

function firstError(cursor: TreeCursor): number {
  for (;;) {
    const node = cursor.currentNode;
    const { children } = node;
    const index = children.findIndex((child) => child.hasError || child.isMissing);
    if (index < 0) {
      // An error node starts with whatever had been understood before the fault.
      const unfinished = children.find(
        (child) => !/(statement|definition|comment)$/.test(child.type),
      );
      return (unfinished ?? node).startIndex;
    }
    cursor.gotoFirstChild();
    for (let step = 0; step < index; step++) cursor.gotoNextSibling();
  }
}

function copy(cursor: TreeCursor, base: number, { types, widths }: Grammar): ConcreteTree {
  const root: Node = { type: "module", start: base, end: base, children: [] };
  const comments: Span[] = [];
  const above: Node[] = [];
  let parent = root;
  if (!cursor.gotoFirstChild()) return { root, comments };
  for (;;) {
    const id = cursor.nodeTypeId;
    const type = types[id] ?? "";
    const width = widths[id] ?? -1;
    if (width < 0 && cursor.gotoFirstChild()) {
      if (above.push(parent) > MAX_DEPTH) {
        const text = `a statement is nested more than ${MAX_DEPTH} levels deep`;
        throw new TextFault(text, base + cursor.startIndex, "file-too-deep");
      }
      const node: Node = { type, start: 0, end: 0, children: [] };
      parent.children.push(node);
      parent = node;
      continue;
    }
    const start = base + cursor.startIndex;
    const end = width > 0 ? start + width : base + cursor.endIndex;
    if (type === "comment") comments.push({ start, end });
    else if (type !== "line_continuation")
      parent.children.push({ type, start, end, children: NO_CHILDREN });
    while (!cursor.gotoNextSibling()) {
      const outer = above.pop();
      if (!outer) return { root, comments };
      parent.start = parent.children[0]?.start ?? start;
      parent.end = parent.children.at(-1)?.end ?? end;
      parent = outer;
      cursor.gotoParent();
    }
  }
}

/** A child that the grammar guarantees. Negative indexes count from the end. */
export function child(node: Node, index: number): Node {
  const found = node.children[index < 0 ? node.children.length + index : index];
  if (!found) throw new TextFault("invalid syntax", node.start);
  return found;
}

export function childOf(node: Node, type: string): Node | undefined {
  return node.children.find((candidate) => candidate.type === type);
}

/** The child that follows a token. */
export function after(node: Node, token: string): Node | undefined {
  const index = node.children.findIndex((candidate) => candidate.type === token);
  return index < 0 ? undefined : node.children[index + 1];
}

const PUNCTUATION = new Set([",", "(", ")", "[", "]", "{", "}", ";"]);

/** Children but for commas, semicolons and brackets. */
export function itemsOf(node: Node, from = 0): Node[] {
  return node.children.filter(({ type }, index) => index >= from && !PUNCTUATION.has(type));
}
