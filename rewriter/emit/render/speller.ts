/** Turns one term into a spelling, noting what must be added for it. */
import { atLeast } from "../../../project/settings.ts";
import {
  NONE,
  shortName,
  splitName,
  type Term,
  type TermOf,
  type TypeName,
  type TypeVariable,
} from "../../types/term.ts";
import type { Addition } from "./additions.ts";
import type { Importable } from "./existing-names.ts";
import { FallbackTypes } from "./fallback-types.ts";
import { fromTyping, hasSyntaxOf, importableOf } from "./import-paths.ts";
import type { Importer, ModuleFacts } from "./importer.ts";
import { Refusal } from "./messages.ts";
import type { Place } from "./place.ts";
import { Capability, type Name, type Spelling, verbatim, weakest } from "./spelling.ts";
import { stdlibCapability } from "./stdlib.ts";

export interface SpellerHost {
  readonly facts: ModuleFacts;
  readonly importer: Importer;
  /** No annotation of the module is evaluated, so checkers accept the newest syntax. */
  readonly isLazy: boolean;
  /** The name of a type variable or TypedDict that the source does not have. */
  define(term: TypeVariable | TermOf<"record">, place: Place, needs: Set<Addition>): Name;
}

/** What `typing` insists on at run time before 3.13, where typeshed has defaults. */
const ARITIES: Readonly<Record<TypeName, number>> = {
  "typing:Generator": 3,
  "typing:AsyncGenerator": 2,
  "contextlib:AbstractContextManager": 1,
  "contextlib:AbstractAsyncContextManager": 1,
};

export class Speller {
  readonly needs = new Set<Addition>();
  readonly #host: SpellerHost;
  readonly #facts: ModuleFacts;
  readonly #place: Place;
  readonly #fallbacks: FallbackTypes;

  constructor(host: SpellerHost, place: Place) {
    this.#host = host;
    this.#facts = host.facts;
    this.#place = place;
    this.#fallbacks = new FallbackTypes(host.facts, place);
  }

  spell(term: Term): Spelling {
    const plain = this.#fallbacks.in(term);
    // `NoReturn` is what people write for a result, even where `Never` exists.
    return plain.kind === "never" ? this.typing("NoReturn") : this.#spell(plain);
  }

  typing(name: string): Name {
    return this.#name(fromTyping(this.#facts, name));
  }

  #spell(term: Term): Spelling {
    switch (term.kind) {
      case "any":
        return this.typing("Any");
      case "none":
        return verbatim("None");
      case "never":
        return this.typing(atLeast(this.#facts.version, 3, 11) ? "Never" : "NoReturn");
      case "self":
        return this.typing("Self");
      case "instance":
        return this.#instance(term);
      case "alias":
        return this.#alias(term);
      case "tuple":
        return this.#generic(
          "builtins:tuple",
          term.items.length ? this.#all(term.items) : [verbatim("()")],
        );
      case "class":
        return term.of.kind === "any"
          ? this.#generic("builtins:type", [])
          : this.#generic("builtins:type", [this.#spell(term.of)]);
      case "callable":
        return this.#generic("typing:Callable", [this.#parameters(term), this.#spell(term.result)]);
      case "union":
        return this.#union(term.members);
      case "literal":
        return this.#literals([term]);
      case "variable":
        return this.#variable(term);
      case "spec-part": {
        const spec = this.#variable(term.of);
        return { ...spec, text: `${spec.text}.${term.part}` };
      }
      case "record":
        return this.#host.define(term, this.#place, this.needs);
      case "annotated":
        return this.#special("Annotated", [this.#spell(term.of), ...term.notes.map(verbatim)]);
    }
  }

  #all(terms: readonly Term[]): Spelling[] {
    return terms.map((term) => this.#spell(term));
  }

