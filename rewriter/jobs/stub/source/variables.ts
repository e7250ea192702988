import type { Assignment, ClassDef, Expr, ExprOf } from "../../../python/source/syntax.ts";
import { dottedName } from "../../../python/symbols/conditions.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import { targetNames } from "../../../python/symbols/scope.ts";
import type { Term } from "../../../types/term.ts";
import { simpleValue } from "../extension/parameters.ts";
import type { Hole, Item } from "../outline.ts";
import { constantTerm, functionItem, resultOf } from "./functions.ts";
import { namedTupleItem } from "./named-tuples.ts";
import { excerpt, holeFor, isEnum, isLiteral, isNamed, type Source } from "./stub-source.ts";

const MAKES_TYPE =
  /^(typing(_extensions)?\.(TypeVar|ParamSpec|TypeVarTuple|NewType|NamedTuple|TypedDict|TypeAliasType)|enum\.\w*(Enum|Flag))$/;
const FIELD = /^(dataclasses\.field|attrs?\.(ib|attr|attrib|field)|pydantic\.Field)$/;
/** The arguments of a field that shape the generated `__init__`. */
const INIT_ARGUMENTS = /^(default|default_factory|factory|init|kw_only|alias|converter)$/;
/** Checkers know these, or they mean nothing in a stub. */
const IMPLIED =
  /^__(all|doc|name|qualname|module|path|file|package|metaclass|dict|weakref|class|annotations)__$/;

export function variableItems(source: Source, scopes: Scopes, statement: Assignment): Item[] {
  return statement.targets.flatMap((target) => {
    if (target.kind !== "name")
      return targetNames(target).map((name) => bareItem(source, scopes, name));
    return IMPLIED.test(target.id) ? [] : itemsFor(source, scopes, target.id, statement);
  });
}

/** A variable of which the source says only that it is bound. */
export function bareItem(source: Source, scopes: Scopes, name: string, known: Term[] = []): Item {
  const candidates = [...known, ...source.recorded(scopes, name)];
  return { kind: "variable", name, type: constantHole(source, scopes, { candidates }) };
}

/** An annotation would make a field of a dataclass's constant. */
function constantHole(source: Source, scopes: Scopes, hole: Hole): Hole {
  const hasFields = scopes
    .at(-1)
    ?.decorators.some((it) => isNamed(source, scopes.slice(0, -1), it, /^(dataclasses|attrs?)\./));
  return hasFields ? { ...hole, wrapper: source.added.refer("typing", "ClassVar") } : hole;
}

function itemsFor(source: Source, scopes: Scopes, name: string, statement: Assignment): Item[] {
  const { module } = source;
  const { annotation, value } = statement;
  const variable = (parts: { type?: Hole; value?: string }): Item[] => [
    { kind: "variable", name, ...parts },
  ];
  const owner = scopes.at(-1)?.kind === "class" ? (scopes.at(-1) as ClassDef) : undefined;
  const field =
    owner && value?.kind === "call" && isNamed(source, scopes, value.callee, FIELD)
      ? fieldText(source, value, hasDefaultMethod(owner, name))
      : undefined;

  if (annotation) {
    const type = holeFor(source, scopes, annotation);
    const marker = /(?:^|\.)(TypeAlias|Final)$/.exec(type.text ?? "")?.[1];
    if (!value || field) return variable({ type, value: field });
    if (marker === "TypeAlias" || (marker && constantTerm(value)))
      return variable({ type, value: excerpt(module, value) });
    if (marker) return variable({ type: { text: `${type.text}[${source.incomplete}]` } });
    // In a dataclass or the like, a value makes the field optional.
    const mayHaveFields = owner && (owner.decorators.length > 0 || owner.arguments.length > 0);
    return variable({
      type,
      ...(mayHaveFields && !/\bClassVar\b/.test(type.text ?? "") && { value: "..." }),
    });
  }
  if (!value) return [];
  const info = owner && source.symbols.classes.info(`${module.name}:${owner.qualname}`);
  // Checkers allow a named tuple nothing but fields and methods.
  if (info?.form === "NamedTuple") return [];
  if (isEnum(source, owner)) {
    if (/^_.*_$|^__/.test(name)) return [];
    const isApart =
      value.kind === "call" && isNamed(source, scopes, value.callee, /^enum\.nonmember$/);
    return variable({
      value: isApart ? excerpt(module, value) : simpleValue(excerpt(module, value)),
    });
  }
  if (/^__(slots|match_args)__$/.test(name))
    return isLiteral(value) ? variable({ value: excerpt(module, value) }) : [];
  if (name === "__hash__" && constantTerm(value))
    return variable({ type: { text: `${source.added.refer("typing", "ClassVar")}[None]` } });
  const made =
    value.kind === "call" && !field ? factoryItems(source, scopes, name, value) : undefined;
  if (made) return made;
  // `map = map` offers the builtin under the module's name.
  if (!owner && dottedName(value) === name && source.symbols.names.builtin(name))
    return [{ kind: "import", name, module: "builtins", member: name, isExported: true }];
  if (isAlias(source, scopes, name, value)) return variable({ value: excerpt(module, value) });

  const constant = constantTerm(value);
  const candidates = [
    ...source.inferred(statement),
    ...source.recorded(scopes, name),
    ...(constant ? [constant] : []),
  ];
  // A variable that was only ever `None` is a placeholder for something else.
  const hole = { candidates: candidates.filter(({ kind }) => kind !== "none") };
  return variable(
    field ? { type: hole, value: field } : { type: constantHole(source, scopes, hole) },
  );
}

