/**
 * Parses the types in pyannotate's files. They are not Python: a name may hold a colon, `<locals>`
 * or, for a class made at run time, almost any character.
 */

/** A type as another tool names it. The name `[]` is the parameter list of a `Callable`. */
export interface NamedType {
  readonly name: string;
  /** Absent where there are no brackets. */
  readonly args?: readonly NamedType[];
}

export interface ArgumentType {
  readonly star: "" | "*" | "**";
  readonly type: NamedType;
}

export interface Signature {
  readonly arguments: readonly ArgumentType[];
  readonly result: NamedType;
}

/** Deeper than any value that a collector opens, and shallow enough for any stack. */
const MAX_DEPTH = 100;
const TOKEN =
  /->|\*\*?|\(\s*\)(?!\s*->)|[()[\],|]|(?:[^\s()[\],|*-]|-(?!>))(?:[^()[\],|-]|-(?!>))*/g;
const PUNCTUATION = /^(->|\*\*?|[()[\],|])$/;

class Malformed extends Error {}

class Parser {
  readonly #tokens: string[];
  #next = 0;

  constructor(text: string) {
    this.#tokens = (text.match(TOKEN) ?? []).map((token) => token.trim());
  }

  whole<Result>(read: (parser: this) => Result): Result | undefined {
    try {
      const result = read(this);
      return this.#next === this.#tokens.length ? result : undefined;
    } catch (error) {
      if (error instanceof Malformed) return undefined;
      throw error;
    }
  }

  signature(): Signature {
    this.#expect("(");
    const list = this.#until(")", () => this.argument());
    this.#expect("->");
    return { arguments: list, result: this.type(0) };
  }

  argument(): ArgumentType {
    const star = this.#take("**") ? "**" : this.#take("*") ? "*" : "";
    return { star, type: this.type(0) };
  }

  type(depth: number): NamedType {
    if (depth > MAX_DEPTH) throw new Malformed();
    const first = this.#member(depth);
    const args = [first];
    while (this.#take("|")) args.push(this.#member(depth));
    return args.length > 1 ? { name: "Union", args } : first;
  }

  #member(depth: number): NamedType {
    const items = () => this.#until("]", () => this.type(depth + 1));
    if (this.#take("[")) return { name: "[]", args: items() };
    const written = this.#tokens[this.#next++];
    if (written === undefined || PUNCTUATION.test(written)) throw new Malformed();
    const name = written.startsWith("(") ? "()" : written.replace(/\s*([.:])\s*/g, "$1");
    return this.#take("[") ? { name, args: items() } : { name };
  }

  #until<Item>(closer: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.#take(closer)) {
      items.push(read());
      if (this.#tokens[this.#next] !== closer) this.#expect(",");
    }
    return items;
  }

  #take(token: string): boolean {
    if (this.#tokens[this.#next] !== token) return false;
    this.#next++;
    return true;
  }

  #expect(token: string): void {
    if (!this.#take(token)) throw new Malformed();
  }
}

/** `(int, *str) -> List[shop.cart:Cart.Line]`. Each parser gives undefined for malformed text. */
export function parseSignature(text: string): Signature | undefined {
  return new Parser(text).whole((parser) => parser.signature());
}

export function parseArgument(text: string): ArgumentType | undefined {
  return new Parser(text).whole((parser) => parser.argument());
}

export function formatType({ name, args }: NamedType): string {
  return args ? `${name === "[]" ? "" : name}[${args.map(formatType).join(", ")}]` : name;
}

export function formatSignature(signature: Signature): string {
  const list = signature.arguments.map(({ star, type }) => star + formatType(type));
  return `(${list.join(", ")}) -> ${formatType(signature.result)}`;
}
