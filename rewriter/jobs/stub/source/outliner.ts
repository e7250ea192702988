/** Outlines a Python module: what each scope binds once it has run. */
import type { ClassDef, Stmt } from "../../../python/source/syntax.ts";
import { blocksOf } from "../../../python/source/walk.ts";
import { allListOf } from "../../../python/symbols/all-list.ts";
import { dottedName } from "../../../python/symbols/conditions.ts";
import type { Scopes } from "../../../python/symbols/names.ts";
import { scopeOf, targetNames } from "../../../python/symbols/scope.ts";
import { isUsableName } from "../extension/parameters.ts";
import { type Item, inScope, isPrivate, type Outline } from "../outline.ts";
import { bracketed } from "../print.ts";
import { attributeItems } from "./attributes.ts";
import { branchOf, failsToImport } from "./branches.ts";
import { basesOf } from "./classes.ts";
import { decoratorTexts } from "./decorators.ts";
import { functionItem, typeParametersOf } from "./functions.ts";
import { importItems } from "./imports.ts";
import { globalItems, otherNamesByStatement } from "./other-names.ts";
import { excerpt, isEnum, isNamed, type Source } from "./stub-source.ts";
import { bareItem, variableItems } from "./variables.ts";

/** With `keepsPrivate`, private names stay even where no stub needs them. */
export function outlineSource(source: Source, keepsPrivate: boolean): Outline {
  const { module, symbols } = source;
  const body = new Scope(source, [], keepsPrivate).readModule();
  const listed = allListOf(symbols.names, module);
  const items = listed ? withAllList(source, body, listed) : body;
  const { name, isPackage } = module;
  return {
    module: name,
    isPackage,
    incomplete: source.incomplete,
    items: [...source.added.items, ...items],
  };
}

function withAllList(source: Source, body: readonly Item[], listed: readonly string[]): Item[] {
  const { module, symbols } = source;
  const bound = inScope(body);
  for (const item of bound) if (listed.includes(item.name)) item.isOptional = false;
  const missing = listed
    .filter((name) => isUsableName(name) && !bound.some((item) => item.name === name))
    .flatMap((name): Item[] => {
      if (module.isPackage && source.isImportable(`${module.name}.${name}`))
        return [{ kind: "import", name, module: module.name, member: name, isExported: true }];
      const origin = scopeOf(module).starImports.findLast(({ imported }) =>
        symbols.names.member({ name: `${imported.module}:` }, name),
      )?.imported.module;
      // The star would miss a name that the other stub only imports, or leaves out as private.
      return origin && !scopeOf(module).binders.has(name)
        ? [{ kind: "import", name, module: origin, member: name, isExported: true }]
        : [bareItem(source, [], name)];
    });
  const isTuple = scopeOf(module)
    .binders.get("__all__")
    ?.some(({ statement }) => statement.kind === "assign" && statement.value?.kind === "tuple");
  const [open, close] = isTuple ? ["(", listed.length === 1 ? ",)" : ")"] : ["[", "]"];
  const quoted = listed.map((name) => JSON.stringify(name));
  const text = bracketed(`__all__ = ${open}`, quoted, close).join("\n").replace("\n,)", "\n)");
  return [{ kind: "verbatim", name: "__all__", text }, ...body, ...missing];
}

const isOverload = (item: Item) =>
  item.kind === "function" && item.decorators.some((it) => /\boverload$/.test(it));
const isAccessor = (item: Item) =>
  item.kind === "function" && item.decorators.some((it) => it.startsWith(`${item.name}.`));

class Scope {
  readonly #source: Source;
  readonly #scopes: Scopes;
  readonly #keepsPrivate: boolean;
  /** Bound outside the kept `if` that this stands for, or in one before. */
  readonly #alreadyBound: Set<string>;
  readonly #otherNames: ReadonlyMap<Stmt, readonly string[]>;
  #items: Item[] = [];

  constructor(
    source: Source,
    scopes: Scopes,
    keepsPrivate: boolean,
    alreadyBound: Iterable<string> = [],
  ) {
    this.#source = source;
    this.#scopes = scopes;
    this.#keepsPrivate = keepsPrivate;
    this.#alreadyBound = new Set(alreadyBound);
    this.#otherNames = otherNamesByStatement(source, scopes);
  }

