/** Names a class at a place, by what is there or by a new import that is safe at run time. */

import { atLeast, type PythonVersion } from "../../../project/settings.ts";
import { isWithin, topPackage } from "../../python/imports/module-names.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { StmtOf } from "../../python/source/syntax.ts";
import { isIdentifier } from "../../types/literal-text.ts";
import { splitName, type TypeName } from "../../types/term.ts";
import { boundName, type Import } from "./additions.ts";
import type { RenderContext } from "./context.ts";
import type { Access, ExistingNames, Importable } from "./existing-names.ts";
import type { FileStyle } from "./file-style.ts";
import type { FreeNames } from "./free-names.ts";
import { executedUpTo, ownerOf, type Place } from "./place.ts";
import { preambleOf } from "./preamble.ts";
import { headOf } from "./public-names.ts";
import { isAlwaysImportable, isWrittenWithModule, stdlibCapability } from "./stdlib.ts";

/** What is known of one module, whichever annotations are chosen for it. */
export interface ModuleFacts {
  readonly context: RenderContext;
  readonly module: SourceModule;
  readonly version: PythonVersion;
  readonly fileStyle: FileStyle;
  readonly existing: ExistingNames;
  readonly freeNames: FreeNames;
}

export type Reference = Access & { readonly addition?: Import };

type Form = Pick<Import, "module" | "name" | "alias">;

const CHECKER_FLAG = "typing:TYPE_CHECKING";

export class Importer {
  /** By the name that each binds; `undefined` for a name that a new definition has. */
  readonly claimed = new Map<string, Import | undefined>();
  readonly #facts: ModuleFacts;

  constructor(facts: ModuleFacts) {
    this.#facts = facts;
  }

  /** The best reference, which for a place that must resolve is the best bound one. */
  refer(importable: Importable, place: Place): Reference | undefined {
    for (const reference of this.#references(importable, place)) {
      if (place.mustResolve && !reference.isBound) continue;
      const { addition } = reference;
      if (addition) this.claimed.set(boundName(addition), addition);
      return reference;
    }
    return undefined;
  }

