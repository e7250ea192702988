/**
 * What a name or an attribute may stand for. Where the class of a receiver cannot be told, every
 * member of that name in the annotated modules is a guess.
 */
import { firstCandidate } from "../../infer/lazy-candidates.ts";
import { receiverOf } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type {
  ClassDef,
  Expr,
  ExprOf,
  FunctionDef,
  Parameter,
  Stmt,
} from "../../python/source/syntax.ts";
import type { ClassInfo } from "../../python/symbols/classes.ts";
import { decoratorNames, statementsIn } from "../../python/symbols/instance-attributes.ts";
import type { Definition } from "../../python/symbols/names.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { nominal } from "../../types/subtyping.ts";
import type { Term, TypeName } from "../../types/term.ts";
import { alternatives } from "../../types/transform.ts";
import type { Selection } from "../selection.ts";
import type { Site } from "./place.ts";
import { type Store, storesIn } from "./stores.ts";

export type Referent = { readonly site: Site; readonly isGuess?: boolean } & (
  | { readonly kind: "function"; readonly def: FunctionDef }
  | { readonly kind: "class"; readonly name: TypeName }
  /** Its site is the body of its function. */
  | { readonly kind: "parameter"; readonly parameter: Parameter }
  | { readonly kind: "store"; readonly store: Store }
);

export type FunctionReferent = Referent & { readonly kind: "function" };

const DEEPEST = 6;

export function isProperty(def: FunctionDef): boolean {
  return decoratorNames(def).some((name) => /property$/i.test(name));
}

function classesIn(body: readonly Stmt[]): ClassDef[] {
  return statementsIn(body).flatMap((statement) => {
    if (statement.kind === "class") return [statement, ...classesIn(statement.body)];
    return statement.kind === "function" ? classesIn(statement.body) : [];
  });
}

export class Referents {
  /** Those of the annotated modules. */
  readonly classes: readonly ClassInfo[];
  readonly #symbols: Symbols;
  readonly #selection: Selection;
  readonly #guesses = new Map<string, Referent[]>();

  constructor(symbols: Symbols, selection: Selection) {
    this.#symbols = symbols;
    this.#selection = selection;
    this.classes = selection.plans.flatMap(({ module }) =>
      classesIn(module.body).flatMap((def) => symbols.classes.info(nameOf(module, def)) ?? []),
    );
  }

  of(site: Site, expr: Expr, depth = 0): Referent[] {
    if (expr.kind === "name") return this.#named(site, expr.id);
    if (expr.kind !== "attribute") return [];
    const owner = this.#symbols.names.ofExpr(site.module, site.scopes, expr.value);
    if (owner?.name.endsWith(":"))
      return this.#defined(this.#symbols.names.member(owner, expr.name));
    return this.membersOf(site, expr.value, expr.name, depth);
  }

  membersOf(site: Site, receiver: Expr, name: string, depth = 0): Referent[] {
    const classes = this.#classesOf(site, receiver, depth + 1);
    if (classes.length) return classes.flatMap((each) => this.member(each, name));
    let guesses = this.#guesses.get(name);
    if (!guesses) {
      const members = this.classes.flatMap((info) => this.ownMember(info, name));
      guesses = members.map((referent) => ({ ...referent, isGuess: true }));
      this.#guesses.set(name, guesses);
    }
    return guesses;
  }

  /** The nearest method of that name, or the stores of that attribute in the class and its bases. */
  member(className: TypeName, name: string): Referent[] {
    const { classes } = this.#symbols;
    const found: Referent[] = [];
    for (const ancestor of classes.lineage(className)) {
      const info = classes.info(ancestor);
      if (info?.module.origin === "project") found.push(...this.ownMember(info, name));
      if (found.some(({ kind }) => kind === "function")) break;
    }
    return found;
  }