/** attrs' `@size.default`. */
function hasDefaultMethod(owner: ClassDef, name: string): boolean {
  return owner.body.some(
    (def) =>
      def.kind === "function" && def.decorators.some((it) => dottedName(it) === `${name}.default`),
  );
}

function fieldText({ module }: Source, call: ExprOf<"call">, addsDefault: boolean): string {
  const kept = call.arguments
    .filter(({ name, star }) => !star && (!name || INIT_ARGUMENTS.test(name)))
    .map(({ name, value }) => (name ? `${name}=` : "") + excerpt(module, value));
  return `${excerpt(module, call.callee)}(${[...kept, ...(addsDefault ? ["default=None"] : [])].join(", ")})`;
}

function factoryItems(
  source: Source,
  scopes: Scopes,
  name: string,
  call: ExprOf<"call">,
): Item[] | undefined {
  const { module, symbols } = source;
  const callee = symbols.names.ofExpr(module, scopes, call.callee)?.name.replace(":", ".") ?? "";
  if (MAKES_TYPE.test(callee)) return [{ kind: "variable", name, value: excerpt(module, call) }];
  const tuple = callee === "collections.namedtuple" && namedTupleItem(source, scopes, name, call);
  if (tuple) return [tuple];
  if (!/^builtins\.(property|staticmethod|classmethod)$/.test(callee)) return undefined;
  const argument = (index: number, keyword: string) =>
    call.arguments.find((it, at) => (it.name ? it.name === keyword : at === index))?.value;
  const wrapped = argument(0, "fget");
  // In `f = staticmethod(f)`, the class does not have its own `f` yet.
  const site = [scopes, []]
    .map((from) => wrapped && symbols.names.ofExpr(module, from, wrapped)?.site)
    .find((found) => found?.binding.kind === "function" && found.module === module);
  const def = site?.binding.kind === "function" ? site.binding.defs[0] : undefined;
  const decorators = [excerpt(module, call.callee)];
  if (callee !== "builtins.property") {
    const item = site && def && functionItem(source, site.scopes, def);
    return [
      item?.kind === "function"
        ? { ...item, name, decorators }
        : { kind: "variable", name, type: {} },
    ];
  }
  const result = def ? resultOf(source, scopes, def) : {};
  if (argument(1, "fset")) return [{ kind: "variable", name, type: result }];
  return [{ kind: "function", name, decorators, parameters: [{ name: "self" }], result }];
}

/** A second name for a class, function or module, or a type expression. */
function isAlias({ symbols, module }: Source, scopes: Scopes, name: string, value: Expr): boolean {
  const written = dottedName(value);
  if (written?.split(".")[0] === name) return false;
  if (written) {
    const found = symbols.names.ofExpr(module, scopes, value);
    if (!found?.site) return found?.name.endsWith(":") === true;
    return (
      found.site.binding.kind !== "variable" ||
      /^typing(_extensions)?:/.test(found.name) ||
      symbols.types.ofDefinition(found).kind !== "any"
    );
  }
  if (value.kind === "binary")
    return (
      value.operator === "|" &&
      symbols.typeOf(module, value.left, scopes).kind !== "any" &&
      value.left.kind !== "constant"
    );
  if (value.kind !== "subscript") return false;
  const head = symbols.names.ofExpr(module, scopes, value.value);
  const isMember = head && symbols.classes.lineage(head.name).includes("enum:Enum");
  return (
    !isMember && head?.site !== undefined && symbols.typeOf(module, value, scopes).kind !== "any"
  );
}
