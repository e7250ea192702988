/** Whether a parameter's values are the project's own making, or only come in from tests and scripts. */

import { isTestPath } from "../../project/test-files.ts";
import type { Term } from "../types/term.ts";
import { somePart } from "../types/transform.ts";
import type { FlowGraph, FunctionInfo } from "./graph.ts";
import type { Body, FlowNode } from "./node.ts";
import type { Supply } from "./uses.ts";

/** Nodes beyond this many are not followed, and count as the project's. */
const MOST_NODES = 24;

export function supplyOf(graph: FlowGraph, start: Iterable<FlowNode>): Supply {
  let supply: Supply = "outside";
  const nodes = new Set(start);
  for (const node of nodes) {
    if (node.declared || nodes.size > MOST_NODES) return "stated";
    const incoming = node.incomingByBody.flatMap(([body, edges]) =>
      node.kind === "variable" || !isScript(body) ? edges : [],
    );
    for (const { type, from } of incoming) {
      const source = from === undefined ? undefined : graph.nodeWithId(from);
      if (source) nodes.add(source);
      else if (isOwnValue(type)) return "stated";
    }
    const fn = incoming.length ? undefined : graph.ownerOf(node)?.fn;
    if (fn && isCalledIndirectly(graph, fn)) supply = "indirect";
  }
  return supply;
}

/** A module's top level and a `main` use a function much as tests do. */
function isScript({ scopes }: Body): boolean {
  return !scopes.length || scopes[0]?.name === "main";
}

/** `None` and an empty container are no value that anybody chose. */
function isOwnValue(type: Term): boolean {
  return type.kind !== "none" && !somePart(type, (part) => part.kind === "never");
}

/** The run shows a call from one of the project's functions that the source does not, as through `getattr`. */
function isCalledIndirectly(graph: FlowGraph, fn: FunctionInfo): boolean {
  // A decorator's wrapper is the caller of whatever it wraps.
  if (fn.def.decorators.length > (fn.receiver ? 1 : 0)) return false;
  if ([...fn.parameters.values()].some(({ incoming }) => incoming.length)) return false;
  return fn.calls.some(({ witness: { caller } }) => {
    const module = caller && !isTestPath(caller.path) ? graph.moduleAt(caller.path) : undefined;
    const offset = module?.lineStarts[caller?.line ?? 0] ?? module?.text.length ?? 0;
    const scope = module?.body.findLast(({ start }) => start < offset);
    return (scope?.kind === "function" || scope?.kind === "class") && scope.name !== "main";
  });
}
