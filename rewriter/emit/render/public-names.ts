/** Under which names people import a class, and what it can do at run time. */

import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { PythonVersion } from "../../../project/settings.ts";
import { lineageOf, topPackage } from "../../python/imports/module-names.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { ClassDef } from "../../python/source/syntax.ts";
import { decoratorNames } from "../../python/symbols/instance-attributes.ts";
import type { Site } from "../../python/symbols/names.ts";
import { scopeOf } from "../../python/symbols/scope.ts";
import { splitName, type TypeName } from "../../types/term.ts";
import type { RenderOptions } from "./options.ts";
import { Power } from "./spelling.ts";
import { isBuiltinClass, PUBLIC_NAMES, stdlibPower } from "./stdlib.ts";

/** Class decorators that are known to give back a class. */
const KEEPS_CLASS = new Set(
  `dataclass total_ordering final runtime_checkable unique verify s attrs define frozen mutable
  deprecated dataclass_transform add_metaclass python_2_unicode_compatible`.split(/\s+/),
);

const HOOKS = ["__eq__", "__hash__", "__or__", "__ror__", "__getattr__", "__getattribute__"];

export function headOf(qualname: string): string {
  return qualname.split(".", 1)[0] ?? qualname;
}

export const isPrivate = (dotted: string) => /(^|[.:])_/.test(dotted);

export class PublicNames {
  readonly #options: RenderOptions;
  readonly #homes = new Map<TypeName, readonly TypeName[]>();

  readonly #powers = new Map<string, Power>();

  constructor(options: RenderOptions) {
    this.#options = options;
  }

  /** The names that lead to a class, as an outsider would rank them. Empty if none does. */
  homes(name: TypeName): readonly TypeName[] {
    let homes = this.#homes.get(name);
    if (!homes) {
      const fixed = this.#options.respell?.(name) ?? PUBLIC_NAMES.get(name);
      homes = fixed ? [fixed] : this.#findHomes(name);
      this.#homes.set(name, homes);
    }
    return homes;
  }

  isStdlib(name: TypeName): boolean {
    const { symbols, observations } = this.#options;
    const origin = symbols.module(splitName(name)[0])?.origin ?? observations?.class(name)?.origin;
    return origin === "stdlib";
  }

  /** What the class or alias `name` can do at run time, once something has bound it. */
  power(name: TypeName, version: PythonVersion): Power {
    const key = `${name} ${version}`;
    const power = this.#powers.get(key) ?? this.#findPower(name, version);
    this.#powers.set(key, power);
    return power;
  }

  #findPower(name: TypeName, version: PythonVersion): Power {
    if (this.isStdlib(name)) return stdlibPower(this.homes(name)[0] ?? name, version);
    const isRecorded = this.#options.observations?.class(name)?.importable === true;
    const site = this.#options.symbols.names.byTypeName(name)?.site;
    if (!site) return isRecorded ? Power.operand : Power.bound;
    if (site.module.isStub) return isRecorded ? Power.operand : Power.argument;
    if (site.binding.kind !== "class") return aliasPower(site);
    if (!isRecorded && !decoratorNames(site.binding.def).every((it) => KEEPS_CLASS.has(it)))
      return Power.bound;
    if (this.#hasOddMetaclass(name)) return Power.bound;
    return this.#takesArguments(name) ? Power.subscriptable : Power.operand;
  }

  /** Whether `home` exists once its module has run, and not only for checkers. */
  existsAtRunTime(name: TypeName, home: TypeName): boolean {
    if (this.isStdlib(name)) return true;
    const [moduleName, qualname] = splitName(home);
    const module = this.#options.symbols.module(moduleName);
    if (module && !module.isStub && scopeOf(module).binders.has(headOf(qualname)))
      return scopeOf(module).isBoundAt(headOf(qualname), module.text.length);
    const recorded = this.#options.observations?.class(name);
    if (home === name) return recorded?.importable === true;
    return recorded?.exportedAs.includes(home) || (module?.isStub === true && !isPrivate(home));
  }

  /** `typing` hashes and compares its arguments and looks into them, which a metaclass can take over. */
  #hasOddMetaclass(name: TypeName): boolean {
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

  #findHomes(name: TypeName): TypeName[] {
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
      (home) => isPrivate(name) || topPackage(splitName(home)[0]) === family,
    );
    const leadsThere = (home: TypeName) =>
      definition?.site
        ? symbols.names.byTypeName(home)?.name === definition.name
        : exports.includes(home);
    // `hashlib.pyi` imports `HASH` for its own signatures; `hashlib.py` has no such name.
    const isStubsOwn = (home: TypeName) =>
      symbols.module(splitName(home)[0])?.isStub && !this.#isExported(home);
    const others = [...new Set([...guesses, ...exports])].filter(
      (home) => home !== name && leadsThere(home) && !isStubsOwn(home),
    );
    const isReachable =
      definition !== undefined || (recorded?.importable ?? !symbols.module(moduleName));
    const homes = isReachable && moduleName !== "__main__" ? [...others, name] : others;
    const rank = (home: TypeName) =>
      (isPrivate(home) ? 200 : 0) +
      (home === name || this.#isExported(home) ? 0 : 100) +
      home.split(".").length;
    return homes.sort((a, b) => rank(a) - rank(b));
  }

  /** Stubs and typed packages must mark what they re-export, or checkers refuse the import. */
  #isExported(home: TypeName): boolean {
    const [moduleName, qualname] = splitName(home);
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

function aliasPower({ binding }: Site): Power {
  if (binding.kind === "type-alias") return Power.subscriptable;
  const [first, ...others] = binding.kind === "variable" ? binding.statements : [];
  if (!first?.value || others.length) return Power.bound;
  switch (first.value.kind) {
    case "subscript":
    case "binary":
      return Power.subscriptable;
    case "call":
      return Power.operand;
    default:
      return Power.argument;
  }
}
