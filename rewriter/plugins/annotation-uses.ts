/**
 * Finds what the program does with a function's annotations: who decorates it, and whom it is
 * passed to, by name or through the project's own helpers. A function that travels through a
 * container is not followed; a reader of such functions makes its whole module careful instead.
 */
import { lineageOf } from "../python/imports/module-names.ts";
import type { SourceModule } from "../python/source/module.ts";
import type { ClassDef, Expr, FunctionDef } from "../python/source/syntax.ts";
import { functionsOf } from "../python/source/walk.ts";
import { decoratorNames, statementsIn } from "../python/symbols/instance-attributes.ts";
import type { Scopes, Site } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import type { Chain } from "./chain.ts";
import { type FullNames, UNKNOWN_OWNER } from "./full-names.ts";
import type { AnnotationUse, CallContext, UseContext } from "./interface.ts";
import { type Located, lastName, type ReferenceIndex } from "./references.ts";

type Def = FunctionDef | ClassDef;

const STRENGTH = ["none", "reads", "acts", "forbids"];
const READS: AnnotationUse = { effect: "reads" };
const MAY_READ = /get_type_hints|get_annotations|__annotations__/;

export function strongest(uses: readonly (AnnotationUse | undefined)[]): AnnotationUse | undefined {
  const strength = (use?: AnnotationUse) => STRENGTH.indexOf(use?.effect ?? "none");
  return uses.reduce((best, use) => (strength(use) > strength(best) ? use : best), undefined);
}

export class AnnotationUses {
  readonly #symbols: Symbols;
  readonly #chain: Chain;
  readonly #fullNames: FullNames;
  readonly #references: ReferenceIndex;
  readonly #context: CallContext;
  readonly #own = new Map<Def, AnnotationUse | undefined>();
  readonly #helpers = new Map<Def, AnnotationUse | undefined>();
  readonly #modules = new Map<SourceModule, AnnotationUse | undefined>();
  readonly #packages = new Map<string, AnnotationUse | undefined>();

  constructor(
    symbols: Symbols,
    chain: Chain,
    fullNames: FullNames,
    references: ReferenceIndex,
    context: CallContext,
  ) {
    this.#symbols = symbols;
    this.#chain = chain;
    this.#fullNames = fullNames;
    this.#references = references;
    this.#context = context;
  }

  ofFunction(module: SourceModule, scopes: Scopes, def: FunctionDef): AnnotationUse | undefined {
    const outer = scopes.map((scope, depth) =>
      this.ofDefinition(module, scopes.slice(0, depth), scope),
    );
    const owner = scopes.at(-1);
    const isConstructor = owner?.kind === "class" && /^__(init|new)__$/.test(def.name);
    const isMadeByOwner = owner?.kind === "class" ? def.name === "__call__" : returns(owner, def);
    return strongest([
      this.ofDefinition(module, scopes, def),
      ...outer.filter((use) => use?.deep),
      isConstructor ? outer.at(-1) : undefined,
      owner && isMadeByOwner
        ? this.#passed(module, scopes.slice(0, -1), owner.name, true)
        : undefined,
      this.#ofModule(module),
    ]);
  }

  ofDefinition(module: SourceModule, scopes: Scopes, def: Def): AnnotationUse | undefined {
    return memoized(this.#own, def, () => {
      const binding = this.#symbols.names.inScope(module, scopes, def.name)?.site?.binding;
      const namesakes = binding?.kind === "function" ? binding.defs : [];
      // The implementation of overloads is left alone with them.
      const overloads = namesakes.filter((other) => decoratorNames(other).includes("overload"));
      const decorators = [def, ...overloads].flatMap((each) => each.decorators);
      return strongest([
        ...decorators.map((expr) => this.#ofCallee({ module, scopes, expr }, "decorator")),
        // Every class has its own, and no one passes them by name.
        /^__\w+__$/.test(def.name) ? undefined : this.#passed(module, scopes, def.name, false),
      ]);
    });
  }

