/**
 * Respells, at the same length, what tree-sitter-python 0.25 refuses or misreads. The lowering
 * takes names and operators from the real text, and so sees through each disguise.
 */
import type { Dialect } from "./dialect.ts";

const NAME = String.raw`[\w\x80-\uffff]`;
const WORD_START = `(?<!${NAME})`;
const WORD_END = `(?!${NAME})`;
const KEYWORDS = "return|yield|await|not|del|print|assert|raise|lambda|exec|in";

const SOFT_KEYWORD = new RegExp(
  `${WORD_START}(?:type|match|print|exec|async|await|lazy|nonlocal|True|False|None)${WORD_END}`,
  "g",
);
const SUBSCRIPTED = new RegExp(
  String.raw`((?::|->|\||= ?)[ \t\f*]*)(?!(?:${KEYWORDS})${WORD_END})(${NAME}+)(?=[ \t\f]*\[)`,
  "g",
);
const PREFIX_STAR = new RegExp(
  String.raw`\*(?<=(?:^|[,=(\[{:;]|${WORD_START}(?:in|for|return|yield|match))[ \t\f]*\*)[ \t\f]*([(\[{]|(?=[\d"'+\-~.]|\w\w?["']|await\b))`,
  "gm",
);
const TYPE_PARAMETERS = new RegExp(
  String.raw`${WORD_START}(?:def|class|type)[ \t\f]+${NAME}+[ \t\f]*\[`,
  "g",
);

function follows(pattern: RegExp, text: string, offset: number): boolean {
  pattern.lastIndex = offset;
  return pattern.test(text);
}

const STATEMENT_START = /(?<=(?:^|[;:])[ \t\f]*)/my;
const AFTER_DOT_OR_DEF = /(?<=(?:[^\d.]\.|\w\d\.|\bdef[ \t])[ \t\f]*)/y;
const OPERAND = new RegExp(
  String.raw`[ \t\f]*(?!(?:if|else|for|in|is|and|or|as|not[ \t]+in)${WORD_END})(?:${NAME}|["'{~]|\.\d)`,
  "y",
);

/** What must follow each soft keyword for it to be a keyword. */
const AS_KEYWORD: Readonly<Record<string, RegExp>> = {
  type: new RegExp(
    String.raw`[ \t\f]+(?!(?:in|is|if|or|and)${WORD_END})${NAME}+[ \t\f]*[\[=]`,
    "y",
  ),
  match: /[^\n]*:[ \t\f\r]*\n/y,
  print: new RegExp(
    String.raw`${OPERAND.source}|[ \t\f]*>>(?!=)|[ \t\f]*\[[ \t\f]*\]|[ \t\f]+\[`,
    "y",
  ),
  exec: OPERAND,
  async: /[ \t\f]+(?:def|for|with)\b/y,
  await: new RegExp(String.raw`${OPERAND.source}|[ \t\f]*(?:[(\[]|\.\.\.)`, "y"),
  lazy: /[ \t\f]+(?:import|from)\b/y,
  nonlocal: OPERAND,
};

function disguiseWords(plain: string, dialect: Dialect): string {
  let hasLazyImport = false;
  const disguised = plain.replace(SOFT_KEYWORD, (word: string, offset: number) => {
    const needs = AS_KEYWORD[word];
    const isKeyword =
      needs !== undefined &&
      (word.startsWith("a")
        ? !follows(AFTER_DOT_OR_DEF, plain, offset)
        : follows(STATEMENT_START, plain, offset)) &&
      follows(needs, plain, offset + word.length);
    // Python 2 may assign to `True`, so constants go as names too.
    if (!isKeyword) return `_${word.slice(1)}`;
    if (word === "exec") dialect.onlyPython2("the exec statement", offset);
    hasLazyImport ||= word === "lazy";
    return word === "exec" ? "del " : word;
  });
  if (!hasLazyImport) return disguised;
  return disguised.replace(/\blazy[ \t\f]+(import|from)/g, (all, word: string) =>
    word.padEnd(all.length),
  );
}

/** `def f[T = int]` goes as `def f[T      ]`. */
function blankDefaults(plain: string): string {
  let result = "";
  let copied = 0;
  for (const { 0: header, index } of plain.matchAll(TYPE_PARAMETERS)) {
    if (!follows(STATEMENT_START, plain, index) && !header.startsWith("def")) continue;
    let depth = 1;
    let equals: number | undefined;
    for (let at = index + header.length; depth > 0 && at < plain.length; at++) {
      const character = plain.charAt(at);
      if (depth === 1 && character === "=" && !/[=<>!]=/.test(plain.slice(at - 1, at + 2)))
        equals ??= at;
      if (depth === 1 && equals !== undefined && ",]".includes(character) && equals >= copied) {
        result += plain.slice(copied, equals) + " ".repeat(at - equals);
        copied = at;
        equals = undefined;
      }
      if ("([{".includes(character)) depth++;
      else if (")]}".includes(character)) depth--;
    }
  }
  return result + plain.slice(copied);
}

/** The offset of the first match of `stop` outside brackets, or of the bracket that closes them. */
function outsideBrackets(plain: string, from: number, stop: RegExp): number {
  let at = from;
  for (let depth = 0; at < plain.length && !(depth === 0 && follows(stop, plain, at)); at++) {
    if ("([{".includes(plain.charAt(at))) depth++;
    else if (")]}".includes(plain.charAt(at)) && depth-- === 0) break;
  }
  return at;
}

const FOR = new RegExp(`${WORD_START}for${WORD_END}`, "y");
const ITEM_END = new RegExp(`,|${FOR.source}`, "y");

/** From 3.14 and 3.15: `except A,:` goes without its comma, `{**d for` as `{_:d for`, `case +1` as `-1`. */
function respellNewSyntax(plain: string): string {
  let result = plain;
  const put = (at: number, text: string) => {
    result = result.slice(0, at) + text + result.slice(at + text.length);
  };
  for (const { 0: start, index } of plain.matchAll(/^[ \t\f]*except\b(?=.*,[ \t\f]*:)/gm)) {
    const end = outsideBrackets(plain, index + start.length, /,[ \t\f]*:|[:\n]|\bas\b/y);
    if (plain[end] === "," && /[^\s*,]\s*$/.test(plain.slice(index + start.length, end)))
      put(end, " ");
  }
  for (const { 0: start, index } of plain.matchAll(/\{[ \t\f]*\*\*/g)) {
    const after = index + start.length;
    if (follows(FOR, plain, outsideBrackets(plain, after, ITEM_END))) put(after - 2, "_:");
  }
  return result.replace(/^[ \t\f]*case\b.*\+.*/gm, (line) =>
    line.replace(/\+(?=[ \t\f]*\.?\d)/g, "-"),
  );
}

/** Outside calls and displays the grammar takes a star only before a name. */
function disguiseStar(all: string, next: string): string {
  return next ? next.padEnd(all.length) : `~${all.slice(1)}`;
}

/** `plain` comes from `readLayout`. */
export function disguise(plain: string, dialect: Dialect): string {
  return (
    respellNewSyntax(blankDefaults(disguiseWords(plain, dialect)))
      // In an annotation, `name[` starts a narrow grammar of types. `0000[` is any expression.
      .replace(SUBSCRIPTED, (_, before: string, name: string) => before + "0".repeat(name.length))
      .replace(PREFIX_STAR, disguiseStar)
      // The grammar has the precedences of these two the wrong way round.
      .replace(/[&^]/g, (operator) => (operator === "&" ? "^" : "&"))
  );
}
