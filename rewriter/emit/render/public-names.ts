/** Under which names people import a class, and what it can do at run time. */

import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import { atLeast, type PythonVersion } from "../../../project/settings.ts";
import { lineageOf, topPackage } from "../../python/imports/module-names.ts";
import { cached } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { ClassDef } from "../../python/source/syntax.ts";
import { staticTruth } from "../../python/symbols/conditions.ts";
import { decoratorNames } from "../../python/symbols/instance-attributes.ts";
import type { Site } from "../../python/symbols/names.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import { splitName, type TypeName } from "../../types/term.ts";
import type { RenderOptions } from "./options.ts";
import { Capability } from "./spelling.ts";
import { isBuiltinClass, PUBLIC_NAMES, stdlibCapability } from "./stdlib.ts";

/** Class decorators that are known to give back a class. */
const KEEPS_CLASS = new Set(
  `dataclass total_ordering final runtime_checkable unique verify s attrs define frozen mutable
  deprecated dataclass_transform add_metaclass python_2_unicode_compatible`.split(/\s+/),
);

const NEWEST: PythonVersion = [3, 99];

const HOOKS = ["__eq__", "__hash__", "__or__", "__ror__", "__getattr__", "__getattribute__"];

/** `Outer` for `Outer.Inner`. */
export const headOf = topPackage;

export const isPrivate = (dotted: string) => /(^|[.:])_/.test(dotted);

export class PublicNames {
  readonly #options: RenderOptions;
  readonly #importPaths = new Map<TypeName, readonly TypeName[]>();

  readonly #capabilities = new Map<string, Capability>();

  constructor(options: RenderOptions) {
    this.#options = options;
  }

