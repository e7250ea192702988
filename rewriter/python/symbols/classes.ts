import type { Hierarchy, Variance } from "../../types/hierarchy.ts";
import { nominal } from "../../types/subtyping.ts";
import {
  ANY,
  builtin,
  distinct,
  instance,
  OBJECT,
  STR,
  splitName,
  type Term,
  type TermOf,
  type TypeName,
  type TypeVariable,
  UNKNOWN,
  union,
} from "../../types/term.ts";
import { solutionFor, substitute, variablesIn } from "../../types/transform.ts";
import { cached } from "../memoize.ts";
import type { SourceModule } from "../source/module.ts";
import type { ClassDef, Expr } from "../source/syntax.ts";
import { type AttributeStore, attributeStores } from "./instance-attributes.ts";
import type { Definition, Names, Scopes } from "./names.ts";
import { indexItems, type TypeExpressions, typingName } from "./type-expressions.ts";

export interface ClassInfo {
  readonly name: TypeName;
  readonly module: SourceModule;
  /** The class itself comes last. Empty, like `def`, for one made by a call such as `NewType`. */
  readonly scopes: Scopes;
  readonly def?: ClassDef;
  readonly bases: readonly TermOf<"instance">[];
  readonly typeParameters: readonly TypeVariable[];
  /** `Protocol`, `NamedTuple` or `TypedDict`, where the class has such a base. */
  readonly form?: string;
  readonly hasUnknownBase: boolean;
}

const NOT_PROTOCOL_MEMBERS = new Set(["__slots__", "__init__", "__class_getitem__", "__doc__"]);

/** Classes as their sources and stubs describe them. */
export class Classes implements Hierarchy {
  readonly #names: Names;
  readonly #types: TypeExpressions;
  readonly #infos = new Map<TypeName, ClassInfo | undefined>();
  readonly #lineages = new Map<TypeName, readonly TypeName[]>();
  readonly #variances = new Map<TypeName, readonly Variance[]>();
  readonly #protocols = new Map<TypeName, readonly string[]>();
  readonly #stores = new WeakMap<ClassDef, Map<string, AttributeStore[]>>();
  readonly #owners = new Map<TypeName, Map<string, ClassInfo | undefined>>();
  readonly #known = new Map<TypeName, boolean>();
  readonly #recordedBases = new Map<TypeName, readonly TypeName[]>();

  constructor(names: Names, types: TypeExpressions) {
    this.#names = names;
    this.#types = types;
  }

  /** Supplies the ancestors of a class whose source cannot be read, such as a compiled one. */
  learnAncestors(name: TypeName, ancestors: readonly TypeName[]): void {
    this.#recordedBases.set(name, ancestors);
    this.#lineages.delete(name);
    this.#owners.delete(name);
  }

