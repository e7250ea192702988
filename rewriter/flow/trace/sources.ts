import type { SourceModule } from "../../python/source/module.ts";
import type { Expr, ExprOf, FunctionDef, Span } from "../../python/source/syntax.ts";
import { childExprs } from "../../python/source/walk.ts";
import type { Term } from "../../types/term.ts";
import { hasVariables } from "../../types/transform.ts";
import { isProperty } from "../descriptors.ts";
import type { FunctionInfo } from "../graph.ts";
import type { FlowNode } from "../node.ts";
import type { Edge, TracedBody } from "./traced-body.ts";
import type { Referents, Tracer } from "./tracer.ts";

/** What each step away from the start adds to a slot's distance. */
const STEP = { store: 0.5, part: 1, receiver: 2, guess: 2, behindAnnotation: 3 };

/** The slots to look for. A parameter, a function and an assignment's value each stand for theirs. */
export interface SlotIndex<Slot> {
  at(syntax: Span, module: SourceModule): Slot | undefined;
  typeOf(slot: Slot): Term | undefined;
  /** A function without annotations has the types that its body and its base class give it. */
  readonly infersResults: boolean;
}

/** Follows values back along the graph's edges, to the slots that give them their types. */
export class Sources<Slot> {
  readonly distances = new Map<Slot, number>();
  /** The functions in which a variable on the way is set. */
  readonly setters = new Set<FunctionDef>();
  readonly #tracer: Tracer;
  readonly #slots: SlotIndex<Slot>;
  readonly #reach: number;
  readonly #visited = new Map<Expr | FlowNode, number>();

  constructor(tracer: Tracer, slots: SlotIndex<Slot>, reach: number) {
    this.#reach = reach;
    this.#tracer = tracer;
    this.#slots = slots;
  }

