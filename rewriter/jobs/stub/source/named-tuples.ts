/** The classes that `collections.namedtuple` makes. */
import type { Expr, ExprOf } from "../../../python/source/syntax.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import { isUsableName } from "../extension/parameters.ts";
import type { Item } from "../outline.ts";
import { bracketed } from "../print.ts";
import { isNamed, type Source, stringsIn } from "./stub-source.ts";

/** Follows a constant that is assigned once. */
function constantOf({ symbols, module }: Source, scopes: Scopes, expr: Expr): Expr {
  const binding = symbols.names.ofExpr(module, scopes, expr)?.site?.binding;
  const [only, ...others] = binding?.kind === "variable" ? binding.statements : [];
  return (!others.length && only?.targets[0]?.kind === "name" && only.value) || expr;
}

/** From `["a", "b"]`, `"a, b"` or `"a b".split()`. */
function fieldsIn(listed: Expr): string[] | undefined {
  if (listed.kind === "call") {
    const { callee, arguments: given } = listed;
    const isSplit = callee.kind === "attribute" && callee.name === "split" && !given.length;
    return isSplit ? fieldsIn(callee.value) : undefined;
  }
  const texts = stringsIn(listed);
  if (listed.kind !== "constant") return texts;
  return texts?.flatMap((text) => text.split(/\\[nrt\r\n]|[\s,]/).filter(Boolean));
}

/** As `rename=True` does. Without it, such a name raises, and there is no class at all. */
function renamed(fields: readonly string[]): string[] {
  return fields.map((field, index) =>
    isUsableName(field) && !field.startsWith("_") && fields.indexOf(field) === index
      ? field
      : `_${index}`,
  );
}

export function namedTupleItem(
  source: Source,
  scopes: Scopes,
  name: string,
  call: ExprOf<"call">,
): Item | undefined {
  if (!isNamed(source, scopes, call.callee, /^collections\.namedtuple$/)) return undefined;
  const argument = (keyword: string, positional?: Expr) => {
    const given = call.arguments.find((it) => it.name === keyword)?.value ?? positional;
    return given && constantOf(source, scopes, given);
  };
  const listed = argument("field_names", call.arguments[1]?.value);
  const written = listed && fieldsIn(listed);
  if (!written)
    return { kind: "class", name, decorators: [], bases: [source.incomplete], body: [] };
  const fields = renamed(written);
  const defaults = argument("defaults");
  const hasDefaults = defaults !== undefined && defaults.kind !== "constant";
  const optional = !hasDefaults ? 0 : "items" in defaults ? defaults.items.length : fields.length;

  // A `NamedTuple` class cannot have a field such as `_1`, but checkers understand the call.
  if (fields.some((field) => field.startsWith("_"))) {
    const list = (items: string[]) => `[${items.join(", ")}]`;
    const given = [`"${name}"`, list(fields.map((field) => `"${field}"`)), "rename=True"];
    if (optional) given.push(`defaults=${list(Array<string>(optional).fill("..."))}`);
    const head = `${name} = ${source.added.refer("collections", "namedtuple")}(`;
    return { kind: "verbatim", name, text: bracketed(head, given, ")").join("\n") };
  }
  return {
    kind: "class",
    name,
    decorators: [],
    bases: [source.added.refer("typing", "NamedTuple")],
    body: fields.map((field, index) => ({
      kind: "variable",
      name: field,
      type: {},
      ...(index >= fields.length - optional && { value: "..." }),
    })),
  };
}
