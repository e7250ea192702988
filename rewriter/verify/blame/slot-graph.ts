import type { FlowGraph } from "../../flow/graph.ts";
import type { FlowNode } from "../../flow/node.ts";
import { RecordedCalls } from "../../flow/recorded/calls.ts";
import { type SlotIndex, Sources } from "../../flow/trace/sources.ts";
import type { TracedBody } from "../../flow/trace/traced-body.ts";
import { Tracer } from "../../flow/trace/tracer.ts";
import { isOpaque, ownUses, supports } from "../../infer/rules/requirements.ts";
import { cached, lazy } from "../../python/memoize.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Span } from "../../python/source/syntax.ts";
import { sameType, type Term, type TypeName } from "../../types/term.ts";
import { alternatives, partsOf } from "../../types/transform.ts";
import { classFinders } from "../diagnostics/class-finder.ts";
import { readType } from "../diagnostics/type-text.ts";
import type { Problem } from "../problems.ts";
import { isWritten, type Selection, type SlotState } from "../selection.ts";
import { headOf } from "./mentions.ts";

/** How much further off a slot counts if its type does not name what the checker objects to. */
export const UNMENTIONED = 3;
/** How far a value is followed, by whether the checker sees through unannotated functions. */
export const REACH = { declared: 6, inferring: 9, far: 16 };

export type Trace = Sources<SlotState>;

/** Empty for a type of too few classes to be told from others by them. */
function unionKeyOf(type: Term): string {
  const heads = alternatives(type)
    .filter(({ kind }) => kind !== "any" && kind !== "none")
    .map(headOf);
  return heads.length < 3 ? "" : heads.sort().join();
}

function classesNamedIn(term: Term): TypeName[] {
  const own = term.kind === "instance" ? [term.name] : [];
  return [...own, ...partsOf(term).flatMap(classesNamedIn)];
}

/** The flow graph in terms of the slots that are being verified. It is read only once there is an error. */
export class SlotGraph implements SlotIndex<SlotState> {
  readonly selection: Selection;
  /** The checker reads unannotated functions too, and infers what they return. */
  readonly infersResults: boolean;
  readonly #tracer: () => Tracer;

  readonly #finders = lazy(() => {
    const { symbols, classes } = this.tracer.graph;
    const proposed = this.selection
      .all()
      .flatMap(({ preferred }) => (preferred ? classesNamedIn(preferred.type) : []));
    return classFinders(symbols, [...classes, ...proposed]);
  });

  readonly #byUnion = lazy(() => {
    const byUnion = new Map<string, SlotState[]>();
    for (const state of this.selection.all()) {
      const key = state.preferred && unionKeyOf(state.preferred.type);
      if (key) cached(byUnion, key, () => []).push(state);
    }
    return byUnion;
  });

  constructor(selection: Selection, graph: () => FlowGraph, infersResults: boolean) {
    this.selection = selection;
    this.infersResults = infersResults;
    this.#tracer = lazy(() => new Tracer(graph()));
  }

  get tracer(): Tracer {
    return this.#tracer();
  }

  at(syntax: Span, module: SourceModule): SlotState | undefined {
    return (
      this.selection.at(syntax) ??
      ("kind" in syntax ? this.selection.variable(module, syntax) : undefined)
    );
  }

  typeOf({ chosen }: SlotState): Term | undefined {
    return chosen?.type;
  }

  trace(reach = this.infersResults ? REACH.inferring : REACH.declared): Trace {
    return new Sources(this.tracer, this, reach);
  }

  /** A type as the checker prints it for this module. */
  readType(module: SourceModule, text: string): Term {
    return readType(text, this.#finders()(module));
  }

  /** A long union that the message quotes in full has most likely come from a slot of just that type. */
  writtenAs({ module, complaint }: Problem): SlotState[] {
    const unions =
      complaint.message.split("\n", 1)[0]?.match(/(?<=")[^"]* \| [^"]* \| [^"]*(?=")/g) ?? [];
    if (!module) return [];
    return unions
      .flatMap((text) => this.#byUnion().get(unionKeyOf(this.readType(module, text))) ?? [])
      .filter(isWritten)
      .slice(0, 2);
  }

  /** A variable's slot is its first assignment. `body` is where to look for that of a local. */
  slotOf(node: FlowNode, body?: TracedBody): SlotState | undefined {
    const owner = this.tracer.graph.ownerOf(node);
    if (owner) return this.selection.at(owner.parameter ?? owner.fn.def);
    const edges = [
      ...(body?.edges ?? []).filter(({ to }) => to === node),
      ...this.tracer.storesTo(node),
    ];
    return edges.flatMap(
      (edge) => this.selection.variable(edge.body.body.module, edge.span) ?? [],
    )[0];
  }

  /**
   * The slot, and any that must go with it for its type to be gone: pyright gives a parameter
   * without an annotation the type that it has in the base class.
   */
  withInherited(state: SlotState, sinks: readonly SlotState[]): SlotState[] {
    const { slot } = state.proposal;
    if (!this.infersResults || slot.kind !== "parameter" || sinks.includes(state)) return [state];
    const fn = this.tracer.graph.function(state.plan.module, slot.scopes, slot.function);
    const inherited = this.tracer.inherited(fn, slot.parameter);
    const base = inherited && this.slotOf(inherited);
    const isAlike = base?.chosen && state.chosen && sameType(base.chosen.type, state.chosen.type);
    return isAlike ? [state, base] : [state];
  }

  /** Whether the code can do with values of these types all that it does with the slot's. */
  copesWith({ plan: { module }, proposal: { slot } }: SlotState, types: readonly Term[]): boolean {
    if (slot.kind !== "parameter") return true;
    const { graph } = this.tracer;
    const node = graph.function(module, slot.scopes, slot.function).parameters.get(slot.parameter);
    // What it is passed to can be widened in turn.
    const uses = ownUses(node?.outgoing ?? []).filter(
      (use) => use.kind !== "passed" || use.basis !== "inferred",
    );
    const isTested = uses.some(
      ({ kind }) => kind === "tested" || kind === "condition" || kind === "replaced",
    );
    return types.every((type) =>
      type.kind === "none"
        ? isTested || isOpaque(uses)
        : supports(graph.symbols.classes, type, uses),
    );
  }

  /** Whether the run showed a value of each of the type's alternatives in this slot. */
  wasSeenAs({ plan: { module }, proposal: { slot } }: SlotState, type: Term): boolean {
    if (slot.kind === "variable") return false;
    const { graph } = this.tracer;
    const calls = new RecordedCalls(
      graph.function(module, slot.scopes, slot.function),
      graph.values,
    );
    const seen = calls
      .seen(slot.kind === "parameter" ? slot.parameter.name : undefined)
      .map(headOf);
    return alternatives(type).every((member) => seen.includes(headOf(member)));
  }
}
