/** Where the value at a place is going: a parameter, a variable or a container. */
import type { Place } from "../../python/source/place.ts";
import type { Expr } from "../../python/source/syntax.ts";
import type { FlowNode } from "../node.ts";
import type { Tracer } from "./tracer.ts";

export interface Destination {
  readonly nodes: readonly FlowNode[];
  /** Those for which only the name of a method or attribute speaks. */
  readonly guesses: readonly FlowNode[];
  /** Containers and callables whose own type says what they take. */
  readonly holders: readonly Expr[];
}

const NOWHERE: Destination = { nodes: [], guesses: [], holders: [] };

/** Of the nearest argument or index that covers the place. */
export function argumentDestination(tracer: Tracer, place: Place): Destination {
  const body = tracer.bodyAt(place);
  for (const [index, inner] of place.exprs.entries()) {
    const outer = place.exprs[index + 1];
    if (outer?.kind === "subscript" && outer.index === inner)
      return item(tracer, place, outer.value);
    if (outer?.kind !== "call" || outer.callee === inner) continue;
    const nodes = body.edges.flatMap(({ span, to }) => (span === inner ? to : []));
    if (nodes.length) return { ...NOWHERE, nodes };
    const { functions, isGuess } = tracer.callees(body, outer);
    const bound = functions.flatMap((fn) => tracer.parameterFor(fn, outer, inner) ?? []);
    if (bound.length && !isGuess) return { ...NOWHERE, nodes: bound };
    return { nodes: [], guesses: bound, holders: [outer.callee] };
  }
  const target = place.exprs.at(-1);
  return target?.kind === "subscript" ? item(tracer, place, target.value) : NOWHERE;
}

/** `table[key]` is a call of `__getitem__` or `__setitem__`. */
function item(tracer: Tracer, place: Place, container: Expr): Destination {
  const nodes = ["__getitem__", "__setitem__"]
    .map((name) => tracer.membersOf(tracer.bodyAt(place), container, name))
    .flatMap(({ functions, isGuess }) => (isGuess ? [] : functions))
    .flatMap(({ parameters }) => [...parameters.values()]);
  return { nodes, guesses: [], holders: [container] };
}

/** What an assignment, a loop or a default sets. */
export function assignmentDestination(tracer: Tracer, place: Place): Destination {
  const { module, scopes, statement, exprs } = place;
  if (statement?.kind === "function") {
    const { parameters } = tracer.graph.function(module, scopes, statement);
    const nodes = [...parameters].flatMap(([each, node]) =>
      each.default === exprs.at(-1) ? node : [],
    );
    return { ...NOWHERE, nodes };
  }
  const flat = (target: Expr): Expr[] =>
    target.kind === "tuple" ? target.items.flatMap(flat) : [target];
  const isSingle = statement?.kind === "augmented" || statement?.kind === "for";
  const written = statement?.kind === "assign" ? statement.targets : [];
  const all = (isSingle ? [statement.target] : written).flatMap(flat);
  const pointedAt = all.filter((target) => exprs.includes(target));
  const targets = pointedAt.length ? pointedAt : all;
  const body = tracer.bodyAt(place);
  const [nodes, guesses]: [FlowNode[], FlowNode[]] = [[], []];
  for (const target of targets) {
    if (target.kind === "name") {
      const local = body.local(target.id);
      const stored = statement
        ? body
            .edgesWithin(statement)
            .slice(-1)
            .map(({ to }) => to)
        : [];
      nodes.push(...(local && scopes.at(-1)?.kind !== "class" ? [local.node] : stored));
    } else if (target.kind === "attribute") {
      const { functions, variables, isGuess } = tracer.referents(body, target);
      const setters = functions.filter(({ decorators }) => decorators.includes("setter"));
      const values = setters.flatMap(({ parameters }) => [...parameters.values()]);
      (isGuess ? guesses : nodes).push(...variables, ...values);
    }
  }
  const holders = targets.flatMap((target) => (target.kind === "subscript" ? target.value : []));
  return { nodes, guesses, holders };
}
