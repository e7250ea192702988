import type { SourceModule } from "../python/source/module.ts";
import type { Scopes } from "../python/symbols/names.ts";
import { keyOf, type Term, UNKNOWN } from "../types/term.ts";
import { type Dependencies, Signal } from "./dependencies.ts";
import type { Incoming, Use } from "./uses.ts";

/** A use whose other end is a node, and so has no settled type yet. */
export type OutgoingEdge = Use & { readonly node?: FlowNode };

/** What one body gives to a node, and does with its value. */
export interface FlowEdges {
  readonly incoming: Incoming[];
  readonly outgoing: OutgoingEdge[];
}

/** A function's body, whose own definition comes last in `scopes`, or a module's top level. */
export interface Body {
  readonly module: SourceModule;
  readonly scopes: Scopes;
}

/** A parameter, result or variable of the project, through which values flow. */
export class FlowNode {
  readonly id: number;
  readonly kind: "parameter" | "result" | "variable";
  readonly declared: Term | undefined;
  /**
   * An annotation that was added after the recording, as ours are. It fixes the node's type, but
   * weighs only as much as an inferred one: else each `-w` would be evidence for the next to write more.
   */
  added: Term | undefined;
  /** Its type rests on a name or on its uses alone, so it is no firm evidence for other nodes. */
  isTentative = false;
  readonly #type: Signal<Term>;

  readonly #edges: Signal<Map<Body, FlowEdges & { key: string }>>;

  constructor(
    dependencies: Dependencies,
    id: number,
    kind: FlowNode["kind"],
    declared: Term | undefined,
  ) {
    this.id = id;
    this.#edges = new Signal(dependencies, new Map());
    this.kind = kind;
    this.declared = declared;
    this.#type = new Signal(dependencies, declared ?? UNKNOWN);
    this.#type.write(declared ?? UNKNOWN, keyOf(declared ?? UNKNOWN));
  }

  get annotated(): Term | undefined {
    return this.declared ?? this.added;
  }

  get type(): Term {
    return this.annotated ?? this.#type.read();
  }

  set type(type: Term) {
    // A parameter must stay in step with the type variable that its signature was given.
    if (this.kind === "parameter")
      this.#type.write(type, `${keyOf(type)}${this.isTentative ? "?" : ""}`);
    else this.#type.settle(type, keyOf(type));
  }

  get incoming(): Incoming[] {
    return [...this.#edges.read().values()].flatMap(({ incoming }) => incoming);
  }

  get outgoing(): OutgoingEdge[] {
    return [...this.#edges.read().values()].flatMap(({ outgoing }) => outgoing);
  }

  /** The incoming edges, by the body that has them. */
  get incomingByBody(): [Body, readonly Incoming[]][] {
    return [...this.#edges.read()].map(([body, { incoming }]) => [body, incoming]);
  }

  /** The bodies that give it a value. `trace/` reads them again to learn where. */
  get writers(): Body[] {
    return [...this.#edges.peek()].flatMap(([body, { incoming }]) => (incoming.length ? body : []));
  }

  /** Replaces what `body` reported before. */
  report(body: Body, edges: FlowEdges | undefined): void {
    const all = this.#edges.peek();
    const key = edges
      ? `${edges.incoming.map(({ type, isExplicit }) => `${isExplicit ? "!" : ""}${keyOf(type)}`)};${edges.outgoing.map(edgeKey)}`
      : undefined;
    if (all.get(body)?.key === key) return;
    if (edges && key) all.set(body, { ...edges, key });
    else all.delete(body);
    this.#edges.invalidateReaders();
  }
}

function edgeKey(edge: OutgoingEdge): string {
  switch (edge.kind) {
    case "passed":
      return `${edge.node?.id ?? keyOf(edge.to)}`;
    case "called":
      return `(${(edge.arguments ?? edge.leadingArguments)?.map(keyOf)})`;
    case "replaced":
      return keyOf(edge.by);
    case "forwarded":
      return edge.as ? keyOf(edge.as) : edge.kind;
    case "tested":
      return keyOf(edge.against);
    case "operand":
      return keyOf(edge.other);
    case "member":
      return edge.key ? keyOf(edge.key) : edge.name;
    default:
      return edge.kind;
  }
}

/** Below this many, repeats cost less than looking for them. */
const MANY_USES = 50;

/** Without repeats, where there are many: a thousand overrides mostly do the same. */
export function distinctUses(uses: readonly OutgoingEdge[]): readonly OutgoingEdge[] {
  if (uses.length < MANY_USES) return uses;
  const keyOfUse = ({ node, ...use }: OutgoingEdge) =>
    Object.entries({ ...use, onward: use.kind === "passed" ? use.onward?.id : undefined })
      .map(
        ([name, value]) =>
          `${name} ${[value].flat().map((each) => (typeof each === "object" ? keyOf(each) : each))}`,
      )
      .join();
  return [...new Map(uses.map((use) => [keyOfUse(use), use])).values()];
}
