import type { Expr, Span } from "../../python/source/syntax.ts";
import type { FunctionInfo } from "../graph.ts";
import type { Body, FlowNode } from "../node.ts";
import { operatorMethod } from "../operations.ts";
import { FlowRecorder } from "../recorder.ts";
import type { Typed } from "../typed.ts";
import type { Action } from "../uses.ts";

/** An edge of the flow graph with its place: the value of `span`, or a part of it, goes to a node. */
export interface Edge {
  readonly body: TracedBody;
  readonly span: Expr;
  readonly to: FlowNode;
}

/** One body, read again for the spans that inference has no use for. It changes no node. */
export class TracedBody extends FlowRecorder {
  readonly fn: FunctionInfo | undefined;
  readonly outer: TracedBody | undefined;
  readonly values = new Map<Expr, Typed>();
  readonly edges: Edge[] = [];
  /** The special methods that syntax calls on a value: `__iter__` for the source of a loop. */
  readonly specialMethods = new Map<Expr, string[]>();
  readonly #locals = new Map<string, FlowNode>();
  readonly #newLocal: () => FlowNode;

  constructor(
    body: Body,
    fn: FunctionInfo | undefined,
    outer: TracedBody | undefined,
    newLocal: () => FlowNode,
  ) {
    super(body);
    this.fn = fn;
    this.outer = outer;
    this.#newLocal = newLocal;
    for (const [{ name }, node] of fn?.parameters ?? []) this.#locals.set(name, node);
  }

  /** A parameter or local variable that this body can see, with the body that owns it. */
  local(name: string): { node: FlowNode; owner: TracedBody } | undefined {
    const node = this.#locals.get(name);
    return node ? { node, owner: this } : this.outer?.local(name);
  }

  edgesWithin({ start, end }: Span): Edge[] {
    return this.edges.filter(({ span }) => start <= span.start && span.end <= end);
  }

  override read(expr: Expr, value: Typed): Typed {
    // Without its signatures, which would keep much else alive.
    const { type, origins, definition } = value;
    this.values.set(expr, value.signatures ? { type, origins, definition } : value);
    return { ...value, span: expr };
  }

  override bind(name: string, value: Typed): void {
    const node = this.#locals.get(name) ?? this.#newLocal();
    this.#locals.set(name, node);
    this.#add(value, node);
  }

  override put({ span, origins }: Typed, value: Typed): void {
    const local = span?.kind === "name" ? this.local(span.id) : undefined;
    this.#add(value, local?.node ?? origins?.[0]?.node);
  }

  override pass(value: Typed, { node }: { readonly node?: FlowNode }): void {
    this.#add(value, node);
  }

  override use(value: Typed, action: Action): void {
    const { span } = value;
    if (action.kind === "returned") this.#add(value, this.fn?.result);
    const operator = action.kind === "operand" ? operatorMethod(action.operator) : undefined;
    const name = action.kind === "member" ? action.name : operator;
    if (span && name?.startsWith("__"))
      this.specialMethods.set(span, [...(this.specialMethods.get(span) ?? []), name]);
  }

  override addIncoming(): void {}

  #add({ span }: Typed, to: FlowNode | undefined): void {
    if (span && to) this.edges.push({ body: this, span, to });
  }
}
