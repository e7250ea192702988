import type { Argument, ClassDef, Expr } from "../../../python/source/syntax.ts";
import { dottedName } from "../../../python/symbols/conditions.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import type { Item } from "../outline.ts";
import { namedTupleItem } from "./named-tuples.ts";
import { excerpt, isLiteral, type Source } from "./stub-source.ts";

/** With the classes that stand in for bases which are calls. */
export function basesOf(
  source: Source,
  scopes: Scopes,
  def: ClassDef,
): { bases: string[]; helpers: Item[] } {
  const { module, symbols, incomplete } = source;
  const helpers: Item[] = [];
  const isType = (expr: Expr) => {
    const head = expr.kind === "subscript" ? expr.value : expr;
    const found = dottedName(head) ? symbols.names.ofExpr(module, scopes, head) : undefined;
    // `class Foo(Foo)` extends an import that the stub no longer has.
    if (!found || dottedName(head) === def.name) return false;
    return (
      found.site?.binding.kind !== "variable" ||
      found.site.module.isStub ||
      symbols.types.ofDefinition(found).kind !== "any"
    );
  };
  const textsOf = ({ name, value, star }: Argument): string[] => {
    if (name)
      return (name === "metaclass" ? isType(value) : isLiteral(value))
        ? [`${name}=${excerpt(module, value)}`]
        : [];
    if (value.kind !== "call")
      return dottedName(value) === "object"
        ? []
        : [!star && isType(value) ? excerpt(module, value) : incomplete];
    if (/(^|\.)with_metaclass$/.test(dottedName(value.callee) ?? "")) {
      const [meta, ...others] = value.arguments;
      return [...others, ...(meta ? [{ ...meta, name: "metaclass" }] : [])].flatMap(textsOf);
    }
    const helper = namedTupleItem(source, scopes, `_${def.name}Base`, value);
    if (!helper) return [incomplete];
    const marker = source.added.refer("typing", "type_check_only");
    helpers.push(helper.kind === "class" ? { ...helper, decorators: [marker] } : helper);
    return [helper.name];
  };
  const added = def.decorators.flatMap((expr) =>
    expr.kind === "call" && /(^|\.)add_metaclass$/.test(dottedName(expr.callee) ?? "")
      ? expr.arguments.map((argument) => ({ ...argument, name: "metaclass" }))
      : [],
  );
  const texts = [...new Set([...def.arguments, ...added].flatMap(textsOf))];
  const isKeyword = (text: string) => /^\w+=/.test(text);
  return {
    bases: [...texts.filter((text) => !isKeyword(text)), ...texts.filter(isKeyword)],
    helpers,
  };
}
