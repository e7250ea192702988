import type { Given, Use } from "../infer/evidence.ts";
import { keyOf, type Term, UNKNOWN } from "../types/term.ts";
import { Signal } from "./signals.ts";

/** A use whose other end is a cell, and so has no settled type yet. */
export type Trace = Use & { readonly cell?: Cell };

/** What one body gives to a cell, and does with its value. */
export interface Traffic {
  readonly fed: Given[];
  readonly traces: Trace[];
}

/** A parameter, result or variable of the project, through which values flow. */
export class Cell {
  static #count = 0;
  readonly id = Cell.#count++;
  readonly kind: "parameter" | "result" | "variable";
  readonly declared: Term | undefined;
  readonly #type: Signal<Term>;

  readonly #traffic = new Signal(new Map<object, Traffic & { key: string }>());

  constructor(kind: Cell["kind"], declared: Term | undefined) {
    this.kind = kind;
    this.declared = declared;
    this.#type = new Signal(declared ?? UNKNOWN);
    this.#type.write(declared ?? UNKNOWN, keyOf(declared ?? UNKNOWN));
  }

  get type(): Term {
    return this.declared ?? this.#type.read();
  }

  set type(type: Term) {
    // A parameter must stay in step with the type variable that its signature was given.
    if (this.kind === "parameter") this.#type.write(type, keyOf(type));
    else this.#type.settle(type, keyOf(type));
  }

  get fed(): Given[] {
    return [...this.#traffic.read().values()].flatMap(({ fed }) => fed);
  }

  get traces(): Trace[] {
    return [...this.#traffic.read().values()].flatMap(({ traces }) => traces);
  }

  /** Replaces what `body` reported before. */
  report(body: object, traffic: Traffic | undefined): void {
    const all = this.#traffic.peek();
    const key = traffic
      ? `${traffic.fed.map(({ type }) => keyOf(type))};${traffic.traces.map(traceKey)}`
      : undefined;
    if (all.get(body)?.key === key) return;
    if (traffic && key) all.set(body, { ...traffic, key });
    else all.delete(body);
    this.#traffic.wakeReaders();
  }
}

function traceKey(trace: Trace): string {
  switch (trace.kind) {
    case "passed":
      return `${trace.cell?.id ?? keyOf(trace.to)}`;
    case "called":
      return `(${(trace.arguments ?? trace.relays)?.map(keyOf)})`;
    case "replaced":
      return keyOf(trace.by);
    case "forwarded":
      return trace.as ? keyOf(trace.as) : trace.kind;
    case "tested":
      return keyOf(trace.against);
    case "operand":
      return keyOf(trace.other);
    case "member":
      return trace.key ? keyOf(trace.key) : trace.name;
    default:
      return trace.kind;
  }
}