  /** What those do who are given this name, or with `isCalled` the result of calling it. */
  #passed(
    module: SourceModule,
    scopes: Scopes,
    name: string,
    isCalled: boolean,
    followed = new Set<string>(),
  ): AnnotationUse | undefined {
    const owner = scopes.at(-1);
    const fullName = [module.name, owner?.qualname, name].filter(Boolean).join(".");
    if (followed.has(fullName)) return undefined;
    followed.add(fullName);
    const uses = this.#references.of(name, module, isCalled).map((reference) => {
      if (owner?.kind === "function" && !reference.scopes.includes(owner)) return undefined;
      const names = this.#fullNames.ofExpr(reference.module, reference.scopes, reference.expr);
      const mayBe = owner?.kind === "class" && names.includes(`${UNKNOWN_OWNER}.${name}`);
      if (!mayBe && !names.includes(fullName)) return undefined;
      return "callee" in reference.to
        ? this.#ofCallee({ ...reference, expr: reference.to.callee }, "argument")
        : this.#passed(reference.module, reference.scopes, reference.to.name, false, followed);
    });
    return strongest(uses);
  }

  #ofCallee({ module, scopes, expr }: Located, how: UseContext["how"]): AnnotationUse | undefined {
    const names = this.#fullNames.ofExpr(module, scopes, expr);
    const answer = this.#chain.ask("annotationHook", names, () => ({ ...this.#context, how }));
    if (answer) return answer;
    const sites = new Set(names.map((name) => this.#fullNames.definitionOf(name)?.site));
    return strongest([...sites].map((site) => site && this.#ofHelper(site)));
  }

  /** What a function or class that no plugin knows does with the functions that it is given. */
  #ofHelper({ module, scopes, binding }: Site): AnnotationUse | undefined {
    const def =
      binding.kind === "class" ? binding.def : binding.kind === "function" && binding.defs.at(-1);
    if (!def || module.isStub) return undefined;
    return memoized(this.#helpers, def, () => {
      const text = module.text.slice(def.start, def.end);
      if (module.origin !== "project") return MAY_READ.test(text) ? READS : undefined;
      const passedOn = this.#references
        .callsIn(module)
        .filter((call) => call.scopes[scopes.length] === def)
        .filter((call) => call.expr.arguments.some(({ value }) => isParameter(call.scopes, value)))
        .map((call) => this.#ofCallee({ ...call, expr: call.expr.callee }, "argument"));
      // `wraps` hands the annotations to the wrapper, and so to the wrapper's decorators.
      const wrappers = functionsOf(module)
        .filter(
          (inner) => inner.scopes.includes(def) && decoratorNames(inner.def).includes("wraps"),
        )
        .map((inner) => this.ofDefinition(module, inner.scopes, inner.def));
      return strongest([...passedOn, ...wrappers, readsDirectly(text) ? READS : undefined]);
    });
  }

  #ofModule(module: SourceModule): AnnotationUse | undefined {
    return memoized(this.#modules, module, () => {
      const readers = (MAY_READ.test(module.text) ? this.#references.callsIn(module) : []).filter(
        ({ scopes, expr }) => {
          const subject = expr.arguments[0]?.value;
          if (!subject || !MAY_READ.test(lastName(expr.callee) ?? "")) return false;
          const kind = this.#symbols.names.ofExpr(module, scopes, subject)?.site?.binding.kind;
          return kind !== "function" && kind !== "class" && !isParameter(scopes, subject);
        },
      );
      return strongest([
        readers.length ? READS : undefined,
        ...lineageOf(module.name).map((name) => this.#ofPackage(name)),
      ]);
    });
  }

  /** An import hook that names the package, or that its `__init__` installs without a name. */
  #ofPackage(name: string): AnnotationUse | undefined {
    return memoized(this.#packages, name, () => {
      const own = this.#symbols.module(name);
      const others = this.#references.modulesWith(`"${name.split(".")[0]}`);
      const calls = [...new Set([...(own?.isPackage ? [own] : []), ...others])]
        .flatMap((module) => this.#references.callsIn(module))
        .filter(({ module, scopes, expr }) => {
          const subject = expr.arguments.find((argument) => !argument.name)?.value;
          if (!subject || lastName(subject) === "__name__") return module === own && !scopes.length;
          const items = "items" in subject ? subject.items : [subject];
          return items.some((item) => item.kind === "constant" && item.value === name);
        });
      return strongest(
        calls.map(({ module, scopes, expr }) =>
          this.#chain.ask(
            "packageHook",
            this.#fullNames.ofExpr(module, scopes, expr.callee),
            () => this.#context,
          ),
        ),
      );
    });
  }
}

/** With no call that a plugin could know. Nodes of `ast` have an `.annotation` too. */
function readsDirectly(code: string): boolean {
  if (/\.__annotations__\b|getattr\([^,]+,\s*["']__annotations__/.test(code)) return true;
  return /\.(return_)?annotation\b/.test(code) && /\b(signature|parameters)\b/.test(code);
}

/** Whether this is a parameter of an enclosing function, other than a receiver. */
function isParameter(scopes: Scopes, expr: Expr): boolean {
  if (expr.kind !== "name" || expr.id === "self") return false;
  return scopes.some(
    (scope) => scope.kind === "function" && scope.parameters.some(({ name }) => name === expr.id),
  );
}

function returns(owner: FunctionDef | undefined, inner: FunctionDef): boolean {
  return statementsIn(owner?.body ?? []).some(
    (statement) =>
      statement.kind === "return" && statement.value && lastName(statement.value) === inner.name,
  );
}

/** While it is being worked out, the answer is nothing: helpers may call each other. */
function memoized<Key, Value>(
  table: Map<Key, Value | undefined>,
  key: Key,
  work: () => Value | undefined,
): Value | undefined {
  if (!table.has(key)) {
    table.set(key, undefined);
    try {
      table.set(key, work());
    } catch (error) {
      table.delete(key);
      throw error;
    }
  }
  return table.get(key);
}
