import { topPackage } from "../../python/imports/module-names.ts";
import { type ScannedImport, scanImports } from "../../python/imports/scan.ts";

/** How often some text imports in each way. */
export class ImportCounts {
  /** Plain imports, by module and then by the name that they give it. */
  readonly wholes = new Map<string, Map<string, number>>();
  /** `from` imports that are not relative, by top-level package. */
  readonly absolute = new Map<string, number>();
  /** The same, by module. */
  readonly sources = new Map<string, number>();
  /** Top-level packages, and whether an import of each stands at the left margin. */
  readonly atMargin = new Map<string, boolean>();
  relative = 0;
  /** Statements with several names, and repeats of a `from` that could have been one. */
  joined = 0;
  split = 0;
  /** `if TYPE_CHECKING:` lines with `# pragma: no cover`, less those without. */
  uncovered = 0;
  /** Imports followed by two blank lines and a plain statement, less those followed by one. */
  widelySpaced = 0;
  usesExtensions = false;

  add(text: string, imports: readonly ScannedImport[] = scanImports(text)): this {
    for (const [, rest = ""] of text.matchAll(/TYPE_CHECKING:(.*)/g))
      this.uncovered += rest.includes("pragma: no cover") ? 1 : -1;
    const gap = /^(?:from|import) .*\r?\n\r?\n(\r?\n)?(?:if |\w+ = )/m.exec(text);
    if (gap) this.widelySpaced += gap[1] ? 1 : -1;
    let previous: string | undefined;
    for (const {
      module,
      names,
      aliases: [alias],
      isAtMargin,
      isBracketed,
    } of imports) {
      this.usesExtensions ||= module === "typing_extensions";
      const top = topPackage(module);
      if (!this.atMargin.get(top)) this.atMargin.set(top, isAtMargin);
      if (!names) {
        this.wholes.set(module, increment(this.wholes.get(module) ?? new Map(), alias ?? module));
        continue;
      }
      if (top) increment(this.absolute, top);
      else this.relative++;
      increment(this.sources, module);

      if (!isAtMargin) continue;
      if (names.length > 1 || isBracketed) this.joined++;
      else if (module === previous && !alias) this.split++;
      previous = alias ? undefined : module;
    }
    return this;
  }
}

function increment(counts: Map<string, number>, key: string): Map<string, number> {
  return counts.set(key, (counts.get(key) ?? 0) + 1);
}
