/** Outlines an inspected extension module, and the submodules that it defines. */
import type { Symbols } from "../../../python/symbols/symbols.ts";
import { type FunctionItem, type Item, isPrivate, type Outline } from "../outline.ts";
import { bracketed } from "../print.ts";
import type { Documented, InspectedModule, Inspection, Member, MemberOf } from "./inspect.ts";
import { ExtensionNames } from "./names.ts";
import { isUsableName, simpleValue, stubParameters } from "./parameters.ts";
import { signaturesOf, type WrittenParameter, type WrittenSignature } from "./signatures.ts";
import { WrittenTypes } from "./written-types.ts";

const ORDER: readonly Member["kind"][] = ["class", "alias", "value", "property", "function"];

const ANY_SIGNATURE: WrittenSignature = { parameters: [{ name: "*args" }, { name: "**kwargs" }] };

/** What `object` declares as well as we could. */
const INHERITED =
  /^__(getattribute|setattr|delattr|repr|str|sizeof|reduce|reduce_ex|reduce_cython|setstate_cython|init_subclass|subclasshook|dir|format)__$/;
const COMPARISONS = /^__(eq|ne)__$/;

const RESULTS = new Map(
  Object.entries({
    __init__: "None",
    __setitem__: "None",
    __delitem__: "None",
    __len__: "int",
    __hash__: "int",
    __index__: "int",
    __int__: "int",
    __float__: "float",
    __bool__: "bool",
    __contains__: "bool",
    __eq__: "bool",
    __ne__: "bool",
    __new__: "typing_extensions.Self",
  }),
);

export function outlineExtension(symbols: Symbols, { module, loaded }: Inspection): Outline[] {
  const withInner = (outer: InspectedModule): InspectedModule[] => [
    outer,
    ...outer.members.flatMap((member) => (member.kind === "module" ? withInner(member) : [])),
  ];
  const modules = withInner(module);
  const known = new Set([...loaded, ...modules.map((each) => each.module)]);
  return modules.map((each) =>
    new Outliner(new ExtensionNames(symbols, each, known)).outline(each),
  );
}

class Outliner {
  readonly #names: ExtensionNames;
  readonly #types: WrittenTypes;

  constructor(names: ExtensionNames) {
    this.#names = names;
    this.#types = new WrittenTypes(names);
  }

  outline({ module, members }: InspectedModule): Outline {
    const body = this.#items(members, module);
    const markers = this.#names.markerItems;
    return {
      module,
      isPackage: members.some(({ kind }) => kind === "module"),
      incomplete: this.#names.incomplete,
      items: [...this.#names.added.items, ...markers, ...body],
    };
  }

  #items(members: readonly Member[], module: string, owner?: MemberOf<"class">): Item[] {
    const rank = ({ kind }: Member) => ORDER.indexOf(kind);
    return members
      .filter(({ name }) => isUsableName(name))
      .toSorted((a, b) => rank(a) - rank(b))
      .flatMap((member) => this.#member(member, module, owner))
      .map((item) => ({
        ...item,
        isOptional: isPrivate(item.name) && (!!owner || item.kind === "variable"),
      }));
  }

  #member(member: Member, module: string, owner?: MemberOf<"class">): Item[] {
    const { name } = member;
    switch (member.kind) {
      case "module":
        return [{ kind: "import", name, module, member: name, isExported: true }];
      case "import":
        return name.startsWith("_")
          ? []
          : [{ kind: "import", name, module: member.module, alias: name }];
      case "alias": {
        const value = this.#names.resolve(member.target)?.spell();
        return name.startsWith("__")
          ? []
          : [{ kind: "variable", name, ...(value ? { value } : { type: {} }) }];
      }
      case "choice":
        return [{ kind: "variable", name, value: simpleValue(member.value) }];
      case "value":
        return this.#value(member, owner);
      case "property":
        return /^__(dict|weakref|doc|module)__$/.test(name) ? [] : this.#property(member);
      case "function":
        return owner && INHERITED.test(name) ? [] : this.#function(member, owner);
      case "class":
        return [
          {
            kind: "class",
            name,
            decorators: member.isFinal ? [this.#names.typing("final")] : [],
            bases: member.bases.map(
              (base) => this.#names.resolve(base)?.spell() ?? this.#names.incomplete,
            ),
            body: this.#names.inClass(member.members, () =>
              this.#items(member.members, module, member),
            ),
          },
        ];
    }
  }

