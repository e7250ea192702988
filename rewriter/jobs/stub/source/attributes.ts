/** The attributes that a class gets from anywhere but the assignments and definitions in its body. */
import type { ClassDef, Expr, FunctionDef, Stmt } from "../../../python/source/syntax.ts";
import { exprsOf, functionsOf } from "../../../python/source/walk.ts";
import { dottedName } from "../../../python/symbols/conditions.ts";
import { decoratorNames, statementsIn } from "../../../python/symbols/instance-attributes.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import { scopeOf } from "../../../python/symbols/scope.ts";
import type { Term } from "../../../types/term.ts";
import type { Item } from "../outline.ts";
import { constantTerm } from "./functions.ts";
import { holeFor, type Source, stringsIn, unionIfKnown } from "./stub-source.ts";

/** `owner.name = value`, in whichever way it is written. */
interface Store {
  readonly owner: string | undefined;
  readonly name: string;
  readonly value?: Expr;
  readonly method?: FunctionDef;
}

function storesTo(target: Expr, value?: Expr): Store[] {
  if (target.kind === "attribute")
    return [{ owner: dottedName(target.value), name: target.name, value }];
  if (target.kind === "starred") return storesTo(target.value);
  if ("items" in target) return target.items.flatMap((item) => storesTo(item));
  if (target.kind !== "subscript" || target.index.kind !== "constant") return [];
  const owner = /^(.*)\.__dict__$/.exec(dottedName(target.value) ?? "")?.[1];
  return [{ owner, name: target.index.value, value }];
}

function storesBy(statement: Stmt): Store[] {
  if (statement.kind === "assign")
    return statement.targets.flatMap((target) => storesTo(target, statement.value));
  if (statement.kind === "for") return storesTo(statement.target);
  if (statement.kind === "with")
    return statement.items.flatMap(({ target }) => (target ? storesTo(target) : []));
  const [call] = statement.kind === "expression" ? exprsOf(statement) : [];
  if (call?.kind !== "call" || !/^setattr$|\.__setattr__$/.test(dottedName(call.callee) ?? ""))
    return [];
  const [owner, name, value] = call.arguments.map((argument) => argument.value);
  return owner && name?.kind === "constant" && value
    ? [{ owner: dottedName(owner), name: name.value, value }]
    : [];
}

/** `super().__new__(cls)`, `object.__new__(type(self))`, `cls()` or the class by its name. */
function makesInstance({ module }: Source, def: ClassDef, method: FunctionDef, value: Expr) {
  if (value.kind !== "call") return false;
  const first = method.parameters[0]?.name;
  const takesClass = method.name === "__new__" || decoratorNames(method).includes("classmethod");
  const own = [def.qualname, ...(takesClass ? [first] : [`type(${first})`, `${first}.__class__`])];
  const { callee, arguments: given } = value;
  const made = callee.kind === "attribute" && callee.name === "__new__" ? given[0]?.value : callee;
  return made !== undefined && own.includes(module.text.slice(made.start, made.end));
}

/** On the receiver, also from a nested function, and on an instance that the method makes. */
function storesIn(source: Source, def: ClassDef, method: FunctionDef): Store[] {
  const made = statementsIn(method.body).flatMap((it) =>
    it.kind === "assign" && it.value && makesInstance(source, def, method, it.value)
      ? it.targets.flatMap((target) => (target.kind === "name" ? target.id : []))
      : [],
  );
  const receiver = decoratorNames(method).includes("staticmethod") ? [] : method.parameters;
  const owners = [...receiver.slice(0, 1).map(({ name }) => name), ...made];
  const nested = functionsOf(method).flatMap(({ def: inner, scopes }) => {
    const isShadowed = (name = "") =>
      [...scopes, inner].some((scope) => scopeOf(source.module, scope).binders.has(name));
    return statementsIn(inner.body)
      .flatMap(storesBy)
      .filter(({ owner }) => !isShadowed(owner));
  });
  const direct = statementsIn(method.body).flatMap(storesBy);
  return [...direct.map((store) => ({ ...store, method })), ...nested].filter(
    ({ owner }) => owner !== undefined && owners.includes(owner),
  );
}

function slotsOf(def: ClassDef): Store[] {
  return def.body.flatMap((it) => {
    if (it.kind !== "assign" || !it.value || !it.targets.map(dottedName).includes("__slots__"))
      return [];
    const keys = it.value.kind === "dict" ? it.value.entries.map(({ key }) => key) : [it.value];
    const names = keys.flatMap((key) => (key && stringsIn(key)) ?? []);
    return names.map((name) => ({ owner: def.name, name }));
  });
}

/** Of a constant, or of a parameter that is stored as it came. */
function typeOf(source: Source, scopes: Scopes, { value, method }: Store): Term | undefined {
  if (value?.kind !== "name") return value && constantTerm(value);
  const parameter = method?.parameters.find(({ name }) => name === value.id);
  if (!method || !parameter || parameter.kind.endsWith("star")) return undefined;
  if (scopeOf(source.module, method).binders.get(value.id)?.length !== 1) return undefined;
  return parameter.annotation
    ? source.symbols.typeOf(source.module, parameter.annotation.expr, [...scopes, method])
    : source.inferred(parameter)[0];
}

/** Less what the body or a base declares. */
export function attributeItems(source: Source, scopes: Scopes, def: ClassDef): Item[] {
  const { module, symbols } = source;
  const { classes } = symbols;
  const info = classes.info(`${module.name}:${def.qualname}`);
  // Checkers allow a named tuple nothing but fields and methods.
  if (info?.def !== def || info.form === "NamedTuple") return [];
  const inside = [...scopes, def];
  const ancestors = classes.lineage(info.name).slice(1);
  const stores = [
    ...statementsIn(def.body).flatMap((it) =>
      it.kind === "function" ? storesIn(source, def, it) : [],
    ),
    ...statementsIn(module.body)
      .flatMap(storesBy)
      .filter(({ owner }) => owner === def.qualname),
  ];
  const names = new Set([...stores, ...slotsOf(def)].map(({ name }) => name));
  return [...names].flatMap((name): Item[] => {
    if (classes.ownMember(info, name) || name.startsWith("__")) return [];
    const onReceiver = classes.stores(info).get(name) ?? [];
    const stated = onReceiver.find(({ statement }) => statement.annotation);
    if (stated?.statement.annotation) {
      const type = holeFor(source, [...inside, stated.method], stated.statement.annotation);
      return [{ kind: "variable", name, type }];
    }
    if (ancestors.some((ancestor) => classes.ownerOf(ancestor, name))) return [];
    const first = onReceiver[0]?.statement;
    const candidates = [
      ...(first ? source.inferred(first) : []),
      ...unionIfKnown(
        stores.filter((it) => it.name === name).map((it) => typeOf(source, inside, it)),
      ),
      ...source.recorded(inside, name),
    ];
    return [{ kind: "variable", name, type: { candidates } }];
  });
}