  /** The names that lead to a class, as an outsider would rank them. Empty if none does. */
  importPaths(name: TypeName): readonly TypeName[] {
    return cached(this.#importPaths, name, () => {
      const fixed = this.#options.respell?.(name) ?? PUBLIC_NAMES.get(name);
      return fixed ? [fixed] : this.#findImportPaths(name);
    });
  }

  isStdlib(name: TypeName): boolean {
    const { symbols, observations } = this.#options;
    const origin = symbols.module(splitName(name)[0])?.origin ?? observations?.class(name)?.origin;
    return origin === "stdlib";
  }

  /** What the class or alias `name` can do at run time, once something has bound it. */
  capability(name: TypeName, version: PythonVersion): Capability {
    const key = `${name} ${version}`;
    return cached(this.#capabilities, key, () => this.#findCapability(name, version));
  }

  #findCapability(name: TypeName, version: PythonVersion): Capability {
    if (this.isStdlib(name)) {
      const importPath = this.importPaths(name)[0] ?? name;
      return this.isInEveryPython(importPath, version)
        ? stdlibCapability(importPath, version)
        : Capability.unbound;
    }
    const isRecorded = this.#options.observations?.class(name)?.importable === true;
    const site = this.#options.symbols.names.byTypeName(name)?.site;
    if (!site) return isRecorded ? Capability.operand : Capability.bound;
    if (site.module.isStub) return isRecorded ? Capability.operand : Capability.argument;
    if (site.binding.kind !== "class") return aliasCapability(site);
    if (!isRecorded && !decoratorNames(site.binding.def).every((it) => KEEPS_CLASS.has(it)))
      return Capability.bound;
    if (this.#hasMetaclassHooks(name)) return Capability.bound;
    return this.#takesArguments(name) ? Capability.subscriptable : Capability.operand;
  }

  /** False for a standard name that typeshed ties to a platform, or to only some versions from this on. */
  isInEveryPython(importPath: TypeName, version: PythonVersion): boolean {
    const [moduleName, qualname] = splitName(importPath);
    const stub = this.#options.symbols.module(moduleName);
    const binders = stub?.isStub ? scopeOf(stub).binders.get(headOf(qualname)) : undefined;
    const isBoundIn = (python: PythonVersion) => {
      const open = (binders ?? []).flatMap(({ branches }) => {
        if (branches.some(({ test, isTaken }) => staticTruth(test, python) === !isTaken)) return [];
        return [branches.filter(({ test }) => staticTruth(test, python) === undefined)];
      });
      // Two that depend on the platform are taken to cover all platforms.
      return open.length > 1 || open[0]?.length === 0;
    };
    return (
      !binders || [atLeast(version, 3, 9) ? version : ([3, 9] as const), NEWEST].every(isBoundIn)
    );
  }

  /** Whether `importPath` exists once its module has run, and not only for checkers. */
  existsAtRunTime(name: TypeName, importPath: TypeName): boolean {
    if (this.isStdlib(name)) return true;
    const [moduleName, qualname] = splitName(importPath);
    const module = this.#options.symbols.module(moduleName);
    if (module && !module.isStub && scopeOf(module).binders.has(headOf(qualname)))
      return scopeOf(module).isBoundAt(headOf(qualname), module.text.length);
    const recorded = this.#options.observations?.class(name);
    if (importPath === name) return recorded?.importable === true;
    return (
      recorded?.exportedAs.includes(importPath) ||
      (module?.isStub === true && !isPrivate(importPath))
    );
  }

  /** `typing` hashes and compares its arguments and looks into them, which a metaclass can take over. */
  #hasMetaclassHooks(name: TypeName): boolean {
    const { symbols } = this.#options;
    const sourcesOf = (of: TypeName) =>
      symbols.classes.lineage(of).flatMap((ancestor) => {
        const info = symbols.classes.info(ancestor);
        return info?.def && !info.module.isStub ? { module: info.module, def: info.def } : [];
      });
    return sourcesOf(name).some(({ module, def }) => {
      const keyword = def.arguments.find((argument) => argument.name === "metaclass");
      const metaclass = keyword && symbols.resolveExpr(module, keyword.value);
      return (
        metaclass &&
        sourcesOf(metaclass).some((it) =>
          HOOKS.some((hook) => scopeOf(it.module, it.def).binders.has(hook)),
        )
      );
    });
  }

  /** Many classes are generic only in the stubs of their bases. */
  #takesArguments(name: TypeName): boolean {
    const { classes } = this.#options.symbols;
    return classes.lineage(name).some((ancestor) => {
      const info = classes.info(ancestor);
      return info?.def && !info.module.isStub && isGenericAtRunTime(info.module, info.def);
    });
  }

  #findImportPaths(name: TypeName): TypeName[] {
    const { symbols, observations } = this.#options;
    const [moduleName, qualname] = splitName(name);
    // typeshed has `function` and others there that no program can name.
    if (moduleName === "builtins") return isBuiltinClass(qualname) ? [name] : [];
    const recorded = observations?.class(name);
    const definition = symbols.names.byTypeName(name);
    const parents = [moduleName, moduleName.replace(/(^|\.)_+/g, "$1")].flatMap(lineageOf);
    const guesses = parents.map((parent) => `${parent}:${qualname}`);
    const family = topPackage(moduleName).replace(/^_+/, "");
    const exports = (recorded?.exportedAs ?? []).filter(
      (importPath) => isPrivate(name) || topPackage(splitName(importPath)[0]) === family,
    );
    const resolvesToIt = (importPath: TypeName) =>
      definition?.site
        ? symbols.names.byTypeName(importPath)?.name === definition.name
        : exports.includes(importPath);
    // `hashlib.pyi` imports `HASH` for its own signatures; `hashlib.py` has no such name.
    const isStubsOwn = (importPath: TypeName) =>
      symbols.module(splitName(importPath)[0])?.isStub && !this.#isExported(importPath);
    const others = [...new Set([...guesses, ...exports])].filter(
      (importPath) => importPath !== name && resolvesToIt(importPath) && !isStubsOwn(importPath),
    );
    const isReachable =
      definition !== undefined || (recorded?.importable ?? !symbols.module(moduleName));
    const importPaths = isReachable && moduleName !== "__main__" ? [...others, name] : others;
    const rank = (importPath: TypeName) =>
      (isPrivate(importPath) ? 200 : 0) +
      (importPath === name || this.#isExported(importPath) ? 0 : 100) +
      importPath.split(".").length;
    return importPaths.sort((a, b) => rank(a) - rank(b));
  }

  /** Stubs and typed packages must mark what they re-export, or checkers refuse the import. */
  #isExported(importPath: TypeName): boolean {
    const [moduleName, qualname] = splitName(importPath);
    const module = this.#options.symbols.module(moduleName);
    if (!module) return true;
    const head = headOf(qualname);
    const isListed = this.#options.symbols.names.isInAllList(module, head);
    const binders = scopeOf(module).binders.get(head);
    const isMarked = binders?.some(
      ({ statement }) =>
        statement.kind !== "import-from" || statement.names.some(({ alias }) => alias === head),
    );
    if (isListed || isMarked !== false) return true;
    const top = this.#options.symbols.module(topPackage(moduleName));
    const isTyped = module.isStub || (top && existsSync(join(dirname(top.file), "py.typed")));
    return module.isPackage && isListed === undefined && !isTyped;
  }
}

function isGenericAtRunTime(module: SourceModule, def: ClassDef): boolean {
  return (
    def.typeParameters.length > 0 ||
    def.arguments.some(({ name, value }) => !name && value.kind === "subscript") ||
    scopeOf(module, def).binders.has("__class_getitem__")
  );
}

function aliasCapability({ binding }: Site): Capability {
  if (binding.kind === "type-alias") return Capability.subscriptable;
  const [first, ...others] = binding.kind === "variable" ? binding.statements : [];
  if (!first?.value || others.length) return Capability.bound;
  switch (first.value.kind) {
    case "subscript":
    case "binary":
      return Capability.subscriptable;
    case "call":
      return Capability.operand;
    default:
      return Capability.argument;
  }
}
