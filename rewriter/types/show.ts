import { literalText } from "./literal-text.ts";
import { splitName, type Term, type TermOf } from "./term.ts";

/**
 * A type for a message, in the newest syntax. Classes go by their own short names, or with
 * `isQualified` by those that the setting `parameter-types` takes.
 */
export function showType(type: Term, isQualified = false): string {
  const all = (terms: readonly Term[]) => terms.map(show).join(", ");
  const parameters = ({ parameters, rest }: TermOf<"callable">): string => {
    if (!rest) return parameters ? `[${all(parameters)}]` : "...";
    return parameters?.length ? `Concatenate[${all([...parameters, rest])}]` : rest.name;
  };
  const show = (term: Term): string => {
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
        const [module, own] = splitName(term.name);
        const name = isQualified && !/^(builtins|typing)$/.test(module) ? `${module}.${own}` : own;
        if (!term.args.length) return name;
        return `${name}[${all(term.args)}${term.name === "builtins:tuple" ? ", ..." : ""}]`;
      }
      case "tuple":
        return `tuple[${all(term.items) || "()"}]`;
      case "class":
        return `type[${show(term.of)}]`;
      case "callable":
        return `Callable[${parameters(term)}, ${show(term.result)}]`;
      case "union":
        return term.members.map(show).join(" | ");
      case "literal":
        return `Literal[${literalText(term, '"')}]`;
      case "variable":
      case "record":
        return term.name;
      case "spec-part":
        return `${term.of.name}.${term.part}`;
      case "annotated":
        return `Annotated[${[show(term.of), ...term.notes].join(", ")}]`;
    }
  };
  return show(type);
}
