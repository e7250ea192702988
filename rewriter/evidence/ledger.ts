import type { Action } from "../infer/evidence.ts";
import type { Term } from "../types/term.ts";
import type { Cell, Traffic } from "./cell.ts";
import type { Typed } from "./typed.ts";

/** A `**kwargs` that is added to holds more than its callers passed. */
const CHANGES_KEYWORDS = /^(__setitem__|setdefault|update)$/;

/** Notes what one body gives to cells and does with their values, and hands it over at the end. */
export class Ledger {
  #entries = new Map<Cell, Traffic>();
  #reported = new Map<Cell, Traffic>();

  use(value: Typed, action: Action, cell?: Cell): void {
    for (const { cell: source, guarded, onElement, isPack } of value.origins ?? []) {
      if (isPack && action.kind === "member" && CHANGES_KEYWORDS.test(action.name))
        this.#entry(source).traces.push({ kind: "forwarded", byName: true });
      if (source === cell || (isPack && action.kind !== "forwarded")) continue;
      this.#entry(source).traces.push({ ...action, guarded, onElement, cell });
    }
  }

  /** The value goes into a parameter or variable, which may be a library's and have no cell. */
  pass(
    value: Typed,
    target: { readonly type: Term; readonly cell?: Cell; readonly isStandard?: boolean },
    callee?: string,
  ): void {
    const { type: to, cell, isStandard } = target;
    const basis = isStandard ? "standard" : cell && !cell.declared ? "inferred" : "declared";
    this.use(value, { kind: "passed", to, basis, callee }, cell);
    if (cell) this.feed(cell, value.type, value.isFirm);
  }

  feed(cell: Cell, type: Term, isFirm?: boolean): void {
    if (!cell.declared) this.#entry(cell).fed.push({ type, isFirm });
  }

  report(): void {
    for (const cell of this.#reported.keys())
      if (!this.#entries.has(cell)) cell.report(this, undefined);
    for (const [cell, traffic] of this.#entries) cell.report(this, traffic);
    this.#reported = this.#entries;
    this.#entries = new Map();
  }

  #entry(cell: Cell): Traffic {
    let entry = this.#entries.get(cell);
    if (!entry) {
      entry = { fed: [], traces: [] };
      this.#entries.set(cell, entry);
    }
    return entry;
  }
}
