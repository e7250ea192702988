import { literalText } from "./literal-text.ts";
import { splitName, type Term } from "./term.ts";

/** A type for a message: in the newest syntax, with classes under their own short names. */
export function showType(term: Term): string {
  switch (term.kind) {
    case "any":
      return "Any";
    case "never":
      return "Never";
    case "none":
      return "None";
    case "self":
      return "Self";
    case "instance":
    case "alias": {
      const name = splitName(term.name)[1];
      if (!term.args.length) return name;
      return `${name}[${showAll(term.args)}${term.name === "builtins:tuple" ? ", ..." : ""}]`;
    }
    case "tuple":
      return `tuple[${showAll(term.items) || "()"}]`;
    case "class":
      return `type[${showType(term.of)}]`;
    case "callable":
      return `Callable[${showParameters(term)}, ${showType(term.result)}]`;
    case "union":
      return term.members.map(showType).join(" | ");
    case "literal":
      return `Literal[${literalText(term, '"')}]`;
    case "variable":
    case "record":
      return term.name;
    case "spec-part":
      return `${term.of.name}.${term.part}`;
    case "annotated":
      return `Annotated[${[showType(term.of), ...term.notes].join(", ")}]`;
  }
}

function showAll(terms: readonly Term[]): string {
  return terms.map(showType).join(", ");
}

function showParameters({ parameters, rest }: Term & { kind: "callable" }): string {
  if (!rest) return parameters ? `[${showAll(parameters)}]` : "...";
  return parameters?.length ? `Concatenate[${showAll([...parameters, rest])}]` : rest.name;
}
