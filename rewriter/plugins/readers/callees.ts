/** Which function of the source a callee stands for, and which parameter takes an argument. */
import { receiverOf } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import { lastName } from "../../python/source/occurrences.ts";
import type { Expr, ExprOf, FunctionDef, Parameter } from "../../python/source/syntax.ts";
import { decoratorNames, statementsIn } from "../../python/symbols/instance-attributes.ts";
import type { Definition, Scopes } from "../../python/symbols/names.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import type { TypeName } from "../../types/term.ts";
import type { FullNames } from "../full-names.ts";
import { type Loads, scopesBinding } from "./loads.ts";
import type { Layer } from "./tracked.ts";

export interface Callable {
  readonly kind: "function";
  readonly module: SourceModule;
  readonly scopes: Scopes;
  readonly code: FunctionDef | ExprOf<"lambda">;
  /** Parameters that a receiver or `partial` has filled. */
  readonly filled: number;
}

/** A class whose constructor only stores its arguments, such as a dataclass or a named tuple. */
export interface RecordType {
  readonly kind: "record";
  readonly module: SourceModule;
  readonly name?: TypeName;
  readonly fields: readonly string[];
}

type Meaning =
  Callable | RecordType | { readonly kind: "class" | "instance"; readonly name: TypeName };

export interface Callees {
  readonly functions: readonly Callable[];
  readonly records: readonly RecordType[];
}

/** More methods of one name than this say too little of which is meant. */
const MOST_NAMESAKES = 4;
const BUILTIN_METHOD =
  /^(append|add|insert|extend|update|setdefault|get|pop|remove|discard|index|put|join|format|replace|write|__\w+__)$/;

/** The parameter for a position or keyword, and how `*args` or `**kwargs` would hold the value. */
export function parameterFor(
  { code, filled }: Callable,
  position: number | string,
): { parameter: Parameter; layers: Layer[] } | undefined {
  const positional = code.parameters.filter(
    ({ kind }) => kind === "plain" || kind === "positional-only",
  );
  const isKeyword = typeof position === "string";
  const exact = isKeyword
    ? code.parameters.find(({ name, kind }) => name === position && !kind.endsWith("star"))
    : positional[position + filled];
  if (exact) return { parameter: exact, layers: [] };
  const parameter = code.parameters.find(
    ({ kind }) => kind === (isKeyword ? "double-star" : "star"),
  );
  return (
    parameter && {
      parameter,
      layers: [isKeyword ? `=${position}` : `#${position + filled - positional.length}`],
    }
  );
}

export class CalleeResolver {
  readonly #symbols: Symbols;
  readonly #fullNames: FullNames;
  readonly #loads: Loads;
  readonly #meanings = new WeakMap<Expr, readonly Meaning[]>();

  constructor(symbols: Symbols, fullNames: FullNames, loads: Loads) {
    this.#symbols = symbols;
    this.#fullNames = fullNames;
    this.#loads = loads;
  }

