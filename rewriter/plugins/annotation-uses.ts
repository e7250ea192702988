/** What the program does with annotations: what its source shows, and what was recorded. */

import type {
  AnnotationRead,
  CodePlace,
  Observations,
  ReaderFrame,
} from "../../collector/observations.ts";
import type { ImportIndex } from "../python/imports/index.ts";
import { lineageOf, topPackage } from "../python/imports/module-names.ts";
import { cached, memoize } from "../python/memoize.ts";
import type { SourceModule } from "../python/source/module.ts";
import {
  argumentsOf,
  callOf,
  lastName,
  type Occurrence,
  occurrencesOf,
} from "../python/source/occurrences.ts";
import type { ClassDef, Expr, FunctionDef } from "../python/source/syntax.ts";
import { createSymbols } from "../python/symbols/index.ts";
import { statementsIn } from "../python/symbols/instance-attributes.ts";
import type { Scopes } from "../python/symbols/names.ts";
import type { Symbols } from "../python/symbols/symbols.ts";
import type { Chain } from "./chain.ts";
import { compilersIn } from "./compiled-modules.ts";
import { FullNames } from "./full-names.ts";
import type { CallContext } from "./interface.ts";
import { CalleeResolver } from "./readers/callees.ts";
import { apiNamed } from "./readers/introspection.ts";
import { Loads } from "./readers/loads.ts";
import { RecordedReads } from "./readers/recorded-reads.ts";
import { Sources } from "./readers/sources.ts";
import { StaticReads } from "./readers/static-reads.ts";
import { strongest, Tracer } from "./readers/tracer.ts";
import type { Use } from "./readers/tracked.ts";

export interface UseOptions {
  readonly symbols: Symbols;
  readonly fullNames: FullNames;
  readonly chain: Chain;
  readonly context: CallContext;
  readonly root: string;
  readonly imports: ImportIndex;
  readonly hasPlugins: boolean;
  readonly observations: Partial<Pick<Observations, "annotationReadsIn" | "snapshot">>;
  /** Today's function for code that was recorded. */
  defAt(module: SourceModule, place: CodePlace): FunctionDef | undefined;
}

/** Stubs do not show what a library does, so names are followed into its source. */
function createTracer(options: UseOptions): Tracer {
  const { chain, context } = options;
  const usual = options.symbols.names;
  const loader = { ...usual.loader, find: usual.loader.findSource ?? usual.loader.find };
  const symbols = createSymbols(loader, usual.version);
  const fullNames = new FullNames(symbols);
  const sources = new Sources(loader, options);
  const loads = new Loads(symbols, fullNames, sources);
  return new Tracer({
    symbols,
    sources,
    loads,
    callees: new CalleeResolver(symbols, fullNames, loads),
    namesOf: ({ module, scopes, expr }) =>
      (module.origin === "project" ? options.fullNames : fullNames).ofExpr(module, scopes, expr),
    spellingsOf: ({ module, qualifiedName }) =>
      fullNames.ofName(`${module}:${qualifiedName.split(".<locals>", 1)[0]}`),
    ask: (names, how) => chain.ask("annotationHook", names, () => ({ ...context, how })),
  });
}

export class AnnotationUses {
  readonly #options: UseOptions;
  readonly #sources: Sources;
  readonly #static: StaticReads;
  readonly #recorded: RecordedReads;
  readonly #functions = new WeakMap<FunctionDef, Use | undefined>();
  readonly #namingPackage = new Map<string, readonly SourceModule[]>();
  readonly #packages = new Map<string, Use | undefined>();
  readonly #compilerOf: (module: SourceModule) => Use | undefined;

