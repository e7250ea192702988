/** Where a trace starts: at each way in which code can get hold of a function, class or module. */

import { lineageOf } from "../../python/imports/module-names.ts";
import { cached, memoize } from "../../python/memoize.ts";
import { receiverOf } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import {
  argumentsOf,
  callOf,
  lastName,
  type Occurrence,
  occurrencesOf,
  offsetsOf,
  type Position,
  stringOf,
} from "../../python/source/occurrences.ts";
import type { ClassDef, FunctionDef } from "../../python/source/syntax.ts";
import type { ClassInfo } from "../../python/symbols/classes.ts";
import { decoratorNames, statementsIn } from "../../python/symbols/instance-attributes.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { passOn } from "./call-steps.ts";
import { isAccessor, takesClass } from "./callees.ts";
import { anyMember, introspects } from "./introspection.ts";
import { Wanted } from "./loads.ts";
import { newFrame, type Search } from "./search.ts";
import { toDefinition } from "./stores.ts";
import { strongest, type Trace, type Tracer } from "./tracer.ts";
import { ITSELF, tracked, type Use, VARIABLES, wrapped } from "./tracked.ts";

const FUNCTION = tracked("function");
const CLASS = tracked("class");
const MODULE = tracked("module");

export class StaticReads {
  readonly #tracer: Tracer;
  readonly #classes = new WeakMap<ClassDef, Trace>();
  readonly #receivers = new WeakMap<ClassDef, Trace>();
  readonly #metaclasses = new WeakMap<ClassDef, Trace>();
  readonly #accesses = new WeakMap<Trace, Map<string, Use | undefined>>();

  constructor(tracer: Tracer) {
    this.#tracer = tracer;
  }

