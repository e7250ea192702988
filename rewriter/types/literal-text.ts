import type { TermOf } from "./term.ts";

export type Quote = '"' | "'";

export function otherQuote(quote: Quote): Quote {
  return quote === '"' ? "'" : '"';
}

const KEYWORDS = new Set(
  `False None True and as assert async await break class continue def del elif else except finally
  for from global if import in is lambda nonlocal not or pass raise return try while with yield`.split(
    /\s+/,
  ),
);

export function isIdentifier(text: string): boolean {
  return /^[\p{XID_Start}_]\p{XID_Continue}*$/u.test(text) && !KEYWORDS.has(text);
}

const SHORT_ESCAPES: Readonly<Record<string, string>> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** All but printable ASCII is escaped, so that the text suits a file in any encoding. */
function escaped(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const hex = (digits: number) => code.toString(16).padStart(digits, "0");
  if (code > 0xffff) return `\\U${hex(8)}`;
  return SHORT_ESCAPES[character] ?? (code > 0xff ? `\\u${hex(4)}` : `\\x${hex(2)}`);
}

/** Puts quotes around a string's source text, whose escapes stay as they are. */
export function quotedSource(source: string, preferred: Quote): string {
  const other = otherQuote(preferred);
  const quote = source.includes(preferred) && !source.includes(other) ? other : preferred;
  const body = source.replace(/\\[ -~]|[\\"']|[^ -~]/gu, (found) => {
    if (found.length > 1 && found.startsWith("\\")) return found;
    if (found === quote || found === "\\") return `\\${found}`;
    return found === otherQuote(quote) ? found : escaped(found);
  });
  return quote + body + quote;
}

/** A string literal with exactly this value. */
export function stringLiteral(value: string, quote: Quote): string {
  return quotedSource(value.replaceAll("\\", "\\\\"), quote);
}

export function literalText({ of, value }: TermOf<"literal">, quote: Quote): string {
  if (of === "int" || of === "bool") return value;
  return (of === "bytes" ? "b" : "") + quotedSource(value, quote);
}