  of(module: SourceModule, scopes: Scopes, callee: Expr): Callees {
    const meanings = this.#meaningsOf(module, scopes, callee);
    return {
      functions: meanings.flatMap((meaning) => this.#entries(meaning)),
      records: meanings.flatMap((meaning) => this.#asRecord(meaning) ?? []),
    };
  }

  #asRecord(meaning: Meaning): RecordType | undefined {
    if (meaning.kind !== "class") return meaning.kind === "record" ? meaning : undefined;
    const { classes } = this.#symbols;
    const module = classes.info(meaning.name)?.module;
    if (!module || module.isStub || this.#entries(meaning).length) return undefined;
    return { kind: "record", module, name: meaning.name, fields: classes.fieldNames(meaning.name) };
  }

  #entries(meaning: Meaning): Callable[] {
    if (meaning.kind === "function") return meaning.module.isStub ? [] : [meaning];
    if (meaning.kind === "record") return [];
    const names = meaning.kind === "class" ? ["__init__", "__new__"] : ["__call__"];
    return names
      .flatMap((name) => this.#member(this.#symbols.classes.lineage(meaning.name), name, true))
      .flatMap((it) => (it.kind === "function" ? this.#entries(it) : []));
  }

  #meaningsOf(module: SourceModule, scopes: Scopes, expr: Expr): readonly Meaning[] {
    if (!this.#meanings.has(expr)) {
      this.#meanings.set(expr, []); // ends `a = b; b = a`
      this.#meanings.set(expr, [...new Set(this.#resolve(module, scopes, expr))].slice(0, 16));
    }
    return this.#meanings.get(expr) ?? [];
  }

  #resolve(module: SourceModule, scopes: Scopes, expr: Expr): readonly Meaning[] {
    const of = (part: Expr) => this.#meaningsOf(module, scopes, part);
    switch (expr.kind) {
      case "lambda":
        return [{ kind: "function", module, scopes, code: expr, filled: 0 }];
      case "conditional":
        return [...of(expr.body), ...of(expr.otherwise)];
      case "boolean":
        return [...of(expr.left), ...of(expr.right)];
      case "subscript":
        return of(expr.value).filter(({ kind }) => kind === "class");
      case "call":
        return this.#result(module, scopes, expr);
      case "attribute":
        return this.#attribute(module, scopes, expr);
      case "name": {
        const bound = scopesBinding(module, scopes, expr.id);
        const owner = bound.at(-1);
        const isParameter =
          owner && scopeOf(module, owner).binders.get(expr.id)?.[0]?.statement === owner;
        if (!isParameter || owner.kind !== "function")
          return this.#defined(this.#symbols.names.lookup(module, scopes, expr.id), false);
        const isClass =
          receiverOf(owner, bound.slice(0, -1))?.name === expr.id && takesClass(owner);
        const found = this.#fullNames
          .ofExpr(module, scopes, expr)
          .map((name) => this.#fullNames.definitionOf(name));
        const name = found.find(
          (it) => it?.site?.binding.kind === "class" && !it.site.module.isStub,
        )?.name;
        return name ? [{ kind: isClass ? "class" : "instance", name }] : [];
      }
      default:
        return [];
    }
  }

  #result(
    module: SourceModule,
    scopes: Scopes,
    { callee, arguments: given }: ExprOf<"call">,
  ): readonly Meaning[] {
    const [first, ...rest] = given.filter(({ name }) => !name).map(({ value }) => value);
    const of = (part?: Expr) => (part ? this.#meaningsOf(module, scopes, part) : []);
    if (lastName(callee) === "namedtuple" && rest[0]) {
      const fields = module.text.slice(rest[0].start, rest[0].end).match(/\w+/g) ?? [];
      return [{ kind: "record", module, fields }];
    }
    if (lastName(callee) === "cast") return of(rest[0]);
    if (lastName(callee) === "update_wrapper") return of(first);
    if (lastName(callee) === "partial") {
      return of(first)
        .flatMap((it) => this.#entries(it))
        .map((it) => ({ ...it, filled: it.filled + rest.length }));
    }
    return of(callee).flatMap((meaning) =>
      meaning.kind === "class"
        ? { kind: "instance", name: meaning.name }
        : this.#entries(meaning).flatMap((it) => this.#returned(it)),
    );
  }

  #returned({ module, scopes, code }: Callable): readonly Meaning[] {
    if (code.kind === "lambda") return this.#meaningsOf(module, scopes, code.body);
    return statementsIn(code.body).flatMap((it) =>
      it.kind === "return" && it.value ? this.#meaningsOf(module, [...scopes, code], it.value) : [],
    );
  }

  #attribute(module: SourceModule, scopes: Scopes, expr: ExprOf<"attribute">): readonly Meaning[] {
    const { classes, names } = this.#symbols;
    const { value, name } = expr;
    const enclosing = scopes.findLast(({ kind }) => kind === "class");
    if (enclosing && value.kind === "call" && lastName(value.callee) === "super")
      return this.#member(
        classes.lineage(`${module.name}:${enclosing.qualname}`).slice(1),
        name,
        name !== "__new__",
      );
    const owners = this.#meaningsOf(module, scopes, value).flatMap((it) =>
      it.kind === "class" || it.kind === "instance" ? it : [],
    );
    const direct = owners.length ? undefined : names.ofExpr(module, scopes, expr);
    if (direct) return this.#defined(direct, false);

    const inherited = owners.flatMap((owner) =>
      this.#member(classes.lineage(owner.name), name, owner.kind === "instance"),
    );
    if (BUILTIN_METHOD.test(name)) return inherited;
    // A subclass may override the method. Where the class is unknown, any may have it.
    const home = inherited.find((it) => it.kind === "function")?.module ?? module;
    const namesakes = this.#loads.methodsNamed(home, name).flatMap((found) => {
      const lineage = classes.lineage(`${found.module.name}:${found.scopes.at(-1)?.qualname}`);
      const fits = owners.length
        ? owners.some((it) => lineage.indexOf(it.name) > 0)
        : found.module.origin === module.origin;
      return fits ? this.#member(lineage, name, true) : [];
    });
    return [...inherited, ...(namesakes.length > MOST_NAMESAKES ? [] : namesakes)];
  }

  #member(lineage: readonly TypeName[], name: string, isBound: boolean): readonly Meaning[] {
    const { classes } = this.#symbols;
    for (const info of lineage.flatMap((ancestor) => classes.info(ancestor) ?? [])) {
      const own = this.#defined(classes.ownMember(info, name), isBound);
      if (own.length) return own;
      const stored = (name.startsWith("__") ? [] : (classes.stores(info).get(name) ?? [])).flatMap(
        ({ method, statement }) =>
          statement.value
            ? this.#meaningsOf(info.module, [...info.scopes, method], statement.value)
            : [],
      );
      if (stored.length) return stored;
    }
    return [];
  }

  #defined(definition: Definition | undefined, isBound: boolean): readonly Meaning[] {
    if (!definition?.site) return [];
    const { module, scopes, binding } = definition.site;
    if (binding.kind === "class") return [{ kind: "class", name: definition.name }];
    if (binding.kind === "variable") {
      const values = binding.statements.flatMap(({ value }) =>
        value ? this.#meaningsOf(module, scopes, value) : [],
      );
      return values.map((it) =>
        it.kind === "function" && isBound && it.scopes.at(-1)?.kind === "class"
          ? { ...it, filled: 1 }
          : it,
      );
    }
    const defs = binding.kind === "function" ? binding.defs : [];
    return defs.flatMap((code) => {
      const decorators = decoratorNames(code);
      if (decorators.some((it) => /^(overload|setter|deleter)$/.test(it))) return [];
      const filled = Number(
        receiverOf(code, scopes) !== undefined && (isBound || decorators.includes("classmethod")),
      );
      const callable: Callable = { kind: "function", module, scopes, code, filled };
      return isAccessor(code) ? this.#returned(callable) : callable;
    });
  }
}

/** The getter, setter or deleter of a property. */
export function isAccessor(def: FunctionDef): boolean {
  return decoratorNames(def).some((name) => /property$|^(setter|deleter)$/.test(name));
}

/** Whether a method's receiver is its class. */
export function takesClass(def: FunctionDef): boolean {
  return decoratorNames(def).includes("classmethod") || /^__(new|init_subclass)__$/.test(def.name);
}