  constructor(options: UseOptions) {
    const tracer = createTracer(options);
    const { symbols, sources } = tracer.context;
    const open = ({ module, path, digest }: ReaderFrame) =>
      digest ? sources.skim(path) : symbols.module(module);
    this.#options = options;
    this.#sources = sources;
    this.#static = new StaticReads(tracer);
    this.#recorded = new RecordedReads(
      tracer,
      (digest) => options.observations.snapshot?.(digest),
      open,
    );
    this.#compilerOf = compilersIn(options.root, options.imports);
  }

  /** `scopes` are those around the function. */
  ofFunction(module: SourceModule, scopes: Scopes, def: FunctionDef): Use | undefined {
    return cached(this.#functions, def, () => {
      const outer = scopes.map((scope, depth) =>
        scope.kind === "class"
          ? this.#static.ofClassItself(module, scopes.slice(0, depth), scope)
          : this.ofFunction(module, scopes.slice(0, depth), scope),
      );
      const isConstructor = scopes.at(-1)?.kind === "class" && /^__(init|new)__$/.test(def.name);
      const own = this.#static.ofFunction(module, scopes, def);
      const reads = this.#readsIn(module).filter(({ subject, api, readers }) => {
        // A plugin has the last word on a library that it knows.
        if (own?.effect === "none" && readers[0]?.origin === "library") return false;
        if (subject.kind === "function") {
          const found = this.#options.defAt(module, subject.code);
          if (found === def || (!found && subject.code.name === def.name)) return true;
          if (!found || !scopes.includes(found)) return false;
        } else if (subject.kind === "class" && !scopes.some((it) => isClass(it, subject.class)))
          return false;
        return apiNamed(api)?.ofClass === "text";
      });
      return strongest([
        own,
        ...outer.filter((use) => use?.deep),
        isConstructor ? outer.at(-1) : undefined,
        this.#ofModule(module),
        this.#static.ofMember(module, scopes, def),
        ...reads.map((read) => this.#recorded.useOf(read)),
      ]);
    });
  }

  /** Of the variables in a class's body, or with no `def` at the module's top. */
  ofVariables(module: SourceModule, scopes: Scopes, def?: ClassDef): Use | undefined {
    const reads = this.#readsIn(module).filter(({ subject }) =>
      def ? subject.kind === "class" && isClass(def, subject.class) : subject.kind === "module",
    );
    return strongest([
      def && this.#static.ofClassItself(module, scopes, def),
      this.#compilerOf(module),
      this.#static.ofVariables(module, scopes, def),
      ...reads.map((read) => this.#recorded.useOf(read)),
    ]);
  }

  readonly #readsIn = memoize(
    ({ path }: SourceModule): readonly AnnotationRead[] =>
      this.#options.observations.annotationReadsIn?.(path) ?? [],
  );

  #ofModule(module: SourceModule): Use | undefined {
    const hooks = lineageOf(module.name).map((name) =>
      cached(this.#packages, name, () => this.#ofPackage(name, module)),
    );
    return strongest([
      this.#compilerOf(module),
      ...hooks,
      this.#evaluatesUnseen(module) ? { effect: "reads" } : undefined,
    ]);
  }

  /** Whether it gives `get_type_hints` something that may be any of its functions. */
  readonly #evaluatesUnseen = memoize((module: SourceModule) =>
    occurrencesOf(module, "get_type_hints").some((at) => {
      const [subject] = argumentsOf(callOf(at) ?? at);
      const kind =
        subject &&
        this.#options.symbols.names.ofExpr(module, at.scopes, subject)?.site?.binding.kind;
      const isParameter = at.scopes.some(
        (it) =>
          it.kind === "function" &&
          it.parameters.some(({ name }) => subject?.kind === "name" && name === subject.id),
      );
      return subject !== undefined && !isParameter && kind !== "function" && kind !== "class";
    }),
  );

  /** An import hook that names the package, or that its `__init__` installs without a name. */
  #ofPackage(name: string, member: SourceModule): Use | undefined {
    const { symbols, chain, fullNames, context } = this.#options;
    const ask = (module: SourceModule, scopes: Scopes, call: Expr | undefined) =>
      call?.kind === "call"
        ? chain.ask("packageHook", fullNames.ofExpr(module, scopes, call.callee), () => context)
        : undefined;
    const isQuoted = (text: string, offset: number) => /["']/.test(text.charAt(offset - 1));
    const top = topPackage(name);
    const users = cached(this.#namingPackage, top, () => this.#sources.with(top, member, isQuoted));
    const named = users.flatMap((user) =>
      user.text.includes(`${name}"`) || user.text.includes(`${name}'`)
        ? occurrencesOf(user, name).filter(({ expr }) => expr.kind === "constant")
        : [],
    );
    const callAround = ({ parent }: Occurrence) =>
      (parent && "items" in parent.expr ? parent.parent : parent)?.expr;
    const own = symbols.module(name);
    const calls = statementsIn(own?.isPackage ? own.body : []).flatMap(
      (it) => ("value" in it && it.value) || [],
    );
    const isUnnamed = (call: Expr) =>
      call.kind === "call" &&
      call.arguments.every((it) => it.name || lastName(it.value) === "__name__");
    return strongest([
      ...named.map((at) => ask(at.module, at.scopes, callAround(at))),
      ...calls.filter(isUnnamed).map((call) => own && ask(own, [], call)),
    ]);
  }
}

function isClass(def: Scopes[number], id: string): boolean {
  return def.kind === "class" && id.replaceAll(".<locals>", "").endsWith(`:${def.qualname}`);
}
