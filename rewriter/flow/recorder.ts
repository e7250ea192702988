import type { Expr } from "../python/source/syntax.ts";
import type { Body, FlowEdges, FlowNode } from "./node.ts";
import type { SignatureParameter, Typed } from "./typed.ts";
import type { Action, Incoming, Use } from "./uses.ts";

/** A `**kwargs` that is added to holds more than its callers passed. */
const CHANGES_KEYWORDS = /^(__setitem__|setdefault|update)$/;

type Manner = Pick<Use, "inLoop" | "deferred"> & { readonly isRefused?: boolean };

/** Notes what one body gives to nodes and does with their values, and hands it over at the end. */
export class FlowRecorder {
  readonly body: Body;
  /** The parameters of the function that is read. Any other is reached through a closure. */
  parameters: ReadonlySet<FlowNode> = new Set();
  #manner: Manner = {};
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

  /** Marks the uses that `work` records. */
  within<Result>(manner: Manner, work: () => Result): Result {
    const outer = this.#manner;
    this.#manner = { ...outer, ...manner };
    const result = work();
    this.#manner = outer;
    return result;
  }

  use(value: Typed, action: Action, node?: FlowNode): void {
    for (const {
      node: source,
      guarded,
      otherwise,
      onElement,
      isVariadicContainer,
    } of value.origins ?? []) {
      if (isVariadicContainer && action.kind === "member" && CHANGES_KEYWORDS.test(action.name))
        this.#entry(source).outgoing.push({ kind: "forwarded", byName: true });
      if (source === node) continue;
      if (isVariadicContainer && action.kind !== "forwarded") {
        if (action.kind === "passed" || action.kind === "escapes")
          this.#entry(source).outgoing.push({ kind: "escapes" });
        continue;
      }
      const deferred =
        this.#manner.deferred || (source.kind === "parameter" && !this.parameters.has(source));
      this.#entry(source).outgoing.push({
        ...action,
        ...this.#manner,
        deferred,
        guarded,
        otherwise,
        onElement,
        node,
      });
    }
  }

  /** The value goes into a parameter or variable, which may be a library's and have no node. */
  pass(
    value: Typed,
    target: Pick<SignatureParameter, "type" | "node" | "isStandard" | "isElement">,
    callee?: string,
  ): void {
    const { type: to, node, isStandard, isElement } = target;
    const basis = isStandard ? "standard" : node && !node.declared ? "inferred" : "declared";
    this.use(value, { kind: "passed", to, basis, callee, isElement }, node);
    const [origin] = value.origins ?? [];
    const from = origin && origin.node.kind !== "result" ? origin.node.id : undefined;
    if (node) this.addIncoming(node, { type: value.type, isExplicit: value.isExplicit, from });
  }

  addIncoming(node: FlowNode, incoming: Incoming): void {
    if (!node.declared) this.#entry(node).incoming.push(incoming);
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
