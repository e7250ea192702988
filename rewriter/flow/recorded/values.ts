import type { Call, CodePlace, Observations, Value } from "../../../collector/observations.ts";
import type { Plugins } from "../../plugins/index.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { ANY, instance, type Term, UNKNOWN, union } from "../../types/term.ts";
import { RecordedClasses } from "./classes.ts";

type ValueOf<Kind extends Value["kind"]> = Value & { readonly kind: Kind };

/** A function that returns itself, or its like, would otherwise be followed for ever. */
const CALLABLE_DEPTH = 2;

/** Turns recorded values into terms. An empty container's arguments are `Never`. */
export class RecordedValues {
  readonly classes: RecordedClasses;
  readonly #symbols: Symbols;
  readonly #observations: Observations;
  readonly #plugins: Pick<Plugins, "typeOf">;
  readonly #terms = new WeakMap<Value, Term>();
  readonly #calls = new Map<string, Map<string, readonly Call[]>>();
  readonly #functions = new Map<string, Term>();

  constructor(symbols: Symbols, observations: Observations, plugins: Pick<Plugins, "typeOf">) {
    this.#symbols = symbols;
    this.#observations = observations;
    this.#plugins = plugins;
    this.classes = new RecordedClasses(symbols, observations);
  }

  termOf(value: Value, depth = 0): Term {
    if (depth > 0) return this.#convert(value, depth);
    let term = this.#terms.get(value);
    if (!term) {
      term = this.#convert(value, 0);
      this.#terms.set(value, term);
    }
    return term;
  }

  /** With a string's text and a dictionary's keys, where the run was asked to keep them. */
  exactOf(value: Value): Term {
    if (value.kind !== "object") return this.termOf(value);
    if (value.literal !== undefined) return { kind: "literal", of: "str", value: value.literal };
    const fields = Object.entries(value.fields ?? {}).map(
      ([key, item]) => [key, this.termOf(item)] as const,
    );
    return fields.length ? { kind: "record", name: "", fields } : this.termOf(value);
  }

  #unionOf(values: readonly Value[], depth: number): Term {
    return union(values.map((value) => this.termOf(value, depth)));
  }

  #convert(value: Value, depth: number): Term {
    switch (value.kind) {
      case "object":
        return this.#object(value, depth);
      case "tuple":
        return { kind: "tuple", items: value.items.map((item) => this.termOf(item, depth)) };
      case "class":
        return { kind: "class", of: this.classes.termOf(value.class) };
      case "function":
        return this.#function(value, depth);
      case "suspended":
        return this.#suspended(value, depth);
      case "double":
        return value.spec ? this.classes.termOf(value.spec) : UNKNOWN;
      default:
        return UNKNOWN;
    }
  }

  #object(value: ValueOf<"object">, depth: number): Term {
    const args = value.contents?.map((values) => this.#unionOf(values, depth)) ?? [];
    const custom = this.#plugins.typeOf(value.class, args);
    if (custom) return custom;
    const term = this.classes.termOf(value.class);
    if (term.kind !== "instance") return term;
    const count = this.#symbols.classes.variances(term.name).length;
    // A dictionary's view of its values is recorded with the keys first.
    const start = term.name === "typing:ValuesView" ? args.length - count : 0;
    const fitted =
      args.length >= count ? args.slice(start, start + count) : Array<Term>(count).fill(UNKNOWN);
    return { ...term, args: fitted };
  }

  #function({ code, bound, arity }: ValueOf<"function">, depth: number): Term {
    const key = `${code?.path}:${code?.line}:${code?.name}:${bound}:${arity}:${depth}`;
    let term = this.#functions.get(key);
    if (term) return term;
    const calls = this.#callsOf(code, depth).filter(({ outcome }) => outcome.kind !== "raised");
    const names = Object.keys(calls[0]?.arguments ?? {}).slice(bound ? 1 : 0);
    const parameters =
      arity === undefined
        ? undefined
        : Array.from({ length: arity }, (_, index) => {
            const values = calls.flatMap((call) => call.arguments[names[index] ?? ""] ?? []);
            return values.length ? this.#unionOf(values, depth + 1) : UNKNOWN;
          });
    // What unrecorded code returns could be anything, and must not pass for what its like returned.
    const result = !code
      ? ANY
      : calls.some((call) => call.yields?.length)
        ? instance("typing:Iterator", this.#yielded(calls, depth))
        : this.#returned(calls, depth);
    term = { kind: "callable", result, ...(parameters && { parameters }) };
    this.#functions.set(key, term);
    return term;
  }

  #suspended({ form, code }: ValueOf<"suspended">, depth: number): Term {
    const calls = this.#callsOf(code, depth);
    if (form === "coroutine")
      return instance("typing:Coroutine", ANY, ANY, this.#returned(calls, depth));
    const name = form === "generator" ? "typing:Iterator" : "typing:AsyncIterator";
    return instance(name, this.#yielded(calls, depth));
  }

  #returned(calls: readonly Call[], depth: number): Term {
    const values = calls.flatMap(({ outcome }) =>
      outcome.kind === "returned" ? [outcome.value] : [],
    );
    return values.length ? this.#unionOf(values, depth + 1) : UNKNOWN;
  }

  #yielded(calls: readonly Call[], depth: number): Term {
    const values = calls.flatMap((call) => call.yields ?? []);
    return values.length ? this.#unionOf(values, depth + 1) : UNKNOWN;
  }

  #callsOf(code: CodePlace | undefined, depth: number): readonly Call[] {
    if (!code || depth >= CALLABLE_DEPTH) return [];
    const keyOf = ({ digest, line, name }: CodePlace) => `${digest}:${line}:${name}`;
    let byPlace = this.#calls.get(code.path);
    if (!byPlace) {
      byPlace = new Map(
        this.#observations.functionsIn(code.path).map((f) => [keyOf(f.code), f.calls]),
      );
      this.#calls.set(code.path, byPlace);
    }
    return byPlace.get(keyOf(code)) ?? [];
  }
}