  ownMember(info: ClassInfo, name: string): Referent[] {
    const { classes } = this.#symbols;
    const stores = (classes.stores(info).get(name) ?? []).map(({ method, statement }): Referent => {
      const isWhole = statement.targets.every(({ kind }) => kind !== "tuple");
      const site = { module: info.module, scopes: [...info.scopes, method] };
      return { kind: "store", site, store: { statement, value: statement.value, isWhole } };
    });
    return [...this.#defined(classes.ownMember(info, name)), ...stores];
  }

  /** The functions that a call runs: for a class, its constructors. */
  calledBy(site: Site, { callee }: ExprOf<"call">, depth = 0): FunctionReferent[] {
    return this.of(site, callee, depth).flatMap((referent) => {
      if (referent.kind === "function") return [referent];
      const isCls = referent.kind === "parameter" && this.#isReceiver(referent);
      const names = referent.kind === "class" || isCls ? this.#classesFor(referent, depth) : [];
      return names
        .flatMap((name) => [...this.member(name, "__init__"), ...this.member(name, "__new__")])
        .filter((method) => method.kind === "function");
    });
  }

  /** The parameter of that name in the method which this one overrides. `site` is around `def`. */
  inherited(site: Site, def: FunctionDef, parameter: Parameter): Parameter | undefined {
    const owner = site.scopes.at(-1)?.kind === "class" && this.ownerAt(site);
    const bases = owner ? this.#symbols.classes.lineage(owner).slice(1) : [];
    const parent = bases.flatMap((base) => this.member(base, def.name))[0];
    if (parent?.kind !== "function") return undefined;
    return parent.def.parameters.find(({ name }) => name === parameter.name);
  }

  /** The class whose body or method holds the site. */
  ownerAt({ module, scopes }: Site): TypeName | undefined {
    const owner = scopes.findLast((scope) => scope.kind === "class");
    return owner && nameOf(module, owner);
  }

  #named({ module, scopes }: Site, name: string): Referent[] {
    for (let depth = scopes.length; depth > 0; depth--) {
      const scope = scopes[depth - 1];
      if (scope?.kind !== "function") continue;
      const site = { module, scopes: scopes.slice(0, depth) };
      const parameter = scope.parameters.find((each) => each.name === name);
      const found: Referent[] = parameter ? [{ kind: "parameter", site, parameter }] : [];
      for (const store of storesIn(scope.body).get(name) ?? [])
        found.push({ kind: "store", site, store });
      if (found.length) return found;
    }
    return this.#defined(this.#symbols.names.lookup(module, scopes, name));
  }

  #defined(definition: Definition | undefined): Referent[] {
    if (!definition?.site) return [];
    const { binding, ...site } = definition.site;
    if (binding.kind === "class") return [{ kind: "class", site, name: definition.name }];
    if (site.module.origin !== "project") return [];
    if (binding.kind === "function")
      return binding.defs.map((def) => ({ kind: "function", site, def }));
    if (binding.kind !== "variable") return [];
    const name = definition.name.split(/[:.]/).at(-1) ?? "";
    const stores = storesIn((site.scopes.at(-1) ?? site.module).body).get(name) ?? [];
    return stores.map((store) => ({ kind: "store", site, store }));
  }

  /** The classes that an expression is, or is an instance of. Empty where that cannot be told. */
  #classesOf(site: Site, expr: Expr, depth: number): TypeName[] {
    if (depth > DEEPEST) return [];
    if (expr.kind === "constant") return expr.type === "None" ? [] : ["builtins:str"];
    if (expr.kind === "list" || expr.kind === "dict" || expr.kind === "set")
      return [`builtins:${expr.kind}`];
    if (expr.kind === "await") return this.#classesOf(site, expr.value, depth + 1);
    const isCall = expr.kind === "call";
    if (isCall && expr.callee.kind === "name" && expr.callee.id === "super") {
      const owner = this.ownerAt(site);
      return (owner ? (this.#symbols.classes.info(owner)?.bases ?? []) : []).map(
        ({ name }) => name,
      );
    }
    const found = this.of(site, isCall ? expr.callee : expr, depth)
      .filter(({ isGuess }) => !isGuess)
      .flatMap((referent) => {
        if (referent.kind === "function")
          return isCall === isProperty(referent.def) ? [] : this.#classesFor(referent, depth);
        return isCall && referent.kind === "store" ? [] : this.#classesFor(referent, depth);
      });
    return [...new Set(found)];
  }

  #isReceiver({ site: { scopes }, parameter }: Referent & { kind: "parameter" }): boolean {
    const def = scopes.at(-1);
    return def?.kind === "function" && receiverOf(def, scopes.slice(0, -1)) === parameter;
  }

  #classesFor(referent: Referent, depth: number): TypeName[] {
    const { site } = referent;
    const stated = (annotation: { expr: Expr } | undefined) =>
      annotation && this.#symbols.typeOf(site.module, annotation.expr, site.scopes);
    const proposed = (anchor: Parameter | FunctionDef) => {
      const state = this.#selection.at(anchor);
      return state && (state.chosen ?? firstCandidate(state.proposal))?.type;
    };
    switch (referent.kind) {
      case "class":
        return [referent.name];
      case "function":
        return classNames(proposed(referent.def) ?? stated(referent.def.returns));
      case "parameter": {
        const owner = this.#isReceiver(referent) ? this.ownerAt(site) : undefined;
        const { parameter } = referent;
        if (parameter.kind.endsWith("star")) return ["builtins:tuple"];
        return owner ? [owner] : classNames(proposed(parameter) ?? stated(parameter.annotation));
      }
      default: {
        const { statement, value, isWhole } = referent.store;
        if (statement.kind === "assign" && statement.annotation)
          return classNames(stated(statement.annotation));
        return value && isWhole ? this.#classesOf(site, value, depth + 1) : [];
      }
    }
  }
}

function nameOf(module: SourceModule, def: ClassDef): TypeName {
  return `${module.name}:${def.qualname}`;
}

function classNames(type: Term | undefined): TypeName[] {
  return (type ? alternatives(type) : []).flatMap((member) =>
    member.kind === "none"
      ? []
      : (nominal(member.kind === "class" ? member.of : member)?.name ?? []),
  );
}
