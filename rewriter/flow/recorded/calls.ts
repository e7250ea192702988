import type { Call, Value } from "../../../collector/observations.ts";
import { summarise } from "../../types/summarise.ts";
import { distinct, instance, type Term, UNKNOWN, union } from "../../types/term.ts";
import type { FunctionInfo } from "../graph.ts";
import type { Example } from "../uses.ts";
import { own } from "./recordings.ts";
import type { RecordedValues } from "./values.ts";

/** The recorded calls of one function, as terms. Each part is worked out on first use. */
export class RecordedCalls {
  readonly #node: FunctionInfo;
  readonly #values: RecordedValues;
  readonly #good: readonly Call[];
  readonly #bad: readonly Call[];
  readonly #lists = new Map<string, readonly Term[]>();
  #examples: readonly Example[] | undefined;

  constructor(fn: FunctionInfo, values: RecordedValues) {
    this.#node = fn;
    this.#values = values;
    this.#good = fn.calls.filter(({ outcome }) => outcome.kind !== "raised");
    this.#bad = fn.calls.filter(({ outcome }) => outcome.kind === "raised");
  }

  /** In calls that succeeded: a parameter's values, or without a name the results. */
  seen(name?: string): readonly Term[] {
    return this.#list(`seen ${name ?? ""}`, this.#good, (call) =>
      valuesIn(call, name).filter((value) => !name || !this.#isDouble(value)),
    );
  }

  /** What the test doubles among a parameter's values look like. Unknown for a mock. */
  doubles(name: string): readonly Term[] {
    return this.#list(`doubles ${name}`, this.#good, (call) =>
      valuesIn(call, name).filter((value) => this.#isDouble(value)),
    );
  }

  #isDouble(value: Value): boolean {
    return value.kind === "double"
      ? !value.spec
      : "class" in value && this.#values.classes.isLookAlike(value.class);
  }

  seenInFailures(name: string): readonly Term[] {
    return this.#list(`failed ${name}`, this.#bad, (call) =>
      valuesIn(call, name).filter((value) => !this.#isDouble(value)),
    );
  }

  /** With literal types and records, where the run kept texts and keys. */
  exact(name?: string): readonly Term[] {
    const values = this.#good.flatMap((call) => valuesIn(call, name));
    return distinct(values.map((value) => this.#values.exactOf(value)));
  }

  get yielded(): readonly Term[] {
    return this.#list("yielded", this.#node.calls, (call) => call.yields ?? []);
  }

  get sent(): readonly Term[] {
    return this.#list("sent", this.#good, (call) => call.sends ?? []);
  }

  get examples(): readonly Example[] {
    this.#examples ??= this.#good.map((call) => ({
      argument: (name) => this.#terms(own(call.arguments, name))[0],
      result: this.#node.def.isGenerator
        ? instance("typing:Iterator", union(this.#terms(call.yields ?? [])))
        : (this.#terms(valuesIn(call, undefined))[0] ?? UNKNOWN),
    }));
    return this.#examples;
  }

  #terms(values: readonly Value[]): Term[] {
    return values.map((value) => this.#values.termOf(value));
  }

  #list(
    key: string,
    calls: readonly Call[],
    pick: (call: Call) => readonly Value[],
  ): readonly Term[] {
    let terms = this.#lists.get(key);
    if (!terms) {
      terms = summarise(this.#terms([...new Set(calls.flatMap(pick))]));
      this.#lists.set(key, terms);
    }
    return terms;
  }
}

function valuesIn({ arguments: given, outcome }: Call, name: string | undefined): readonly Value[] {
  if (name !== undefined) return own(given, name);
  return outcome.kind === "returned" ? [outcome.value] : [];
}
