/** Scans text that is nearly Python: it may hold C++ templates and the `repr` of any object. */

const STRING = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|`[^`]*`/y;
const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "<": ">" };

/** The offset after the string or bracket that opens at `start`; nothing if none does, or it stays open. */
export function endOfGroup(text: string, start: number): number | undefined {
  return new Scanner(text).endOfGroup(start);
}

class Scanner {
  readonly #text: string;
  /** A bracket that stays open is scanned past again by each one around it. */
  readonly #ends = new Map<number, number | undefined>();

  constructor(text: string) {
    this.#text = text;
  }

  endOfGroup(start: number): number | undefined {
    if (!this.#ends.has(start)) this.#ends.set(start, this.#scan(start));
    return this.#ends.get(start);
  }

  #scan(start: number): number | undefined {
    const text = this.#text;
    STRING.lastIndex = start;
    if (STRING.test(text)) return STRING.lastIndex;
    const closer = CLOSERS[text[start] ?? ""];
    if (!closer) return undefined;
    for (let at = start + 1; at < text.length; at = this.endOfGroup(at) ?? at + 1) {
      const character = text[at] ?? "";
      if (character === closer && text.slice(at - 1, at + 1) !== "->") return at + 1;
      // The last bracket of a signature closes it, whatever a type has left open.
      if (closer !== ")" && ")]}".includes(character)) return undefined;
    }
    return undefined;
  }
}

/** Splits at each separator outside strings and brackets, and trims the parts. */
export function splitOutside(text: string, separator: RegExp): string[] {
  const scanner = new Scanner(text);
  const sticky = new RegExp(separator.source, "y");
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; ) {
    sticky.lastIndex = at;
    if (sticky.test(text)) {
      parts.push(text.slice(start, at));
      at = start = sticky.lastIndex;
    } else at = scanner.endOfGroup(at) ?? at + 1;
  }
  return [...parts, text.slice(start)].map((part) => part.trim());
}