  #special(name: string, args: readonly Spelling[]): Spelling {
    return { kind: "subscript", head: this.typing(name), args };
  }

  #instance({ name, args }: TermOf<"instance">): Spelling {
    const { context, version } = this.#facts;
    if (!args.length) return this.#generic(name, []);
    if (name === "builtins:tuple")
      return this.#generic(name, [...this.#all(args), verbatim("...")]);
    const arity = atLeast(version, 3, 13) ? undefined : ARITIES[name];
    const given = arity ? Array.from({ length: arity }, (_, index) => args[index] ?? NONE) : args;
    const spelling = this.#generic(name, this.#all(given));
    if (spelling.kind !== "subscript" || context.publicNames.isStdlib(name)) return spelling;
    // `Generic` counts its arguments, and knows no defaults before 3.13.
    if (context.symbols.classes.info(name)?.typeParameters.length === args.length) return spelling;
    return {
      ...spelling,
      head: { ...spelling.head, capability: weakest(spelling.head.capability, Capability.operand) },
    };
  }

  #alias(term: TermOf<"alias">): Spelling {
    const { context, module, existing } = this.#facts;
    const isOwn = splitName(term.name)[0] === module.name;
    const isNameable = isOwn
      ? existing.own(term.name, this.#place)
      : context.publicNames.importPaths(term.name).length;
    return isNameable
      ? this.#generic(term.name, this.#all(term.args))
      : this.#spell(this.#fallbacks.in(term.target));
  }

  #generic(name: TypeName, args: readonly Spelling[]): Spelling {
    const head = this.#class(name, args.length > 0);
    return args.length ? { kind: "subscript", head, args } : head;
  }

  #class(name: TypeName, isSubscripted: boolean): Name {
    const { context, module, existing, version } = this.#facts;
    if (splitName(name)[0] !== module.name || name.startsWith("typing:"))
      return this.#name(importableOf(this.#facts, name, isSubscripted, this.#hasSyntaxOf(9)));
    const access = existing.own(name, this.#place);
    if (!access) throw outOfReach(name);
    const capability = access.isBound
      ? context.publicNames.capability(name, version)
      : Capability.unbound;
    return { kind: "name", text: access.text, capability };
  }

  #name(importable: Importable): Name {
    const { context, version } = this.#facts;
    const reference = this.#host.importer.refer(importable, this.#place);
    if (!reference) {
      if (!this.#place.mustResolve || !importable.importPaths.length)
        throw outOfReach(importable.name);
      throw unresolved(shortName(importable.name));
    }
    const { text, importPath, isBound, addition } = reference;
    if (addition) this.needs.add(addition);
    if (!isBound) return { kind: "name", text, capability: Capability.unbound };
    if (/^typing(_extensions)?:/.test(importPath))
      return { kind: "name", text, capability: Capability.subscriptable };
    const capability = importPath.startsWith("collections.abc:")
      ? stdlibCapability(importPath, version)
      : context.publicNames.capability(importable.name, version);
    return { kind: "name", text, capability };
  }

  #variable(variable: TypeVariable): Name {
    const isSpecial = variable.form === "ParamSpec";
    if (variable.inScope)
      return { kind: "name", text: variable.name, capability: Capability.operand, isSpecial };
    const name = variable.definedAs
      ? this.#class(variable.definedAs, false)
      : this.#host.define(variable, this.#place, this.needs);
    // Before 3.10, `Callable` of the standard library rejects the ParamSpec of `typing_extensions`.
    const isAccepted = !isSpecial || atLeast(this.#facts.version, 3, 10);
    return { ...name, isSpecial, capability: isAccepted ? name.capability : Capability.unbound };
  }

  #parameters({ parameters, rest }: TermOf<"callable">): Spelling {
    if (!rest) return parameters ? { kind: "list", items: this.#all(parameters) } : verbatim("...");
    if (!parameters?.length) return this.#variable(rest);
    return this.#special("Concatenate", [...this.#all(parameters), this.#variable(rest)]);
  }

  #literals(terms: readonly TermOf<"literal">[]): Spelling {
    return this.#special(
      "Literal",
      terms.map((term) => ({ kind: "literal", term })),
    );
  }

  #union(members: readonly Term[]): Spelling {
    const literals = members.filter((member) => member.kind === "literal");
    const items = members.flatMap((member) => {
      if (member.kind === "none") return [];
      if (member.kind !== "literal") return [this.#spell(member)];
      return member === literals[0] ? [this.#literals(literals)] : [];
    });
    const none = members.some(({ kind }) => kind === "none") ? [verbatim("None")] : [];
    const [only] = items;
    if (only && items.length + none.length === 1) return only;
    const cannotPipe =
      this.#place.mustResolve &&
      items.some((it) => it.kind === "name" && it.capability < Capability.operand);
    if (this.#hasSyntaxOf(10) && !this.#facts.fileStyle.oldUnions && !cannotPipe)
      return { kind: "union", items: [...items, ...none] };
    return items.length === 1
      ? this.#special("Optional", items)
      : this.#special("Union", [...items, ...none]);
  }

  #hasSyntaxOf(minor: number): boolean {
    return hasSyntaxOf(
      this.#facts,
      minor,
      this.#host.isLazy && !this.#place.mustResolve && !this.#place.isEvaluated,
    );
  }
}

function outOfReach(name: TypeName): Refusal {
  return new Refusal("type-out-of-reach", `${name.replace(":", ".")} cannot be named here.`);
}

export function unresolved(text: string): Refusal {
  return new Refusal(
    "type-unresolved-at-run-time",
    `The program reads this annotation, and ${text} would not resolve then.`,
  );
}
