/** How a file already writes types and imports. Where it has no example, the rest of the project decides. */

import type { IsortSettings } from "../../../project/isort-settings.ts";
import { topPackage } from "../../python/imports/module-names.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Annotation, Stmt } from "../../python/source/syntax.ts";
import { forEachStatement, functionsOf } from "../../python/source/walk.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import type { Quote } from "../../types/literal-text.ts";
import type { RenderContext } from "./context.ts";
import { ImportCounts } from "./import-counts.ts";
import { hasFuture } from "./place.ts";

export function annotationsIn(body: readonly Stmt[]): Annotation[] {
  const found: (Annotation | undefined)[] = [];
  forEachStatement(body, (it) => {
    if (it.kind === "assign") found.push(it.annotation);
    if (it.kind === "function")
      found.push(...it.parameters.map(({ annotation }) => annotation), it.returns);
  });
  return found.filter((annotation) => annotation !== undefined);
}

const count = (text: string, pattern: RegExp) => text.match(pattern)?.length ?? 0;

const OLD_UNIONS = "Optional|Union";
const OLD_GENERICS = "List|Dict|Set|FrozenSet|Tuple|Type";
const ABSTRACT = "Callable|Iterable|Iterator|Mapping|Sequence|Generator|Awaitable|MutableMapping";

export class FileStyle {
  readonly quote: Quote;
  /** `Optional[X]` rather than `X | None`. */
  readonly oldUnions: boolean;
  /** `List[X]` rather than `list[X]`. */
  readonly oldGenerics: boolean;
  /** `typing.Iterable` rather than `collections.abc.Iterable`. */
  readonly abstractFromTyping: boolean;
  readonly usesTypeVar: boolean;
  /** `_T` rather than `T`. */
  readonly hidesTypeVars: boolean;
  /** As the project does throughout. Comments on variables do not count: Python 3.5 had no other way. */
  readonly usesOnlyComments: boolean;
  readonly #isort?: IsortSettings;
  readonly #module: SourceModule;
  readonly #projectCounts: () => ImportCounts;
  readonly #counts: ImportCounts;

  constructor(
    module: SourceModule,
    { importCounts: projectCounts, isort, usesTypeComments }: RenderContext,
  ) {
    this.#isort = isort?.();
    const { text } = module;
    this.#module = module;
    this.#projectCounts = projectCounts;
    this.#counts = new ImportCounts().add(text);
    const annotations = annotationsIn(module.body);
    const written = annotations.map(({ start, end }) => text.slice(start, end)).join("\n");
    const imports = [...scopeOf(module).binders.values()].flat().flatMap((it) => it.imported ?? []);
    const importsAny = (source: string, names: string) =>
      imports.some((it) => it.module === source && new RegExp(`^(${names})$`).test(it.name ?? ""));
    const prefersOld = (names: string, modern: RegExp) => {
      const [old, recent] = [
        count(written, new RegExp(`\\b(${names})\\[`, "g")),
        count(written, modern),
      ];
      // Under the future import, the old names may be there only for aliases, which do run.
      return old + recent > 0
        ? old > recent
        : !hasFuture(module, "annotations") && importsAny("typing", names);
    };
    this.oldUnions = prefersOld(OLD_UNIONS, /\|/g);
    this.oldGenerics = prefersOld(OLD_GENERICS, /\b(list|dict|set|frozenset|tuple|type)\[/g);
    this.abstractFromTyping =
      !importsAny("collections.abc", ABSTRACT) &&
      (this.oldGenerics || importsAny("typing", ABSTRACT));
    this.usesTypeVar = /\b(TypeVar|ParamSpec)\(/.test(text);
    this.hidesTypeVars =
      module.isStub || (this.usesTypeVar && !/\b(TypeVar|ParamSpec)\(\s*["'][^_]/.test(text));
    this.usesOnlyComments =
      annotations.length > 0 &&
      annotations.every((it) => it.form === "comment") &&
      functionsOf(module).some(({ def }) => def.typeComment) &&
      usesTypeComments();
    this.quote = usualQuote(module);
  }

  /** The name under which a module is imported whole, if that is usual here: `np` for `numpy`. */
  wholeName(module: string): string | undefined {
    if (this.#counts.sources.has(module)) return undefined;
    const { wholes, sources } = this.#projectCounts();
    const [name, uses = 0] = [...(wholes.get(module) ?? [])].sort((a, b) => b[1] - a[1])[0] ?? [];
    return uses > (sources.get(module) ?? 0) && !name?.includes(".") ? name : undefined;
  }

  get importsRelatively(): boolean {
    const top = topPackage(this.#module.name);
    return this.#prefers(({ relative, absolute }) => relative - (absolute.get(top) ?? 0));
  }

  get importsOnePerLine(): boolean {
    return (
      this.#isort?.isOnePerLine ??
      this.#prefers(({ split, joined }) => (split > joined ? 1 : -joined))
    );
  }

  get excludesChecksFromCoverage(): boolean {
    return this.#prefers(({ uncovered }) => uncovered);
  }

  get blankLinesAfterImports(): number {
    return (
      this.#isort?.linesAfterImports ?? (this.#prefers(({ widelySpaced }) => widelySpaced) ? 2 : 1)
    );
  }

  get usesExtensions(): boolean {
    return this.#counts.usesExtensions || this.#projectCounts().usesExtensions;
  }

  /** Python 2 has `typing` only where the project installs it. */
  get needsTyping(): boolean {
    return Boolean(
      this.#counts.atMargin.get("typing") || this.#projectCounts().atMargin.get("typing"),
    );
  }

  /** The author imports it only when needed, to start faster or because it may be missing. */
  defers(module: string): boolean {
    return module !== "collections.abc" && this.#counts.atMargin.get(topPackage(module)) === false;
  }

  #prefers(balance: (counts: ImportCounts) => number): boolean {
    return (balance(this.#counts) || balance(this.#projectCounts())) > 0;
  }
}

/** Docstrings have double quotes in nearly every project, so they do not count. */
function usualQuote({ text }: SourceModule): Quote {
  const tokens = /#[^\r\n]*|"""[\s\S]*?"""|'''[\s\S]*?'''|(["'])((?:\\.|(?!\1)[^\\\r\n])*)\1/g;
  let lead = 0;
  for (const [, quote, body = ""] of text.matchAll(tokens)) {
    if (quote && !/["']/.test(body)) lead += quote === "'" ? 1 : -1;
  }
  return lead > 0 ? "'" : '"';
}
