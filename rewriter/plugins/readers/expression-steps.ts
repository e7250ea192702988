/** One step of a search: from an expression that has a tracked value to the code around it. */

import {
  argumentsOf,
  callOf,
  isTarget,
  type Occurrence,
  partOf,
  stringOf,
} from "../../python/source/occurrences.ts";
import type { Expr, ExprOf } from "../../python/source/syntax.ts";
import { passArgument, passOn, read } from "./call-steps.ts";
import { apiNamed, attributeOf } from "./introspection.ts";
import type { Search, State } from "./search.ts";
import { assign, keyIn, toCallers, toDefinition, toName } from "./stores.ts";
import {
  entryOf,
  holdsMembers,
  itemOf,
  type Layer,
  methodResult,
  showsAnnotations,
  type Tracked,
  tracked,
  wrapped,
} from "./tracked.ts";

export function step(search: Search, state: State): void {
  const { module, statement } = state.at;
  // A library shows a signature in the error for a misuse, which working code does not meet.
  if (statement.kind === "raise" && module.origin === "library" && state.value.kind === "signature")
    return;
  if (state.at.parent) inExpression(search, state, state.at.parent);
  else inStatement(search, state);
}

function inExpression(search: Search, state: State, parent: Occurrence): void {
  const { at, value, frame } = state;
  const { expr } = parent;
  const gives = (result: Tracked | undefined) => search.flow(parent, result, frame);
  switch (expr.kind) {
    case "attribute":
      if (!isTarget(parent)) inAttribute(search, state, parent, expr.name);
      break;
    case "subscript":
      if (expr.value !== at.expr) search.use(value);
      else if (!isTarget(parent)) gives(subscripted(parent, expr.index, value));
      break;
    case "call":
      if (expr.callee !== at.expr) passArgument(search, state, parent, expr);
      else if (value.kind === "class" && !value.layers.length) {
        gives(tracked("instance"));
        if (value.isCallable) gives({ ...tracked("function"), member: "__call__" });
        // Nothing else can be called, so that is a method that shares its name with an attribute.
      } else if (value.kind === "annotations" && !value.layers.length) search.use(value);
      break;
    case "tuple": {
      const isExact = !expr.items.some(({ kind }) => kind === "starred");
      if (parent.parent?.expr.kind === "subscript" && expr.items[0] === at.expr)
        passToMarkers(search, state, expr.items.slice(1));
      gives(wrapped(value, isExact ? `#${expr.items.indexOf(at.expr)}` : "item"));
      break;
    }
    case "list":
    case "set":
      gives(wrapped(value, "item"));
      break;
    case "starred":
      gives(itemOf(value));
      break;
    case "dict": {
      const entry = expr.entries.find((it) => it.value === at.expr);
      if (!entry) search.use(value);
      // A namespace with that key belongs to a wrapper.
      else if (stringOf(entry.key) !== "__annotations__")
        gives(entry.key ? wrapped(value, entryLayer(entry.key)) : value);
      break;
    }
    case "comprehension":
      inComprehension(search, state, parent, expr);
      break;
    case "conditional":
      if (expr.test === at.expr) test(search, value);
      else gives(value);
      break;
    case "boolean":
      // `hints or {}` is as empty as `hints`.
      if (expr.operator === "and" && expr.left === at.expr) test(search, value);
      else gives(value);
      break;
    case "walrus":
      toName(search, parent, expr.id, value, frame, true);
      gives(value);
      break;
    case "await":
      gives(value);
      break;
    case "yield":
      toCallers(search, at, wrapped(value, "item"), frame);
      break;
    case "yield-from":
      toCallers(search, at, value, frame);
      break;
    case "unary":
      test(search, value);
      break;
    case "compare":
      if (expr.operators.every((it) => /^(is|(not )?in$)/.test(it))) test(search, value);
      else search.use(value);
      break;
    case "binary":
      if (!value.layers.length || expr.operator === "%") search.use(value);
      else gives(value.layers[0]?.[0] === "#" ? wrapped(entryOf(value) ?? value, "item") : value);
      break;
    case "lambda":
      if (frame.code === expr) search.leave(frame, value);
      else search.use(value);
      break;
    default:
      search.use(value);
  }
}

