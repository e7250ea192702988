/** Reads a type as mypy or pyright prints it. What cannot be read comes back as unknown. */
import {
  ANY,
  builtin,
  instance,
  NEVER,
  NONE,
  type Term,
  type TypeName,
  UNKNOWN,
  union,
} from "../../types/term.ts";

/** Checkers print most classes by their short names. */
export type ClassFinder = (name: string) => TypeName | undefined;

const CLOSERS: Readonly<Record<string, string>> = { "[": "]", "(": ")", "<": ">", "{": "}" };
const CAPITALISED = /^(List|Dict|Set|FrozenSet|Tuple|Type)$/;

/** Splits at a separator that stands outside all brackets and quotes. */
function split(text: string, separator: string): string[] {
  const parts: string[] = [];
  const open: string[] = [];
  let start = 0;
  for (const { 0: token, index } of text.matchAll(/'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|->|./g)) {
    const closer = CLOSERS[token];
    if (closer) open.push(closer);
    else if (token === open.at(-1)) open.pop();
    else if (token === separator && !open.length) {
      parts.push(text.slice(start, index).trim());
      start = index + token.length;
    }
  }
  return [...parts, text.slice(start).trim()];
}

function classOfLiteral(text: string): Term {
  if (/^b['"]/.test(text)) return builtin("bytes");
  if (/^['"]/.test(text)) return builtin("str");
  if (/^(True|False)$/.test(text)) return builtin("bool");
  return /^-?\d/.test(text) ? builtin("int") : UNKNOWN;
}

/** A literal type comes back as its class, and a function as `Callable[..., R]`. */
export function readType(printed: string, findClass: ClassFinder): Term {
  const read = (text: string): Term => {
    const [head = "", ...results] = split(text, "->");
    if (results.length && split(head, "|").length === 1)
      return { kind: "callable", result: read(results.join("->")) };
    const members = split(text, "|");
    if (members.length > 1) return union(members.map(read));
    if (/^\(.*\)$/.test(text)) return read(text.slice(1, -1));
    // pyright marks a type that depends on a variable with `*`, and mypy an inferred literal with `?`.
    const [, name, inside] = /^(?:Self@)?([\w.]+)(?:\[(.*)\])?[*?]?$/s.exec(text) ?? [];
    if (name === undefined) return UNKNOWN;
    const plain = name.replace(/^(builtins|typing)\./, "");
    const args = inside === undefined ? [] : split(inside, ",");
    return applied(CAPITALISED.test(plain) ? plain.toLowerCase() : plain, args);
  };

  const applied = (name: string, args: readonly string[]): Term => {
    const [first = "Any", second = "Any"] = args;
    switch (name) {
      case "None":
        return NONE;
      case "Any":
      case "Unknown":
        return ANY;
      case "Never":
      case "NoReturn":
        return NEVER;
      case "LiteralString":
        return builtin("str");
      case "Literal":
        return union(
          args.map((arg) =>
            /^[\w.]+\.\w+$/.test(arg) ? read(arg.replace(/\.\w+$/, "")) : classOfLiteral(arg),
          ),
        );
      case "Optional":
        return union([read(first), NONE]);
      case "Union":
        return union(args.map(read));
      case "Callable":
        return { kind: "callable", result: read(second) };
      case "type":
        return args.length ? { kind: "class", of: read(first) } : builtin("type");
      case "tuple":
        if (first === "()") return { kind: "tuple", items: [] };
        if (second === "..." || !args.length) return builtin("tuple", read(first));
        return { kind: "tuple", items: args.map(read) };
      default: {
        const found = findClass(name);
        const argument = (text: string) => (text === "Never" ? ANY : read(text));
        return found ? instance(found, ...args.map(argument)) : UNKNOWN;
      }
    }
  };

  return read(printed.trim());
}
