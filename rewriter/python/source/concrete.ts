/** Runs tree-sitter, and copies its tree out of WebAssembly memory in one pass. */
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { cachedDataVersionTag, setFlagsFromString } from "node:v8";
import type { Parser, TreeCursor } from "web-tree-sitter";
import { pythonGrammarFile } from "../../../project/installation.ts";
import { TextFault } from "./messages.ts";

/** A token's type is its text.  */
export interface Node {
  type: string;
  start: number;
  end: number;
  children: Node[];
}

/** Each operator of a chain is a level. Later passes recurse, so this protects their stacks. */
export const MAX_DEPTH = 1000;

/** Nodes whose children, if any, are of no use. */
const LEAVES = new Set(
  "identifier integer float ellipsis string_start string_content string_end ".split(" "),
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

/**
 * V8 otherwise spends 150 ms on optimising the lexer even for one small file, and waits for that
 * before it exits. Gives a function that puts the default back, since cached code is tied to the flags.
 */
function delayTiering(): () => void {
  const setBudget = (budget: number) => setFlagsFromString(`--wasm-tiering-budget=${budget}`);
  const before = cachedDataVersionTag();
  setBudget(1_000_000_000);
  return () => {
    // The defaults of Node 20, and of later ones.
    setBudget(1_800_000);
    if (cachedDataVersionTag() !== before) setBudget(13_000_000);
  };
}

export function loadParser(): Promise<void> {
  loading ??= (async () => {
    const { Language, Parser } = await import("web-tree-sitter");
    const restoreTiering = delayTiering();
    await Parser.init({
      locateFile: (name: string) =>
        createRequire(import.meta.url).resolve(`web-tree-sitter/${name}`),
    });
    const language = await Language.load(readFileSync(pythonGrammarFile()));
    restoreTiering();
    const types = Array.from(language.types, (type) => type ?? "");
    const widths = types.map((type, id) => {
      if (LEAVES.has(type)) return 0;
      return language.nodeTypeIsNamed(id) || type.includes(" ") ? -1 : type.length;
    });
    grammar = { parser: new Parser().setLanguage(language), types, widths };
  })();
  return loading;
}

/** Text that was cut out of a source, before its offset `at`. A negative length is text put in. */
export interface Gap {
  readonly at: number;
  readonly length: number;
}

/** The grammar reads `a,` and a next line of `b = c` as one assignment, unless a `;` parts them. */
function endingTuples(text: string, cuts: readonly Gap[]): { source: string; gaps: Gap[] } {
  const ends: number[] = [];
  const source = text.replace(/,(?=[ \t\f\r]*\n)/g, (_, at: number) => {
    ends.push(at + 1);
    return ",;";
  });
  const gaps = [
    ...ends.map((at, index) => ({ at: at + index, length: -1 })),
    ...cuts.map(({ at, length }) => ({ at: at + ends.filter((end) => end <= at).length, length })),
  ];
  return { source, gaps: gaps.sort((one, other) => one.at - other.at) };
}

/** Undefined if there is an error. `text` has no comments; `base` is added to every offset. */
export function readTree(text: string, base = 0, cuts: readonly Gap[] = []): Node | undefined {
  const { source, gaps } = endingTuples(text, cuts);
  if (!grammar) throw new Error("loadParser() has not finished");
  const tree = grammar.parser.parse(source);
  if (!tree) return undefined;
  const cursor = tree.walk();
  try {
    return tree.rootNode.hasError ? undefined : copy(cursor, source, base, gaps, grammar);
  } finally {
    cursor.delete();
    tree.delete();
  }
}

const SPACE = 32;

/** `readLayout` has refused every other character past ASCII. */
function isNameCharacter(code: number): boolean {
  return (
    code > 127 ||
    code === 95 ||
    (code >= 48 && code <= 57) ||
    ((code | 32) >= 97 && (code | 32) <= 122)
  );
}

/** Each call into WebAssembly is dear, so most tokens are found in the text instead. */
function copy(
  cursor: TreeCursor,
  source: string,
  offset: number,
  gaps: readonly Gap[],
  { types, widths }: Grammar,
): Node {
  let base = offset;
  let passed = 0;
  const root: Node = { type: "module", start: base, end: base, children: [] };

  const above: Node[] = [];
  let parent = root;
  let at = 0;
  if (!cursor.gotoFirstChild()) return root;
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
    while (source.charCodeAt(at) <= SPACE) at++;
    if (gaps[passed]?.at === at) base += gaps[passed++]?.length ?? 0;
    const start = base + at;
    if (width > 0) at += width;
    else if (type === "identifier") while (isNameCharacter(source.charCodeAt(at))) at++;
    else at = cursor.endIndex;
    const end = base + at;
    parent.children.push({ type, start, end, children: NO_CHILDREN });
    while (!cursor.gotoNextSibling()) {
      const outer = above.pop();
      if (!outer) return root;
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