/** A signature is always true, but annotations may be absent. */
function test(search: Search, value: Tracked): void {
  if (value.kind === "annotations" && !value.layers.length) search.use(value);
}

function entryLayer(key: Expr): Layer {
  const constant = keyIn(key);
  return constant?.[0] === "=" ? constant : "value";
}

function subscripted({ module }: Occurrence, index: Expr, value: Tracked): Tracked | undefined {
  if (!value.layers.length) return value.kind === "function" ? undefined : value;
  if (index.kind !== "slice") return entryOf(value, keyIn(index));
  const stop = /^0?:\s*(\d+)$/.exec(module.text.slice(index.start, index.end))?.[1];
  const [outer] = value.layers;
  if (outer?.[0] !== "#") return value;
  if (stop === undefined) return wrapped(entryOf(value) ?? value, "item");
  return Number(outer.slice(1)) < Number(stop) ? value : undefined;
}

function inAttribute(search: Search, state: State, access: Occurrence, name: string): void {
  const { value, frame } = state;
  const call = callOf(access);
  const isBare = !value.layers.length;
  const api = name.startsWith("__annotat") && apiNamed(name);
  if (api && isBare && !showsAnnotations(value)) read(search, { ...state, at: access }, name, api);
  else if (call && !isBare)
    search.flow(call, methodResult(value, name, keyIn(argumentsOf(call)[0])), frame);
  else if (call && name === "replace" && showsAnnotations(value)) search.flow(call, value, frame);
  else {
    if (isBare && holdsMembers(value) && !call) search.accesses.push([name, access]);
    for (const result of attributeOf(value, name)) search.flow(access, result, frame);
  }
}

function inComprehension(
  search: Search,
  { at, value, frame }: State,
  whole: Occurrence,
  expr: ExprOf<"comprehension">,
): void {
  const clause = expr.clauses.find(({ source }) => source === at.expr);
  if (clause) iterate(search, partOf(whole, clause.target), { at, value, frame });
  else if (expr.element === at.expr)
    search.flow(whole, wrapped(value, expr.key ? "value" : "item"), frame);
  else if (expr.key === at.expr) search.use(value);
  else test(search, value);
}

function iterate(search: Search, target: Occurrence, { value, frame }: State): void {
  if (value.layers.length) assign(search, target, itemOf(value), frame);
  else search.use(value);
}

/** `pager: Pager = Depends()` and `Annotated[Pager, Depends()]` pass the class. */
function passToMarkers(search: Search, state: State, markers: readonly Expr[]): void {
  for (const marker of state.value.kind === "class" ? markers : []) {
    if (marker.kind !== "call" || !marker.arguments.every(({ name }) => name)) continue;
    const use = search.context.ask(
      search.context.namesOf({ ...state.at, expr: marker.callee }),
      "argument",
    );
    if (use) search.note(state.value.member, use);
  }
}

function inStatement(search: Search, state: State): void {
  const { at, value, frame } = state;
  const { statement } = at;
  const target = (expr: Expr): Occurrence => ({ ...at, expr });
  switch (statement.kind) {
    case "expression":
      break;
    case "assign":
      for (const expr of statement.targets) assign(search, target(expr), value, frame);
      break;
    case "augmented":
      if (value.layers.length) assign(search, target(statement.target), value, frame, true);
      else search.use(value);
      break;
    case "return":
      toCallers(search, at, value, frame);
      break;
    case "for":
      iterate(search, target(statement.target), state);
      break;
    case "if":
    case "while":
    case "assert":
      if (statement.test === at.expr) test(search, value);
      else search.use(value);
      break;
    case "class":
      // A subclass has its base's functions.
      if (
        value.kind === "class" &&
        statement.arguments.some((it) => it.value === at.expr && !it.name)
      ) {
        toDefinition(search, at, statement, value, frame);
        passOn(search, at, statement, value, frame);
      } else search.use(value);
      break;
    case "function": {
      const annotated = statement.parameters.find(({ annotation }) => annotation?.expr === at.expr);
      const filled = statement.parameters.find((it) => it.default === at.expr);
      if (annotated?.default) passToMarkers(search, state, [annotated.default]);
      if (!filled) search.use(value);
      else
        search.flowAll(
          search.context.loads.inside(at.module, statement, filled.name),
          value,
          frame,
        );
      break;
    }
    default:
      search.use(value);
  }
}
