/** The type variables and TypedDicts that new annotations need, each defined once in a module. */
import { atLeast } from "../../../project/settings.ts";
import { isIdentifier, stringLiteral } from "../../types/literal-text.ts";
import { keyOf, type Term, type TermOf, type TypeVariable } from "../../types/term.ts";
import type { Addition, Definition } from "./additions.ts";
import { Refusal } from "./messages.ts";
import { executedUpTo, ownerOf, type Place } from "./place.ts";
import { preambleOf } from "./preamble.ts";
import { Speller, type SpellerHost, unresolved } from "./speller.ts";
import { Capability, Evaluation, type Name, plainText } from "./spelling.ts";

type Definable = TypeVariable | TermOf<"record">;

export interface Defined {
  readonly definition: Definition;
  /** What it needs, and then itself. */
  readonly additions: readonly Addition[];
  /** It holds no quoted name. */
  readonly resolves: boolean;
}

/** `T`, `U`, `V`, `T2`... for `T`; `Row`, `Row2`... for `Row`. */
export function* namesLike(preferred: string): Generator<string> {
  const base = isIdentifier(preferred) ? preferred : "T";
  yield base;
  if (/^_?T$/.test(base)) yield* ["U", "V"].map((letter) => base.replace("T", letter));
  for (let number = 2; ; number++) yield `${base}${number}`;
}

export class Definitions {
  readonly known = new Map<string, Defined>();
  readonly #host: SpellerHost;
  readonly #offset: number;

  constructor(host: SpellerHost) {
    this.#host = host;
    this.#offset = preambleOf(host.facts.module).lastDefinition?.end ?? 0;
  }

  name(term: Definable, place: Place, needs: Set<Addition>): Name {
    const { module } = this.#host.facts;
    let defined = this.known.get(keyOf(term));
    if (!defined) {
      defined = this.#define(term, place);
      this.known.set(keyOf(term), defined);
    }
    const { name, forCheckers } = defined.definition;
    if (ownerOf(module, place, name))
      throw new Refusal("type-out-of-reach", `${name} is hidden here.`);
    if (place.mustResolve && !defined.resolves) throw unresolved(name);
    for (const addition of defined.additions) needs.add(addition);
    const isBound = !forCheckers && this.#offset <= executedUpTo(place);
    return {
      kind: "name",
      text: name,
      capability: isBound ? Capability.operand : Capability.unbound,
    };
  }

  #freeName(preferred: string, place: Place): string {
    const { facts, importer } = this.#host;
    const isPrivate = facts.freeNames.isListed || facts.fileStyle.hidesTypeVars;
    for (const name of namesLike(
      isPrivate && !preferred.startsWith("_") ? `_${preferred}` : preferred,
    )) {
      const isTaken = importer.claimed.has(name) || ownerOf(facts.module, place, name);
      if (isTaken || !facts.freeNames.has(name)) continue;
      importer.claimed.set(name, undefined);
      return name;
    }
    return preferred;
  }

  #define(term: Definable, user: Place): Defined {
    const { version, fileStyle, module, freeNames } = this.#host.facts;
    const name = this.#freeName(term.name, user);
    const place = { scopes: [], offset: this.#offset, isEvaluated: !module.isStub };
    const speller = new Speller(this.#host, place);
    const evaluation = new Evaluation(atLeast(version, 3, 10), fileStyle.quote);
    const factory = speller.typing(term.kind === "record" ? "TypedDict" : term.form);
    const forCheckers =
      !module.isStub && (factory.capability === Capability.unbound || freeNames.isListed);
    let resolves = !forCheckers;
    const write = (type: Term): string => {
      const spelling = speller.spell(type);
      resolves &&= !evaluation.unevaluablePart(spelling, Capability.argument);
      const text = module.isStub
        ? plainText(spelling, fileStyle.quote)
        : evaluation.text(spelling, Capability.argument);
      if (text === undefined) throw new Refusal("type-not-writable", `${name} cannot be defined.`);
      return text;
    };
    const quoted = (text: string) => stringLiteral(text, fileStyle.quote);

    let lines: string[];
    if (term.kind === "variable") {
      const limits = term.bound
        ? [`bound=${write(term.bound)}`]
        : (term.constraints ?? []).map(write);
      lines = [`${name} = ${factory.text}(${[quoted(name), ...limits].join(", ")})`];
    } else if (atLeast(version, 3, 6) && term.fields.every(([key]) => isFieldName(key, term))) {
      const fields = term.fields.map(([key, type]) => `${key}: ${write(type)}`);
      lines = [`class ${name}(${factory.text}):`, ...(fields.length ? fields : ["pass"])];
    } else {
      const fields = term.fields.map(([key, type]) => `${quoted(key)}: ${write(type)}`);
      lines = [`${name} = ${factory.text}(${quoted(name)}, {${fields.join(", ")}})`];
    }
    const definition: Definition = { kind: "definition", name, lines, forCheckers };
    return { definition, additions: [...speller.needs, definition], resolves };
  }
}

/** In a class body, a field must not be mangled, nor hide a type that another field has. */
function isFieldName(key: string, record: TermOf<"record">): boolean {
  if (!isIdentifier(key) || !/^(?!__)\w+$/.test(key)) return false;
  return !record.fields.some(([, type]) => new RegExp(`(^|[:[,|])${key}\\b`).test(keyOf(type)));
}