  add(slot: Slot | undefined, distance: number): void {
    if (slot && distance < (this.distances.get(slot) ?? this.#reach + 1))
      this.distances.set(slot, distance);
  }

  follow(body: TracedBody, expr: Expr, distance = 0): void {
    if (!this.#isNearer(expr, distance)) return;
    const part = (child: Expr, step: number) => this.#followUsed(body, child, distance + step);
    switch (expr.kind) {
      case "name":
        this.#name(body, expr, distance);
        break;
      case "attribute": {
        const found = this.#tracer.referents(body, expr);
        // An attribute that is read and not called is seldom a method, and a read runs no setter.
        const functions = found.functions.filter(
          ({ def, decorators }) =>
            (!found.isGuess || isProperty(def)) &&
            !decorators.some((name) => name === "setter" || name === "deleter"),
        );
        this.referents({ ...found, functions }, distance);
        this.follow(body, expr.value, distance + STEP.receiver);
        break;
      }
      case "call":
        this.#call(body, expr, distance);
        break;
      case "subscript":
        part(expr.value, STEP.store);
        part(expr.index, STEP.part);
        break;
      case "conditional":
        part(expr.body, 0);
        part(expr.otherwise, 0);
        part(expr.test, STEP.behindAnnotation);
        break;
      default:
        for (const child of childExprs(expr)) part(child, 0);
    }
  }

  /** A function counts as a value, with its whole signature. */
  referents({ functions, variables, descriptors = [], isGuess }: Referents, from: number): void {
    const distance = from + (isGuess ? STEP.guess : 0);
    for (const fn of functions) {
      this.result(fn, distance);
      if (fn.def.name === "__getattr__") continue;
      for (const parameter of fn.def.parameters)
        this.add(this.#slots.at(parameter, fn.module), distance + STEP.store);
    }
    for (const each of descriptors) {
      const body = this.#tracer.bodyAt(each);
      this.#store({ body, span: each.span }, distance, isGuess);
      // The attribute has the type that its `__get__` gives.
      this.#special(body, each.span, "__get__", distance + STEP.store);
    }
    for (const node of variables) {
      if (!this.#isNearer(node, distance)) continue;
      for (const edge of this.#tracer.storesTo(node)) this.#store(edge, distance, isGuess);
    }
  }

  result(fn: FunctionInfo, distance: number): void {
    if (!this.#isNearer(fn.result, distance)) return;
    const { def, module } = fn;
    const slot = this.#slots.at(def, module);
    this.add(slot, distance);
    for (const decorator of def.decorators)
      this.#decorator(this.#tracer.bodyAt(fn), decorator, distance + STEP.part);
    if (!this.#slots.infersResults || (def.returns && !slot)) return;
    const further = distance + (this.#isTyped(slot) ? STEP.behindAnnotation : STEP.part);
    if (further >= this.#reach) return;
    const body = this.#tracer.bodyOf(fn);
    for (const { span, to } of body.edges) if (to === fn.result) this.follow(body, span, further);
  }

  #decorator(body: TracedBody, decorator: Expr, distance: number): void {
    const callee = decorator.kind === "call" ? decorator.callee : decorator;
    this.follow(body, callee, distance);
    this.#special(body, callee, "__get__", distance);
  }

  /** With what the syntax around it makes of the value: its items, or the result of an operator. */
  #followUsed(body: TracedBody, expr: Expr, distance: number): void {
    for (const name of body.specialMethods.get(expr) ?? []) {
      this.#special(body, expr, name, distance);
      if (name === "__iter__") this.#special(body, expr, "__next__", distance);
    }
    this.follow(body, expr, distance);
  }

  #special(body: TracedBody, receiver: Expr, name: string, distance: number): void {
    const { functions, isGuess } = this.#tracer.membersOf(body, receiver, name);
    for (const fn of functions) this.result(fn, distance + (isGuess ? STEP.guess * 2 : 0));
  }

  #name(body: TracedBody, use: ExprOf<"name">, distance: number): void {
    const local = body.local(use.id);
    if (!local) {
      this.referents(this.#tracer.referents(body, use), distance);
      // As a value, a class is a function with its constructor's signature.
      this.referents(this.#tracer.constructors(body, use), distance + STEP.behindAnnotation);
      return;
    }
    const { node, owner } = local;
    if (node.kind === "parameter") this.#parameter(node, distance);
    for (const edge of owner.edges) {
      // A local that is set further down reaches a use only through a loop.
      const isLater = owner === body && edge.span.start > use.start;
      if (edge.to === node) this.#store(edge, distance + (isLater ? STEP.receiver : 0));
    }
  }

  #parameter(node: FlowNode, distance: number): void {
    const { fn, parameter } = this.#tracer.graph.ownerOf(node) ?? {};
    if (!fn || !parameter) return;
    const slot = this.#slots.at(parameter, fn.module);
    this.add(slot, distance);
    if (!this.#slots.infersResults || parameter.annotation) return;
    const further = distance + (this.#isTyped(slot) ? STEP.behindAnnotation : 0);
    if (parameter.default) this.follow(this.#tracer.bodyOf(fn), parameter.default, further + 1);
    const inherited = this.#tracer.inherited(fn, parameter);
    if (inherited) this.#parameter(inherited, further);
  }

  #store({ body, span }: Omit<Edge, "to">, distance: number, isGuess = false): void {
    const slot = this.#slots.at(span, body.body.module);
    this.add(slot, distance);
    if (body.fn && !isGuess) this.setters.add(body.fn.def);
    const further = distance + (this.#isTyped(slot) ? STEP.behindAnnotation : STEP.store);
    this.#followUsed(body, span, further);
  }

  #call(body: TracedBody, call: ExprOf<"call">, distance: number): void {
    const { functions, isGuess } = this.#tracer.callees(body, call);
    for (const fn of functions)
      if (fn.def.name !== "__init__") this.result(fn, distance + (isGuess ? STEP.guess : 0));
    const isPlain = ({ def, module }: FunctionInfo) => {
      const slot = this.#slots.at(def, module);
      const type = slot && this.#slots.typeOf(slot);
      return type && !hasVariables(type);
    };
    // The result of a library's function, or of a generic one, follows from what it is given.
    const isOwn = !isGuess && functions.length > 0 && functions.every(isPlain);
    const { callee } = call;
    if (isGuess || !functions.length) {
      this.#special(body, callee, "__call__", distance + STEP.receiver);
      this.follow(body, callee, distance);
    }
    if (callee.kind === "attribute")
      this.follow(body, callee.value, distance + (isOwn ? STEP.receiver : STEP.store));
    for (const { value } of call.arguments)
      this.#followUsed(body, value, distance + (isOwn ? STEP.behindAnnotation * 2 : STEP.part));
  }

  #isTyped(slot: Slot | undefined): boolean {
    return slot !== undefined && this.#slots.typeOf(slot) !== undefined;
  }

  #isNearer(key: Expr | FlowNode, distance: number): boolean {
    if (distance >= (this.#visited.get(key) ?? this.#reach)) return false;
    this.#visited.set(key, distance);
    return true;
  }
}
