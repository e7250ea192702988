/** Where the value of a variable, an attribute or a definition is used. */

import { topPackage } from "../../python/imports/module-names.ts";
import { cached } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import {
  argumentsOf,
  callOf,
  codeOf,
  covers,
  isTarget,
  lastName,
  type Occurrence,
  occurrencesOf,
  offsetsOf,
  type Position,
  positionAt,
} from "../../python/source/occurrences.ts";
import type { ClassDef, FunctionDef, Span, Stmt } from "../../python/source/syntax.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { scopeOf, targetNames } from "../../python/symbols/scope.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { dotted, type FullNames, UNKNOWN_OWNER } from "../full-names.ts";
import type { Sources } from "./sources.ts";

/** Which occurrences matter, judged by the text after the word, so that most need no parsing. */
export const Wanted = {
  all: /(?:)/y,
  /** All, and those in every test too: a test may assert what was read. */
  withTests: /(?=)/y,
  uncalled: /(?!\()/y,
  /** Of a module: not `module.name`. */
  whole: /(?!\.(?!__dict__|__annotations__))/y,
} as const;

function fitting(word: string, wanted: RegExp): (text: string, offset: number) => boolean {
  return (text, offset) => {
    wanted.lastIndex = offset + word.length;
    return wanted.test(text);
  };
}

/** The scopes up to the one that binds the name; none for a global. */
export function scopesBinding(module: SourceModule, scopes: Scopes, name: string): Scopes {
  const index = scopes.findLastIndex(
    (scope) =>
      (scope.kind === "function" || scope === scopes.at(-1)) &&
      scopeOf(module, scope).binders.has(name),
  );
  return scopes.slice(0, index + 1);
}

/** The comprehension or lambda that binds the name where it occurs. */
export function innerBinder(at: Occurrence | undefined, name: string): Occurrence | undefined {
  if (!at) return undefined;
  const { expr } = at;
  const binds =
    expr.kind === "lambda"
      ? expr.parameters.some((it) => it.name === name)
      : expr.kind === "comprehension" &&
        expr.clauses.some(({ target }) => targetNames(target).includes(name));
  return binds ? at : innerBinder(at.parent, name);
}

/** Whether a local variable may still have, at `load`, the value that a statement gave it. */
function reaches({ statement, blocks, scopes }: Position, name: string, load: Occurrence): boolean {
  if (load.scopes.length > scopes.length) return true;
  const { start } = load.expr;
  const around = (it: Stmt) => covers(it, start);
  const binds = (it: Stmt) =>
    (it.kind === "for" ? [it.target] : it.kind === "assign" && it.value ? it.targets : [])
      .flatMap(targetNames)
      .includes(name);
  // A statement that the load follows, or a loop that it is in, has bound the name again.
  const hides = (it: Stmt) =>
    it.start >= statement.end &&
    binds(it) &&
    (it.kind === "for" ? around(it) && start >= it.source.end : it.end <= start);
  if (load.blocks.flat().some(hides)) return false;
  if (start >= (statement.kind === "assign" ? statement.end : statement.start)) return true;
  return blocks
    .flat()
    .some((it) => /^(for|while)$/.test(it.kind) && around(it) && covers(it, statement.start));
}

/** Modules of one library are searched together. Each of the project's may be outside its files. */
function packageOf({ origin, name }: SourceModule): string {
  return origin === "library" ? topPackage(name) : name;
}

export class Loads {
  readonly #symbols: Symbols;
  readonly #fullNames: FullNames;
  readonly #sources: Sources;
  readonly #locals = new WeakMap<Span, Map<string, Occurrence[]>>();
  readonly #methods = new Map<string, Position[]>();
  readonly #attributes = new Map<string, Occurrence[]>();

  constructor(symbols: Symbols, fullNames: FullNames, sources: Sources) {
    this.#symbols = symbols;
    this.#fullNames = fullNames;
    this.#sources = sources;
  }

  /** Of a name that a function, class body, lambda or comprehension binds. */
  inside(module: SourceModule, owner: Span, name: string, from?: Position): Occurrence[] {
    const all = cached(
      cached(this.#locals, owner, () => new Map()),
      name,
      () =>
        occurrencesOf(module, name, offsetsOf(codeOf(module), name, owner)).filter((at) => {
          if (at.expr.kind !== "name" || isTarget(at)) return false;
          return (
            (innerBinder(at, name)?.expr ?? scopesBinding(module, at.scopes, name).at(-1)) === owner
          );
        }),
    );
    return from ? all.filter((load: Occurrence) => reaches(from, name, load)) : all;
  }

  /** Of what a module binds at its top, or with no `name` of the module itself, from any module. */
  ofGlobal(module: SourceModule, name: string | undefined, wanted: RegExp): Occurrence[] {
    const word = name ?? module.name.slice(module.name.lastIndexOf(".") + 1);
    const meaning = `${module.name}:${name ?? ""}`;
    return this.#sources
      .with(word, module, fitting(word, wanted), wanted === Wanted.withTests)
      .flatMap((user) =>
        [word, ...aliasesOf(user, word)].flatMap((spelling) =>
          this.#find(user, spelling, wanted).filter((at) => {
            if (at.expr.kind === "name") {
              if (innerBinder(at, spelling)) return false;
              const owner = scopesBinding(user, at.scopes, spelling).at(-1);
              if (!owner && user === module && spelling === name) return true;
              if (
                owner &&
                !scopeOf(user, owner)
                  .binders.get(spelling)
                  ?.some(({ imported }) => imported)
              )
                return false;
            }
            return this.#symbols.names.ofExpr(user, at.scopes, at.expr)?.name === meaning;
          }),
        ),
      );
  }

  /** Of an attribute on any object that may be one of class `owner`, `getattr` included. */
  ofAttribute(
    home: SourceModule,
    name: string,
    owner: string | undefined,
    wanted: RegExp,
  ): Occurrence[] {
    const isAttribute = (text: string, offset: number) =>
      /[."']/.test(text.charAt(offset - 1)) && fitting(name, wanted)(text, offset);
    const all = cached(this.#attributes, `${packageOf(home)} ${name} ${wanted}`, () =>
      this.#sources.with(name, home, isAttribute, wanted === Wanted.withTests).flatMap((user) =>
        occurrencesOf(
          user,
          name,
          offsetsOf(codeOf(user), name).filter((offset) => isAttribute(user.text, offset)),
        ),
      ),
    );
    return all.flatMap((at) => {
      if (at.expr.kind === "attribute")
        return !isTarget(at) && this.#mayBe({ ...at, expr: at.expr.value }, owner) ? at : [];
      const call = at.parent;
      const isGetattr = call?.expr.kind === "call" && lastName(call.expr.callee) === "getattr";
      return isGetattr && argumentsOf(call)[1] === at.expr ? call : [];
    });
  }

  ofDefinition(
    module: SourceModule,
    scopes: Scopes,
    def: FunctionDef | ClassDef,
    wanted: RegExp,
  ): Occurrence[] {
    return this.ofName(module, scopesBinding(module, scopes, def.name), def.name, wanted);
  }

  /** Of a name that the innermost of these scopes binds. */
  ofName(module: SourceModule, scopes: Scopes, name: string, wanted: RegExp): Occurrence[] {
    const owner = scopes.at(-1);
    if (!owner) return this.ofGlobal(module, name, wanted);
    const own = this.inside(module, owner, name);
    // Every class has its own special methods, and they are not passed by name.
    if (owner.kind === "function" || /^__\w+__$/.test(name)) return own;
    return [...own, ...this.ofAttribute(module, name, `${module.name}:${owner.qualname}`, wanted)];
  }

  /** Every `def` of this name in a class. */
  methodsNamed(home: SourceModule, name: string): Position[] {
    const isHeader = (text: string, offset: number) => text.slice(offset - 4, offset) === "def ";
    return cached(this.#methods, `${packageOf(home)} ${name}`, () =>
      this.#sources.with(name, home, isHeader).flatMap((module) =>
        offsetsOf(codeOf(module), name).flatMap((offset) => {
          const found = isHeader(module.text, offset) ? positionAt(module, offset) : undefined;
          return found?.statement.kind === "function" && found.scopes.at(-1)?.kind === "class"
            ? found
            : [];
        }),
      ),
    );
  }

  #find(module: SourceModule, word: string, wanted: RegExp): Occurrence[] {
    const fits = fitting(word, wanted);
    const offsets = offsetsOf(codeOf(module), word).filter((offset) => fits(module.text, offset));
    return occurrencesOf(module, word, offsets).filter(
      (at) => !isTarget(at) && (wanted !== Wanted.uncalled || !callOf(at)),
    );
  }

  /** False where the source shows the receiver to be a module, or of an unrelated class. */
  #mayBe({ module, scopes, expr }: Occurrence, owner: string | undefined): boolean {
    const names = this.#fullNames.ofOwner(module, scopes, expr);
    if (names.includes(UNKNOWN_OWNER)) return true;
    const classes = names.flatMap((name) => {
      const found = this.#fullNames.definitionOf(name);
      return found?.site?.binding.kind === "class" ? found.name : [];
    });
    if (!owner) return classes.length > 0;
    const [nearest] = classes;
    return (
      names.includes(dotted(owner)) ||
      (nearest !== undefined && this.#symbols.classes.lineage(owner).includes(nearest))
    );
  }
}

/** The names under which `import word as name` binds it. */
function aliasesOf(module: SourceModule, word: string): string[] {
  const text = codeOf(module);
  const aliases = offsetsOf(text, word).flatMap(
    (offset) =>
      /^\s+as\s+(\p{ID_Continue}+)/u.exec(
        text.slice(offset + word.length, offset + word.length + 80),
      )?.[1] ?? [],
  );
  return [...new Set(aliases)].filter((alias) => alias !== word);
}
