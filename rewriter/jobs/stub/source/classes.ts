import type { Argument, ClassDef, Expr, ExprOf } from "../../../python/source/syntax.ts";
import { dottedName } from "../../../python/symbols/conditions.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import type { ClassItem, Item } from "../outline.ts";
import { excerpt, holeFor, isLiteral, isNamed, type Source, stringsIn } from "./stub-source.ts";

/** The class that `namedtuple(...)` makes. */
export function namedTupleItem(
  source: Source,
  scopes: Scopes,
  name: string,
  call: ExprOf<"call">,
): ClassItem | undefined {
  if (!isNamed(source, scopes, call.callee, /^collections\.namedtuple$/)) return undefined;
  const argument = (keyword: string) => call.arguments.find((it) => it.name === keyword)?.value;
  const listed = argument("field_names") ?? call.arguments[1]?.value;
  const fields = (listed && stringsIn(listed))?.flatMap((text) => text.match(/[^\s,\\]+/g) ?? []);
  if (!fields) return { kind: "class", name, decorators: [], bases: [source.incomplete], body: [] };
  const defaults = argument("defaults");
  const required =
    fields.length - (!defaults ? 0 : "items" in defaults ? defaults.items.length : fields.length);
  return {
    kind: "class",
    name,
    decorators: [],
    bases: [source.added.refer("typing", "NamedTuple")],
    body: fields.map((field, index) => ({
      kind: "variable",
      name: field,
      type: {},
      ...(index >= required && { value: "..." }),
    })),
  };
}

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
    helpers.push({ ...helper, decorators: [source.added.refer("typing", "type_check_only")] });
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

/** What the class's methods store on `self`, less what its body or a base declares. */
export function attributeItems(source: Source, scopes: Scopes, def: ClassDef): Item[] {
  const { classes } = source.symbols;
  const info = classes.info(`${source.module.name}:${def.qualname}`);
  if (info?.def !== def) return [];
  const ancestors = classes.lineage(info.name).slice(1);
  return [...classes.stores(info)].flatMap(([name, stores]): Item[] => {
    if (classes.ownMember(info, name) || name.startsWith("__")) return [];
    const stated = stores.find(({ statement }) => statement.annotation);
    if (stated?.statement.annotation) {
      const type = holeFor(source, [...scopes, def, stated.method], stated.statement.annotation);
      return [{ kind: "variable", name, type }];
    }
    if (ancestors.some((ancestor) => classes.ownerOf(ancestor, name))) return [];
    const first = stores[0]?.statement;
    const candidates = [
      ...(first ? source.inferred(first) : []),
      ...source.recorded([...scopes, def], name),
    ];
    return [{ kind: "variable", name, type: { candidates } }];
  });
}
