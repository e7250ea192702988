import type { Expr } from "../python/source/syntax.ts";
import type { Term } from "../types/term.ts";
import type { Body, FlowEdges, FlowNode } from "./node.ts";
import type { Typed } from "./typed.ts";
import type { Action } from "./uses.ts";

/** A `**kwargs` that is added to holds more than its callers passed. */
const CHANGES_KEYWORDS = /^(__setitem__|setdefault|update)$/;

/** Notes what one body gives to nodes and does with their values, and hands it over at the end. */
export class FlowRecorder {
  readonly body: Body;
  #entries = new Map<FlowNode, FlowEdges>();
  #reported = new Map<FlowNode, FlowEdges>();

  constructor(body: Body) {
    this.body = body;
  }

  /** Told of every expression. Only a trace keeps them, and gives the value its span. */
  read(_expr: Expr, value: Typed): Typed {
    return value;
  }

  /** A local variable is set. */
  bind(_name: string, _value: Typed): void {}

  /** An item is stored in a container. */
  put(_container: Typed, _value: Typed): void {}

  use(value: Typed, action: Action, node?: FlowNode): void {
    for (const { node: source, guarded, onElement, isVariadicContainer } of value.origins ?? []) {
      if (isVariadicContainer && action.kind === "member" && CHANGES_KEYWORDS.test(action.name))
        this.#entry(source).outgoing.push({ kind: "forwarded", byName: true });
      if (source === node || (isVariadicContainer && action.kind !== "forwarded")) continue;
      this.#entry(source).outgoing.push({ ...action, guarded, onElement, node });
    }
  }

  /** The value goes into a parameter or variable, which may be a library's and have no node. */
  pass(
    value: Typed,
    target: { readonly type: Term; readonly node?: FlowNode; readonly isStandard?: boolean },
    callee?: string,
  ): void {
    const { type: to, node, isStandard } = target;
    const basis = isStandard ? "standard" : node && !node.declared ? "inferred" : "declared";
    this.use(value, { kind: "passed", to, basis, callee }, node);
    if (node) this.addIncoming(node, value.type, value.isExplicit);
  }

  addIncoming(node: FlowNode, type: Term, isExplicit?: boolean): void {
    if (!node.declared) this.#entry(node).incoming.push({ type, isExplicit });
  }

  report(): void {
    for (const node of this.#reported.keys())
      if (!this.#entries.has(node)) node.report(this.body, undefined);
    for (const [node, edges] of this.#entries) node.report(this.body, edges);
    this.#reported = this.#entries;
    this.#entries = new Map();
  }

  #entry(node: FlowNode): FlowEdges {
    let entry = this.#entries.get(node);
    if (!entry) {
      entry = { incoming: [], outgoing: [] };
      this.#entries.set(node, entry);
    }
    return entry;
  }
}