  /** What is done with the function itself. `scopes` are those around it. */
  ofFunction(module: SourceModule, scopes: Scopes, def: FunctionDef): Use | undefined {
    const binding = this.#tracer.context.symbols.names.inScope(module, scopes, def.name)?.site
      ?.binding;
    // The implementation of overloads is left alone with them.
    const overloads = (binding?.kind === "function" ? binding.defs : []).filter((it) =>
      decoratorNames(it).includes("overload"),
    );
    const trace = this.#tracer.trace((search) => {
      for (const each of [def, ...overloads])
        passOn(search, positionOf(module, scopes, each), each, FUNCTION, newFrame());
      if (!isAccessor(def) && this.#isWorthTracing(module))
        toDefinition(search, { module, scopes }, def, FUNCTION, newFrame());
    });
    return trace.of(ITSELF);
  }

  /** What is done with the function by code that has its class or module. */
  ofMember(module: SourceModule, scopes: Scopes, def: FunctionDef): Use | undefined {
    const owner = scopes.at(-1);
    if (owner?.kind === "function") return undefined;
    const traces = owner
      ? this.#ofClass(module, scopes.slice(0, -1), owner)
      : this.#ofExporters(module, def.name);
    return strongest(
      traces.flatMap((trace) => [
        trace.ofFunction(def.name),
        isAccessor(def) ? undefined : this.#ofAccesses(trace, def.name),
      ]),
    );
  }

  /** What a plugin says of those who are given the class. */
  ofClassItself(module: SourceModule, scopes: Scopes, def: ClassDef): Use | undefined {
    return this.#ofClass(module, scopes, def)[0]?.of(ITSELF);
  }

  /** Of a class's variables, or with no `def` of the module's. */
  ofVariables(module: SourceModule, scopes: Scopes, def?: ClassDef): Use | undefined {
    const traces = def ? this.#ofClass(module, scopes, def) : [this.#ofModule(module)];
    return strongest(traces.map((trace) => trace.of(VARIABLES)));
  }

  #isWorthTracing(module: SourceModule): boolean {
    const { sources } = this.#tracer.context;
    return sources.mayHaveReaders() || sources.moduleMayRead(module);
  }

  #ofAccesses(trace: Trace, name: string): Use | undefined {
    const accesses = trace.accessesOf(name);
    if (!accesses.length) return undefined;
    return cached(
      cached(this.#accesses, trace, () => new Map()),
      name,
      () => this.#tracer.trace((search) => search.flowAll(accesses, FUNCTION)).of(ITSELF),
    );
  }

  #ofClass(module: SourceModule, scopes: Scopes, def: ClassDef): Trace[] {
    const { symbols } = this.#tracer.context;
    const name = `${module.name}:${def.qualname}`;
    const own = cached(this.#classes, def, () =>
      this.#tracer.trace((search) => {
        const isCallable = this.#lineage(name).some((info) =>
          symbols.classes.ownMember(info, "__call__"),
        );
        const value = { ...CLASS, isCallable };
        passOn(search, positionOf(module, scopes, def), def, value, newFrame());
        if (this.#isWorthTracing(module))
          toDefinition(search, { module, scopes }, def, value, newFrame());
      }),
    );
    if (!this.#isWorthTracing(module)) return [own];
    const lineage = this.#lineage(name);
    const metaclasses = lineage.flatMap((info) => {
      const keyword = info.def.arguments.find(({ name }) => name === "metaclass");
      const name = keyword && symbols.resolveExpr(info.module, keyword.value);
      return name ? this.#lineage(name) : [];
    });
    return [
      own,
      ...lineage.map((info) =>
        cached(this.#receivers, info.def, () =>
          this.#tracer.trace((search) => this.#fromBase(search, info)),
        ),
      ),
      ...metaclasses.map((info) =>
        cached(this.#metaclasses, info.def, () =>
          this.#tracer.trace((search) => this.#fromMetaclass(search, info)),
        ),
      ),
    ];
  }

  #lineage(name: string): (ClassInfo & { def: ClassDef })[] {
    const { symbols, sources } = this.#tracer.context;
    return symbols.classes.lineage(name).flatMap((ancestor) => {
      const info = symbols.classes.info(ancestor);
      if (!info?.def || info.module.isStub) return [];
      return info.module.origin === "project" || sources.libraryMayRead(info.module.name)
        ? { ...info, def: info.def }
        : [];
    });
  }

  /** The receivers of a class's methods, and its `__subclasses__()`, may be of any subclass. */
  #fromBase(search: Search, { module, scopes, def, name }: ClassInfo & { def: ClassDef }): void {
    const { loads } = search.context;
    for (const method of methodsOf(def)) {
      const text = module.text.slice(method.header.start, method.end);
      const receiver = loads.inside(module, method, receiverOf(method, scopes)?.name ?? "self");
      const reflects = introspects(text) || /^__(init|new|init_subclass)__$/.test(method.name);
      // The project's own `self.name` is found from the function's side.
      const wanted = receiver.filter(
        ({ parent }) =>
          reflects || (module.origin === "library" && parent?.expr.kind === "attribute"),
      );
      search.flowAll(wanted, takesClass(method) ? CLASS : tracked("instance"));
    }
    const listings = loads.ofAttribute(module, "__subclasses__", name, Wanted.all);
    search.flowAll(
      listings.flatMap((at) => callOf(at) ?? []),
      wrapped(CLASS, "item"),
    );
  }

  #fromMetaclass(search: Search, { module, def }: ClassInfo & { def: ClassDef }): void {
    const { loads } = search.context;
    for (const method of methodsOf(def)) {
      const [receiver, , , namespace] = method.parameters.map(({ name }) =>
        loads.inside(module, method, name),
      );
      if (/^__(new|init)__$/.test(method.name))
        search.flowAll(namespace ?? [], wrapped(anyMember(CLASS), "value"));
      const made = occurrencesOf(
        module,
        "__new__",
        offsetsOf(module.text, "__new__", method),
      ).flatMap((at) => callOf(at) ?? []);
      search.flowAll(takesClass(method) ? made : (receiver ?? []), CLASS);
    }
  }

  /** The module, and the packages above it that offer the function under its name. */
  #ofExporters(module: SourceModule, name: string): Trace[] {
    const { symbols } = this.#tracer.context;
    if (!this.#isWorthTracing(module)) return [];
    const packages = lineageOf(module.name)
      .slice(0, -1)
      .flatMap((it) => symbols.module(it) ?? []);
    const exporters = packages.filter(
      (it) => symbols.resolve(it, name) === `${module.name}:${name}`,
    );
    return [module, ...exporters].map((it) => this.#ofModule(it));
  }

  readonly #ofModule = memoize((module: SourceModule) =>
    this.#tracer.trace((search) => {
      const { loads, sources } = search.context;
      search.flowAll(loads.ofGlobal(module, undefined, Wanted.whole), MODULE);
      const last = module.name.slice(module.name.lastIndexOf(".") + 1);
      const isQuoted = (text: string, offset: number) =>
        /["']/.test(text.charAt(offset + last.length));
      const named = [
        ...occurrencesOf(module, "__name__").filter(({ expr }) => expr.kind === "name"),
        ...sources
          .with(last, module, isQuoted)
          .flatMap((user) => occurrencesOf(user, module.name).filter(({ expr }) => stringOf(expr))),
      ];
      search.flowAll(
        named.flatMap(({ parent }) => (parent && loadsModule(parent) ? parent : [])),
        MODULE,
      );

      const namespaces = ["globals", "vars", "locals"].flatMap((word) =>
        occurrencesOf(module, word).filter(({ scopes }) => word === "globals" || !scopes.length),
      );
      const calls = namespaces
        .flatMap((at) => callOf(at) ?? [])
        .filter((call) => !argumentsOf(call).length);
      search.flowAll(calls, wrapped(anyMember(MODULE), "value"));
      const own = occurrencesOf(module, "__annotations__").filter(
        ({ expr }) => expr.kind === "name",
      );
      if (own.length) search.note(VARIABLES, { effect: "acts" });
    }),
  );
}

/** `sys.modules[name]` or `import_module(name)` */
function loadsModule({ expr }: Occurrence): boolean {
  if (expr.kind === "subscript") return lastName(expr.value) === "modules";
  return expr.kind === "call" && /^(import_module|__import__)$/.test(lastName(expr.callee) ?? "");
}

function methodsOf(def: ClassDef): FunctionDef[] {
  return statementsIn(def.body).filter((it) => it.kind === "function");
}

function positionOf(
  module: SourceModule,
  scopes: Scopes,
  statement: FunctionDef | ClassDef,
): Position {
  return { module, scopes, statement, blocks: [] };
}