  *#references(importable: Importable, place: Place): Generator<Reference> {
    const existing = this.#facts.existing.imported(importable, place);
    const [best] = importable.importPaths;
    // `List` may be imported for one old line, but the file's style puts `list` first.
    yield* existing.filter(
      ({ importPath, isQualified }) =>
        !isQualified || (importPath === best && !this.#joinable(importPath)),
    );
    // Beside `from . import nodes`, `nodes.If` is better than one more import. Not so for `typing`.
    if (!/^typing/.test(importable.name))
      yield* existing.filter(({ isQualified, isBound }) => isQualified && isBound);
    const importPath =
      importable.importPaths.find((it) => this.#joinable(it) && !it.startsWith("typing:")) ?? best;
    if (!importPath) return;
    const qualified = existing.filter(({ isQualified }) => isQualified);
    if (!this.#joinable(importPath)) yield* qualified;
    const forms = this.#forms(importPath);
    for (const form of forms) {
      const reference = this.#add(importable.name, importPath, form, place);
      if (reference) yield reference;
      if (form === forms[0]) yield* qualified;
    }
  }

  /** The statements that could import it, best first. */
  #forms(importPath: TypeName): Form[] {
    const { fileStyle, freeNames, version } = this.#facts;
    const [module, qualname] = splitName(importPath);
    if (![...module.split("."), ...qualname.split(".")].every(isIdentifier)) return [];
    if (module === "builtins") {
      const builtins = atLeast(version, 3, 0) ? module : "__builtin__";
      return [{ module: builtins }, { module: builtins, alias: "_builtins" }];
    }
    const name = headOf(qualname);
    const dot = module.lastIndexOf(".");
    const last = module.slice(dot + 1);
    const whole = dot < 0 ? { module } : { module: module.slice(0, dot), name: last };
    const origin = this.#facts.context.symbols.module(topPackage(module))?.origin;
    const renamed = (prefix: string) => ({ module, name, alias: prefix + name });
    const isCapital = /^[A-Z]/.test(name);
    const forms = [
      { module, name },
      // `WerkzeugResponse` says more than `response.Response`.
      ...(isCapital && dot >= 0 && origin === "library"
        ? [renamed(capitalized(topPackage(module)))]
        : []),
      whole,
      ...(isCapital ? [renamed(capitalized(last))] : []),
      renamed("_"),
      renamed(`_${capitalized(last)}`),
    ];
    // `Set` from `collections.abc` is too easily taken for the one from `typing`.
    if (importPath === "collections.abc:Set") return [renamed("Abstract"), ...forms.slice(1)];
    const usual = origin === "project" ? undefined : fileStyle.wholeName(module);
    const alias = importPath === CHECKER_FLAG && freeNames.isListed ? "_typing" : usual;
    if (alias && alias !== module) return [{ module, alias }, ...forms];
    return alias || (isWrittenWithModule(importPath) && !this.#joinable(importPath))
      ? [whole, ...forms]
      : forms;
  }

  #add(name: TypeName, importPath: TypeName, form: Form, place: Place): Reference | undefined {
    const { context, module, freeNames } = this.#facts;
    const qualname = splitName(importPath)[1];
    const head = headOf(qualname);
    const isQualified = form.name !== head || form.module !== splitName(importPath)[0];
    const joins = isQualified ? undefined : this.#joinable(importPath);
    const runs = this.#isSafeToRun(name, importPath, joins);
    const wanted: Import = {
      kind: "import",
      ...form,
      forCheckers: !runs,
      ...(runs && joins && { joins }),
    };
    const bound = boundName(wanted);
    if (ownerOf(module, place, bound)) return undefined;

    const addition = this.claimed.has(bound) ? this.claimed.get(bound) : wanted;
    if (addition?.module !== form.module || addition.name !== form.name) return undefined;
    if (addition === wanted) {
      const meaning = isQualified
        ? `${splitName(importPath)[0]}:`
        : context.symbols.names.byTypeName(`${form.module}:${head}`)?.name;
      if (!freeNames.has(bound, meaning)) return undefined;
      if (runs && freeNames.isListed && !bound.startsWith("_")) return undefined;
    }
    const { imports, opening } = preambleOf(module);
    const boundFrom = (addition.joins ?? imports.at(-1) ?? opening)?.end ?? 0;
    return {
      text: isQualified ? `${bound}.${qualname}` : bound + qualname.slice(head.length),
      importPath,
      isBound: !addition.forCheckers && runs && boundFrom <= executedUpTo(place),
      addition,
    };
  }

  /** Whether importing it at run time can neither fail nor set anything off. */
  #isSafeToRun(
    name: TypeName,
    importPath: TypeName,
    joins: StmtOf<"import-from"> | undefined,
  ): boolean {
    const { context, module, version, fileStyle, freeNames } = this.#facts;
    const [source, qualname] = splitName(importPath);
    if (module.isStub) return true;
    // The flag is deleted again after use.
    if (freeNames.isListed && importPath !== CHECKER_FLAG) return false;
    if (source === "builtins") return atLeast(version, 3, 0);
    if (source === "typing_extensions") return joins !== undefined;
    const isLoaded = () => joins !== undefined || context.isLoaded(module, source);
    if (source === "typing")
      return (
        (atLeast(version, 3, 5) ? isLoaded() : fileStyle.needsTyping) && !this.#isHidden(source)
      );
    if (freeNames.areClassesListed && source !== "collections.abc") return false;
    if (context.publicNames.isStdlib(name)) {
      const exists =
        stdlibCapability(importPath, version) &&
        context.publicNames.isInEveryPython(importPath, version);
      if (!exists || this.#isHidden(source)) return false;
      if (joins) return true;
      return (
        atLeast(version, 3, 0) &&
        isAlwaysImportable(source, version) &&
        !fileStyle.defers(source) &&
        isLoaded()
      );
    }
    // A test runner collects the test classes that a module imports.
    if (!joins || /^Test|Test(s|Case)?$/.test(headOf(qualname))) return false;
    return (
      context.publicNames.existsAtRunTime(name, importPath) &&
      !context.graph.isCycle(module, source)
    );
  }

  /** A module beside a script, or in Python 2 beside any importer, hides the standard one. */
  #isHidden(source: string): boolean {
    const { context, module, version } = this.#facts;
    const folder = module.isPackage ? module.name : module.name.split(".").slice(0, -1).join(".");
    const sibling = folder && !atLeast(version, 3, 0) ? `${folder}.` : "";
    return [topPackage(source), sibling + topPackage(source)].some(
      (name) => context.symbols.module(name)?.origin === "project",
    );
  }

  #joinable(importPath: TypeName): StmtOf<"import-from"> | undefined {
    const { module, context } = this.#facts;
    const [source] = splitName(importPath);
    const statement = preambleOf(module).joinable.get(source);
    if (!statement || !isWithin(module.name, source)) return statement;
    // `from . import sibling` does not rely on what the package's `__init__` has run so far.
    return statement.names.every(({ name }) => context.symbols.module(`${source}.${name}`))
      ? undefined
      : statement;
  }
}

/** `TypingExtensions` for `typing_extensions`. */
function capitalized(name: string): string {
  return name.replace(/(?:^_*|_+)(.)/g, (_, letter: string) => letter.toUpperCase());
}
