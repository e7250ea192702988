/** Turns a type from a docstring into one that checkers accept. Only a bad part becomes `Incomplete`. */
import { parseExpression } from "../../../python/source/parse.ts";
import type { Expr } from "../../../python/source/syntax.ts";
import { childExprs } from "../../../python/source/walk.ts";
import { endOfGroup, splitOutside } from "./brackets.ts";
import type { ExtensionNames } from "./names.ts";

const DOTTED = /^[\p{ID_Start}_][\p{ID_Continue}]*(\.[\p{ID_Start}_][\p{ID_Continue}]*)*/u;
const STRING = /^("(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*')$/;
const LITERAL = /^(-?\d+|True|False|None|b?"[^"\\\n]*"|b?'[^'\\\n]*')$/;
const SCALAR = /\b(?:u?int(?:8|16|32|64)|float(?:16|32|64)|complex(?:64|128)|bool_?|longdouble)\b/;

export class WrittenTypes {
  readonly #names: ExtensionNames;

  constructor(names: ExtensionNames) {
    this.#names = names;
  }

  /** Nothing where the text is not a type. */
  read(written: string): string | undefined {
    // Old pybind11 gives the size of an array after its items: `List[float[4]]`.
    const text = written.trim().replace(/(?<!Literal)\[\d+\]$/, "");
    const members = splitOutside(text, /\|/);
    if (members.length > 1) return this.#union(members);
    if (text === "None" || text === "NoneType") return "None";
    if (STRING.test(text)) return this.read(text.slice(1, -1));
    const marked = /^`+([^`]+)`+$/.exec(text)?.[1] ?? cppTypeIn(text);
    if (marked)
      return marked.includes("::") ? this.#cpp(marked) : (this.read(marked) ?? this.#cpp(marked));
    const name = DOTTED.exec(text)?.[0];
    const rest = text.slice(name?.length ?? 0);
    if (name && !rest) return this.#applied(name) ?? this.#cpp(name);
    if (name && rest.startsWith("[") && endOfGroup(rest, 0) === rest.length)
      return (
        this.#applied(name, splitOutside(rest.slice(1, -1), /,/).filter(Boolean)) ?? this.#cpp(text)
      );
    const isCpp = /::|^\w+ ?<.*>[ *&]*$|^(unsigned|signed|long|const) |\w ?[*&]$/.test(text);
    return isCpp && !/^[\w.]+\[/.test(text) ? this.#cpp(text) : undefined;
  }

  #part(text: string): string {
    return this.read(text) ?? this.#names.incomplete;
  }

  #union(members: readonly string[]): string {
    const parts = members.flatMap((member) => splitOutside(this.#part(member), /\|/));
    return [...new Set(parts)].join(" | ");
  }

  #cpp(name: string): string {
    return `${this.#names.typing("Annotated")}[${this.#names.typing("Any")}, ${JSON.stringify(name)}]`;
  }

  #applied(name: string, args?: readonly string[]): string | undefined {
    // The module's own classes take no arguments, so `Set[int]` is typing's even beside a `Set`.
    const found = (args && this.#names.foreign(name)) ?? this.#names.resolve(name);
    if (!found) return undefined;
    const { fullName, arity } = found;
    if (fullName === "numpy.ndarray" || (fullName === "numpy.typing.NDArray" && !args))
      return this.#array(args ?? []);
    const form = /^(?:typing|typing_extensions|collections\.abc|builtins)\.(\w+)$/.exec(
      fullName,
    )?.[1];
    if (form === "Optional" || form === "Union")
      return args?.length ? this.#union(form === "Union" ? args : [...args, "None"]) : undefined;
    if (form === "Annotated") return args?.length ? this.#annotated(args) : undefined;
    if (form === "Literal") {
      const isValid = args?.length && args.every((arg) => LITERAL.test(arg));
      return isValid ? `${found.spell()}[${args.join(", ")}]` : undefined;
    }
    const given = args && this.#arguments(form, args, arity);
    return given?.length ? `${found.spell()}[${given.join(", ")}]` : found.spell();
  }

  /** A class loses the arguments that it does not take. */
  #arguments(form: string | undefined, args: readonly string[], arity?: number): string[] {
    if (form === "Callable") {
      const [parameters = "", result = ""] = args;
      const listed = /^\[(.*)\]$/s.exec(parameters)?.[1];
      const parts = listed === undefined ? ["..."] : splitOutside(listed, /,/).filter(Boolean);
      const isOpen = parts.some((part) => part === "..." || part.startsWith("*"));
      const list = isOpen ? "..." : `[${parts.map((part) => this.#part(part)).join(", ")}]`;
      return [list, this.#part(result)];
    }
    if (form === "tuple") {
      if (!args.length || args[0] === "()") return ["()"];
      return args.map((arg, index) =>
        arg === "..." && index === 1 && args.length === 2 ? arg : this.#part(arg),
      );
    }
    return args.slice(0, arity).map((arg) => this.#part(arg));
  }

  /** `ndarray[float64[3, 1], flags.writeable]` and `ndarray[dtype=float32, shape=(*, 3)]`. */
  #array(args: readonly string[]): string {
    const scalar = SCALAR.exec(args.join())?.[0].replace(/^bool$/, "bool_");
    const of = scalar ? this.#names.added.refer("numpy", scalar) : this.#names.typing("Any");
    return `${this.#names.added.refer("numpy.typing", "NDArray")}[${of}]`;
  }

  #annotated([first = "", ...notes]: readonly string[]): string {
    const type = this.#part(first);
    if (!notes.length) return type;
    return `${this.#names.typing("Annotated")}[${[type, ...notes.map((note) => this.#note(note))].join(", ")}]`;
  }

  /** Python that means something stays as it is; anything else is kept as a string. */
  #note(text: string): string {
    const cpp = cppTypeIn(text);
    const expr = cpp ? undefined : parseExpression(text);
    return (
      (expr && this.#respelled(text, expr)) ?? JSON.stringify(cpp ?? text.replace(/^`+|`+$/g, ""))
    );
  }

  #respelled(text: string, expr: Expr, isCallee = false): string | undefined {
    const written = text.slice(expr.start, expr.end);
    if (expr.kind === "name" || expr.kind === "attribute") {
      const known = this.#names.resolve(written)?.spell();
      return (
        known ??
        (isCallee && DOTTED.exec(written)?.[0] === written
          ? this.#names.marker(written)
          : undefined)
      );
    }
    if (!["call", "constant", "tuple", "list", "unary"].includes(expr.kind)) return undefined;
    let result = "";
    let at = expr.start;
    for (const child of childExprs(expr)) {
      const part = this.#respelled(text, child, expr.kind === "call" && child === expr.callee);
      if (part === undefined) return undefined;
      result += text.slice(at, child.start) + part;
      at = child.end;
    }
    return result + text.slice(at, expr.end);
  }
}

function cppTypeIn(text: string): string | undefined {
  return /^(?:\w+\.)*CppType\(\s*(["'])(.*)\1\s*\)$/s.exec(text)?.[2];
}