  info(name: TypeName): ClassInfo | undefined {
    const known = this.#infos.get(name);
    if (known || this.#infos.has(name)) return known;
    this.#infos.set(name, undefined); // a class may name itself among its bases' arguments
    const definition = this.#names.byTypeName(name);
    const info = definition && this.#describe(definition);
    this.#infos.set(name, info);
    return info;
  }

  lineage(name: TypeName): readonly TypeName[] {
    return cached(this.#lineages, name, () => {
      this.#lineages.set(name, [name]);
      const inherited = [
        ...(this.info(name)?.bases ?? []).flatMap((base) => this.lineage(base.name)),
        ...(this.#recordedBases.get(name) ?? []).flatMap((base) => this.lineage(base)),
      ];
      // Keeping each class's last place puts a shared base after all its subclasses, as C3 does.
      const ordered = inherited.filter(
        (base, i) => base !== name && inherited.lastIndexOf(base) === i,
      );
      return [name, ...ordered];
    });
  }

  isKnown(name: TypeName): boolean {
    if (this.#recordedBases.has(name)) return true;
    let isKnown = this.#known.get(name);
    if (isKnown === undefined) {
      isKnown = this.lineage(name).every(
        (ancestor) => this.info(ancestor)?.hasUnknownBase === false,
      );
      this.#known.set(name, isKnown);
    }
    return isKnown;
  }

  upcast(term: TermOf<"instance">, ancestor: TypeName): TermOf<"instance"> | undefined {
    if (term.name === ancestor) return term;
    if (!this.lineage(term.name).includes(ancestor)) return undefined;
    const info = this.info(term.name);
    const base = info?.bases.find(({ name }) => this.lineage(name).includes(ancestor));
    if (!info || !base || this.lineage(base.name).includes(term.name)) return instance(ancestor);
    if (!base.args.length) return this.upcast(base, ancestor);
    const solution = solutionFor(info.typeParameters, term.args);
    return this.upcast(
      { ...base, args: base.args.map((arg) => substitute(arg, solution)) },
      ancestor,
    );
  }

  variances(name: TypeName): readonly Variance[] {
    return cached(this.#variances, name, () =>
      (this.info(name)?.typeParameters ?? []).map((variable) => this.#varianceOf(variable)),
    );
  }

  requiredArguments(name: TypeName): number {
    return this.info(name)?.typeParameters.filter(({ hasDefault }) => !hasDefault).length ?? 0;
  }

  protocolMembers(name: TypeName): readonly string[] | undefined {
    if (this.info(name)?.form !== "Protocol") return undefined;
    return cached(this.#protocols, name, () => {
      const all = this.lineage(name).flatMap((ancestor) => this.ownNames(ancestor));
      return all.filter((member) => !NOT_PROTOCOL_MEMBERS.has(member));
    });
  }

  hasMember(name: TypeName, member: string): boolean {
    if (this.ownerOf(name, member)) return true;
    if (member.startsWith("__")) return !this.isKnown(name) || !this.info(name);
    return !this.lineage(name).every(
      (ancestor) => this.info(ancestor)?.def && !this.info(ancestor)?.hasUnknownBase,
    );
  }

  /** The first class in the resolution order that binds this name in its body or on `self`. */
  ownerOf(name: TypeName, member: string): ClassInfo | undefined {
    let owners = this.#owners.get(name);
    if (!owners) {
      owners = new Map();
      this.#owners.set(name, owners);
    }
    if (!owners.has(member)) owners.set(member, this.#findOwner(name, member));
    return owners.get(member);
  }

  #findOwner(name: TypeName, member: string): ClassInfo | undefined {
    for (const ancestor of [...this.lineage(name), "builtins:object"]) {
      const info = this.info(ancestor);
      if (info && (this.ownMember(info, member) || this.stores(info).has(member))) return info;
    }
    return undefined;
  }

  ownMember(info: ClassInfo, member: string): Definition | undefined {
    return info.def && this.#names.inScope(info.module, info.scopes, member);
  }

  ownNames(name: TypeName): string[] {
    const info = this.info(name);
    return info?.def ? [...this.#names.bindings(info.module, info.def).names.keys()] : [];
  }

  stores({ def, module }: ClassInfo): ReadonlyMap<string, readonly AttributeStore[]> {
    if (!def || module.isStub) return NO_STORES;
    return cached(this.#stores, def, () => attributeStores(def));
  }

  /** The annotated names in a class body, in order. */
  fields(info: ClassInfo): [name: string, type: Term][] {
    return (info.def?.body ?? []).flatMap((statement): [string, Term][] => {
      const [target] = statement.kind === "assign" ? statement.targets : [];
      if (statement.kind !== "assign" || target?.kind !== "name" || !statement.annotation)
        return [];
      return [[target.id, this.#types.read(info.module, info.scopes, statement.annotation.expr)]];
    });
  }

  fieldNames(name: TypeName): readonly string[] {
    return this.lineage(name).flatMap((ancestor) => {
      const info = this.info(ancestor);
      return info ? this.fields(info).map(([field]) => field) : [];
    });
  }

  tupleItems(name: TypeName): readonly Term[] | undefined {
    const info = this.#withForm(name, "NamedTuple");
    return info?.def && this.fields(info).map(([, type]) => type);
  }

  isTypedDict(name: TypeName): boolean {
    return this.lineage(name).includes("typing:Mapping") && !!this.#withForm(name, "TypedDict");
  }

  origin(name: TypeName): SourceModule["origin"] {
    return this.#names.loader.find(splitName(name)[0])?.origin ?? "library";
  }

  #withForm(name: TypeName, form: string): ClassInfo | undefined {
    const owner = this.lineage(name).find((ancestor) => this.info(ancestor)?.form === form);
    return owner === undefined ? undefined : this.info(owner);
  }

  #varianceOf({ definedAs }: TypeVariable): Variance {
    const binding = definedAs ? this.#names.byTypeName(definedAs)?.site?.binding : undefined;
    const call = binding?.kind === "variable" ? binding.statements[0]?.value : undefined;
    const keywords = call?.kind === "call" ? call.arguments.map(({ name }) => name) : [];
    if (keywords.includes("covariant")) return "covariant";
    return keywords.includes("contravariant") ? "contravariant" : "invariant";
  }

  #describe({ name, site }: Definition): ClassInfo | undefined {
    if (!site) return undefined;
    const { module, binding } = site;
    if (binding.kind === "class")
      return this.#describeClass(name, module, site.scopes, binding.def);
    const call = binding.kind === "variable" ? binding.statements[0]?.value : undefined;
    if (call?.kind !== "call" || this.#types.ofDefinition({ name, site }).kind !== "instance")
      return undefined;
    const form =
      typingName(this.#names.ofExpr(module, site.scopes, call.callee)?.name) ?? "NamedTuple";
    const wrapped = form === "NewType" ? call.arguments[1]?.value : undefined;
    const base = wrapped
      ? nominal(this.#types.read(module, site.scopes, wrapped))
      : formBase(form, ANY);
    const bases = base ? [base] : [];
    return { name, module, scopes: [], bases, typeParameters: [], form, hasUnknownBase: !base };
  }

  #describeClass(name: TypeName, module: SourceModule, outer: Scopes, def: ClassDef): ClassInfo {
    const scopes = [...outer, def];
    const read = (expr: Expr) =>
      this.#types.read(module, def.typeParameters.length ? scopes : outer, expr);
    const bases: TermOf<"instance">[] = [];
    let listed: Term[] = def.typeParameters.map((p) =>
      this.#types.bracketVariable(module, scopes, p),
    );
    let form: string | undefined;
    let hasUnknownBase = false;
    for (const { name: keyword, value } of def.arguments) {
      if (keyword) continue;
      const head =
        value.kind === "subscript" ? value.value : value.kind === "call" ? value.callee : value;
      const headName = this.#names.ofExpr(module, outer, head)?.name;
      const special = typingName(headName);
      if (special === "Generic" || special === "Protocol") {
        if (value.kind === "subscript") listed = indexItems(value.index).map(read);
        if (special === "Protocol") form = special;
      } else if (special === "NamedTuple" || special === "TypedDict") form = special;
      else if (headName === "collections:namedtuple") bases.push(builtin("tuple", ANY));
      else {
        const base = nominal(read(value));
        if (!base || base.name === name) hasUnknownBase = true;
        else if (base.name !== "builtins:object") bases.push(base);
      }
    }
    const variables = listed.length ? listed : distinct(bases.flatMap(variablesIn));
    const typeParameters = variables.filter((term) => term.kind === "variable");
    const info = { name, module, scopes, def, bases, typeParameters, form, hasUnknownBase };
    const items =
      form === "NamedTuple" ? union(this.fields(info).map(([, type]) => type)) : UNKNOWN;
    const implied = formBase(form, items);
    if (implied) bases.push(implied);
    return info;
  }
}

const NO_STORES: ReadonlyMap<string, readonly AttributeStore[]> = new Map();

function formBase(form: string | undefined, items: Term): TermOf<"instance"> | undefined {
  if (form === "NamedTuple") return builtin("tuple", items);
  return form === "TypedDict" ? instance("typing:Mapping", STR, OBJECT) : undefined;
}