  readModule(): Item[] {
    this.read(this.#source.module.body);
    for (const item of globalItems(this.#source)) this.#bind(item);
    return this.#items;
  }

  /** A fallback only binds what the branch before it has not. */
  read(block: readonly Stmt[], isFallback = false): Item[] {
    const fixed = new Set(isFallback ? this.#items.map(({ name }) => name) : []);
    for (const statement of block) {
      const items = this.#statement(statement, isFallback);
      for (const item of items)
        if (!item.name || !fixed.has(item.name)) this.#bind(item, statement);
      for (const name of this.#otherNames.get(statement) ?? []) {
        if (!this.#items.some((item) => item.name === name))
          this.#bind(bareItem(this.#source, this.#scopes, name));
      }
    }
    return this.#items;
  }

  #statement(statement: Stmt, isFallback: boolean): Item[] {
    const [source, scopes] = [this.#source, this.#scopes];
    switch (statement.kind) {
      case "import":
      case "import-from":
        return scopes.length ? [] : importItems(source, statement);
      case "function":
        // An enum's `__new__` only makes its members. Afterwards, calling the class looks one up.
        return statement.name === "__new__" && isEnum(source, scopes.at(-1))
          ? []
          : [functionItem(source, scopes, statement)];
      case "class":
        return this.#class(statement);
      case "assign":
        return variableItems(source, scopes, statement);
      case "type-alias":
        return [
          { kind: "verbatim", name: statement.name, text: excerpt(source.module, statement) },
        ];
      case "delete": {
        const gone = statement.targets.flatMap(targetNames);
        for (const item of this.#items) if (gone.includes(item.name)) item.isOptional = true;
        return [];
      }
      case "if": {
        const branch = branchOf(source, statement.test);
        if (branch === "kept")
          return [
            this.#condition(
              excerpt(source.module, statement.test),
              statement.body,
              statement.otherwise,
            ),
          ];
        if (branch !== false) this.read(statement.body, isFallback);
        if (branch !== true) this.read(statement.otherwise, isFallback || branch === undefined);
        return [];
      }
      case "try": {
        const [usual, handled] = [
          [statement.body, statement.otherwise],
          statement.handlers.map(({ body }) => body),
        ];
        const [first, second] = failsToImport(source, statement)
          ? [handled, [statement.body]]
          : [usual, handled];
        for (const block of first) this.read(block, isFallback);
        for (const block of [...second, statement.finally]) this.read(block, true);
        return [];
      }
      case "with":
      case "for":
      case "while":
      case "match":
        for (const block of blocksOf(statement))
          this.read(block, isFallback || statement.kind !== "with");
        return [];
      default:
        return [];
    }
  }

  #condition(test: string, ...blocks: [readonly Stmt[], readonly Stmt[]]): Item {
    const alreadyBound = [...this.#alreadyBound, ...this.#items.map(({ name }) => name)];
    const [body = [], otherwise = []] = blocks.map((block) =>
      new Scope(this.#source, this.#scopes, this.#keepsPrivate, alreadyBound).read(block),
    );
    for (const { name } of inScope([...body, ...otherwise])) this.#alreadyBound.add(name);
    return { kind: "if", name: "", test, body, otherwise };
  }

  #class(def: ClassDef): Item[] {
    const [source, scopes] = [this.#source, this.#scopes];
    const { bases, helpers } = basesOf(source, scopes, def);
    const members = new Scope(source, [...scopes, def], this.#keepsPrivate).read(def.body);
    const decorators = decoratorTexts(source, scopes, def);
    const isDecoratedBy = (pattern: RegExp) =>
      def.decorators.some((it) => isNamed(source, scopes, it, pattern));
    const field = isDecoratedBy(/^dataclasses\./)
      ? source.added.refer("dataclasses", "field")
      : isDecoratedBy(/^attrs?\./) && source.added.refer("attr", "field");
    const attributes = attributeItems(source, scopes, def)
      .filter(({ name }) => isUsableName(name))
      .map((item) => ({
        ...item,
        isOptional: isPrivate(item.name) && !this.#keepsPrivate,
        // Declared like the rest, it would become a parameter of the generated `__init__`.
        ...(field && { value: `${field}(init=False)` }),
      }));
    const isField = (item: Item) => item.kind === "variable" && item.type !== undefined;
    if (field) for (const item of members.filter(isField)) item.isOptional = false;
    const leading = members.findIndex(({ kind }) => kind === "function");
    const body = members.toSpliced(leading < 0 ? members.length : leading, 0, ...attributes);
    return [
      ...helpers,
      {
        kind: "class",
        name: def.name,
        decorators,
        ...typeParametersOf(source, def.typeParameters),
        bases,
        body,
      },
    ];
  }

  #bind(item: Item, statement?: Stmt): void {
    const { name } = item;
    // Python 2 allows names that are keywords now, such as `async`.
    if (name && (this.#alreadyBound.has(name) || !isUsableName(name))) return;
    const isMangled = this.#scopes.length > 0 && name.startsWith("__");
    if (item.kind !== "import" && isPrivate(name))
      item.isOptional ||=
        name === "_" || isMangled || (!this.#keepsPrivate && item.kind !== "class");
    const earlier = name ? this.#items.filter((other) => other.name === name) : [];
    const [first] = earlier;
    const isSubmodule =
      item.kind === "import" && !item.member && !item.alias && first?.kind === "import";
    const extendsEarlier = isAccessor(item)
      ? first?.kind === "function"
      : isOverload(item) && earlier.every(isOverload);
    if (isAccessor(item) && !extendsEarlier) return;
    if (!first || isSubmodule || extendsEarlier) this.#items.push(item);
    else if (statement?.kind === "assign")
      this.#rebind(
        first,
        item,
        statement.value?.kind === "call" ? dottedName(statement.value.callee) : undefined,
      );
    else if (!isOverload(first))
      this.#items = [...this.#items.filter((other) => !earlier.includes(other)), item];
  }

  /** A variable keeps its first declaration, and `f = decorate(f)` its definition. */
  #rebind(first: Item, item: Item, callee = ""): void {
    const at = this.#items.indexOf(first);
    if (first.kind === "function" && /^(static|class)method$|^property$/.test(callee)) {
      const parameters = first.parameters.map((it) =>
        callee === "staticmethod" && !it.type && /^\w/.test(it.name) ? { ...it, type: {} } : it,
      );
      this.#items[at] = { ...first, parameters, decorators: [callee, ...first.decorators] };
    } else if (first.kind === "variable" && first.isOptional && !item.isOptional)
      this.#items[at] = item;
  }
}