  #value({ name, class: cls, strings }: MemberOf<"value">, owner?: MemberOf<"class">): Item[] {
    if (name === "__all__" && strings) {
      const value = bracketed(
        "[",
        strings.map((it) => JSON.stringify(it)),
        "]",
      ).join("\n");
      return [{ kind: "variable", name, value }];
    }
    if (name.startsWith("__") && !/^__(version|hash)__$/.test(name)) return [];
    const isNone = cls === "builtins.NoneType";
    const type = isNone ? "None" : cls && this.#names.resolve(cls) && this.#types.read(cls);
    return [{ kind: "variable", name, type: { text: owner ? this.#classVariable(type) : type } }];
  }

  #classVariable(type: string | undefined): string {
    return `${this.#names.typing("ClassVar")}[${type ?? this.#names.incomplete}]`;
  }

  #property({ name, getter, setter, isStatic, isReadOnly }: MemberOf<"property">): Item[] {
    const read = (text: string | undefined) => text && this.#types.read(text);
    const accessor = (function_: Documented) => signaturesOf(name, function_)[0];
    const text = read(accessor(getter)?.result);
    if (isStatic) return [{ kind: "variable", name, type: { text: this.#classVariable(text) } }];
    const given = setter && read(accessor(setter)?.parameters.findLast(({ type }) => type)?.type);
    if (!isReadOnly && (!given || given === text))
      return [{ kind: "variable", name, type: { text } }];
    const self = { name: "self" };
    const property = this.#names.added.refer("builtins", "property");
    const items: Item[] = [
      { kind: "function", name, decorators: [property], parameters: [self], result: { text } },
    ];
    if (given) {
      const parameters = [self, { name: "value", type: { text: given } }];
      items.push({
        kind: "function",
        name,
        decorators: [`${name}.setter`],
        parameters,
        result: { text: "None" },
      });
    }
    return items;
  }

  #function(member: MemberOf<"function">, owner?: MemberOf<"class">): FunctionItem[] {
    const { name } = member;
    const hasInit = owner?.members.some((other) => other.name === "__init__");
    if (name === "__new__" && hasInit) return [];
    const binding = name === "__new__" ? "new" : owner && (member.binding ?? "instance");
    const receiver =
      binding === "instance" ? "self" : binding && binding !== "static" ? "cls" : undefined;
    const isWrapper = binding === "class" || binding === "static";
    const decorators = isWrapper ? [this.#names.added.refer("builtins", `${binding}method`)] : [];

    const items = this.#signatures(member, owner).map(({ parameters, result }): FunctionItem => {
      const own = isReceiver(parameters[0], receiver, owner) ? parameters.slice(1) : parameters;
      // Whatever the docstring says, these take any object.
      const isComparison = owner && COMPARISONS.test(name);
      const shown = isComparison ? [{ name: "other", type: "object" }, { name: "/" }] : own;
      const written = (isComparison ? undefined : result) ?? RESULTS.get(name);
      return {
        kind: "function",
        name,
        decorators,
        parameters: stubParameters(shown, receiver, (text) => this.#types.read(text)),
        result: { text: written && this.#result(written) },
      };
    });
    // C++ overloads on `int` and `long` look the same from Python, and the first one wins.
    const keys = items.map(({ parameters }) => JSON.stringify(parameters));
    const distinct = items.filter((_, index) => keys.indexOf(keys[index] ?? "") === index);
    if (distinct.length === 1) return distinct;
    return distinct.map((item) => ({
      ...item,
      decorators: [this.#names.typing("overload"), ...decorators],
    }));
  }

  /** After an arrow, the docstrings of C functions have prose as often as a type. */
  #result(written: string): string | undefined {
    const isProse =
      /^[a-z][a-z_ ]*$/.test(written) &&
      !this.#names.resolve(written) &&
      !/^(unsigned|long) /.test(written);
    return isProse ? undefined : this.#types.read(written);
  }

  #signatures(member: MemberOf<"function">, owner?: MemberOf<"class">): WrittenSignature[] {
    const own = signaturesOf(member.name, member);
    const isConfigured = own.some(({ parameters }) =>
      parameters.every(({ name }) => name !== "**kwargs"),
    );
    if (owner && !isConfigured && /^__(init|new)__$/.test(member.name)) {
      // A class written in C documents its constructor on itself.
      const ofClass = signaturesOf(owner.name, owner).map(({ parameters }) => ({ parameters }));
      if (ofClass.length) return ofClass;
    }
    return own.length ? own : [ANY_SIGNATURE];
  }
}

function isReceiver(
  first: WrittenParameter | undefined,
  receiver?: string,
  owner?: MemberOf<"class">,
): boolean {
  if (first?.name.startsWith("$")) return true;
  if (!first || !receiver) return false;
  return (
    /^(self|cls)$/.test(first.name) || (first.name === "arg0" && first.type === owner?.knownAs)
  );
}
