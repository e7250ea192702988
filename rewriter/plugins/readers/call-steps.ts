/** What becomes of a tracked value that is passed to a call or a decorator. */

import {
  argumentsOf,
  callOf,
  type Occurrence,
  type Position,
  partOf,
  stringOf,
} from "../../python/source/occurrences.ts";
import type { ClassDef, Expr, ExprOf, FunctionDef } from "../../python/source/syntax.ts";
import type { UseContext } from "../interface.ts";
import { type Callable, parameterFor } from "./callees.ts";
import {
  anyMember,
  apiAmong,
  apiNamed,
  attributeOf,
  effectAmong,
  evaluatesStrings,
  introspects,
  membersRead,
  type ReadingApi,
  useThrough,
} from "./introspection.ts";
import { type Frame, placeName, type Search, type State } from "./search.ts";
import { isLeftUnread, type Sources } from "./sources.ts";
import { assign, decoratorsAt, toAttribute, toDefinition, toField } from "./stores.ts";
import {
  afterStoring,
  holdsMembers,
  isMapping,
  itemOf,
  showsAnnotations,
  type Tracked,
  unwrapped,
  wrapped,
} from "./tracked.ts";

/** An argument, or with no `call` a definition under a decorator. */
interface Passing {
  readonly callee: Occurrence;
  readonly call?: Occurrence;
  readonly position: number | string;
  readonly value: Tracked;
  readonly frame: Frame;
  onResult(value: Tracked | undefined): void;
}

/** How many calls deep a value is followed. */
const MOST_CALLS = 12;

/** `at` reads the annotations of the value, and so has the result. */
export function read(
  search: Search,
  { at, value, frame }: State,
  name: string,
  api: ReadingApi,
  onResult = (result: Tracked) => search.flow(at, result, frame),
): void {
  const use = useThrough(placeName(at), name);
  const effect = evaluatesStrings(at) ? "reads" : api.effect;
  for (const member of membersRead(value, api)) {
    if (effect) search.note(member, { ...use, effect });
    if (api.gives) onResult({ kind: api.gives, layers: api.layers ?? [], member, use });
  }
}

export function passArgument(
  search: Search,
  { at, value, frame }: State,
  call: Occurrence,
  expr: ExprOf<"call">,
): void {
  const index = expr.arguments.findIndex((it) => it.value === at.expr);
  const { name, star } = expr.arguments[index] ?? {};
  const callee = partOf(call, expr.callee);
  const onResult = (result?: Tracked) => search.flow(call, result, frame);
  const [outer] = value.layers;
  if (!star) pass(search, { callee, call, position: name ?? index, value, frame, onResult });
  else if (!outer || (star === "**" && outer === "value")) search.use(value);
  else if (star === "**" || !isMapping(value)) {
    const offset = outer[0] === "#" ? Number(outer.slice(1)) : 0;
    const position = outer[0] === "=" ? outer.slice(1) : index + offset;
    pass(search, { callee, call, position, value: unwrapped(value), frame, onResult });
  }
}

/** Hands a definition to each of its decorators. */
export function passOn(
  search: Search,
  position: Position,
  def: FunctionDef | ClassDef,
  value: Tracked,
  frame: Frame,
): void {
  for (const callee of decoratorsAt(position, def)) {
    const onResult = (result?: Tracked) => result && search.use(result);
    pass(search, { callee, position: 0, value, frame, onResult });
  }
}

function pass(search: Search, passing: Passing): void {
  const { context } = search;
  const { callee, call, position, value, frame, onResult } = passing;
  const names = context.namesOf(callee);
  const isSubject = !value.layers.length && !showsAnnotations(value);
  const how: UseContext["how"] = call ? "argument" : "decorator";
  const answer = isSubject ? context.ask(names, how) : undefined;
  if (answer) {
    if (value.kind !== "instance") search.note(value.member, answer);
    return;
  }

  const name = apiAmong(names);
  const api = name && apiNamed(name);
  if (api) {
    const isRead = isSubject && (position === 0 || /^(obj|object|func)$/.test(String(position)));
    if (isRead) read(search, { at: call ?? callee, value, frame }, name, api, onResult);
    else search.use(value);
    return;
  }
  const { functions, records } = context.callees.of(callee.module, callee.scopes, callee.expr);
  for (const callable of functions) enter(search, passing, callable);
  if (functions.length || (call && passToBuiltin(search, passing, call, names))) return;
  const effect = effectAmong(names);
  if (effect) {
    onResult(effect(value, position));
    return;
  }
  const stored = records.flatMap((record) => {
    const field = typeof position === "string" ? position : record.fields[position];
    return field ? { ...record, field } : [];
  });
  for (const { module, name, fields, field } of stored) {
    toField(search, { module, scopes: [] }, name, field, value);
    // A named tuple can be unpacked too.
    if (!name) onResult(wrapped(value, `#${fields.indexOf(field)}`));
  }
  if (!stored.length) passToMethod(search, passing);
}

/** Classes and their instances go everywhere, so they are followed only towards code that introspects. */
function mayMatter(
  sources: Sources,
  { module, code }: Callable,
  value: Tracked,
  { depth }: Frame,
): boolean {
  const isLibrary = module.origin === "library";
  if (!holdsMembers(value))
    return showsAnnotations(value) || !isLibrary || !isLeftUnread(module.name);
  if (depth > 3 || (isLibrary && !sources.libraryMayRead(module.name))) return false;
  if (depth === 0 && (isLibrary || value.kind !== "instance")) return true;
  return sources.moduleMayRead(module) || introspects(module.text.slice(code.start, code.end));
}

/** Whether it is the constructor of an object that passes for the function that it is given. */
function makesProxy({ module, scopes, code }: Callable): boolean {
  const owner = scopes.at(-1);
  if (code.kind !== "function" || code.name !== "__init__" || !owner) return false;
  return /__(getattr|annotations|signature|wrapped)__|update_wrapper\(|wraps\(/.test(
    module.text.slice(owner.start, owner.end),
  );
}

function enter(
  search: Search,
  { position, value, frame, onResult }: Passing,
  callable: Callable,
): void {
  const { module, code } = callable;
  const isFollowed =
    frame.depth < MOST_CALLS && mayMatter(search.context.sources, callable, value, frame);
  if (!isFollowed) search.use(value);
  const target = isFollowed && parameterFor(callable, position);
  if (!target) return;
  if (value.kind === "function" && !value.layers.length && makesProxy(callable)) onResult(value);
  const inner = search.enter(code, frame, onResult);
  search.flowAll(
    search.context.loads.inside(module, code, target.parameter.name),
    wrapped(value, ...target.layers),
    inner,
  );
}

/** The callee's source is not at hand. It may be a method of a container or of a signature. */
function passToMethod(search: Search, { callee, position, value, frame, onResult }: Passing): void {
  const { expr } = callee;
  const method = expr.kind === "attribute" ? expr.name : "";
  const isKeyword = typeof position === "string";
  const stored = afterStoring(isKeyword ? wrapped(value, `=${position}`) : value, method);
  if (stored && expr.kind === "attribute") {
    if (method !== "setdefault" || position === 1)
      assign(search, partOf(callee, expr.value), stored, frame, true);
    if (method === "setdefault") onResult(value);
  } else if (method === "replace" && position === "parameters")
    onResult({ ...value, kind: "signature", layers: [] });
  else if (/^(get|pop)$/.test(method) && position === 1) onResult(value);
  else search.use(value);
}

/** The standard functions whose other arguments matter. False where there is more to do. */
function passToBuiltin(
  search: Search,
  passing: Passing,
  call: Occurrence,
  names: readonly string[],
): boolean {
  const { position, value, frame, onResult } = passing;
  const [first, second] = argumentsOf(call);
  const name = names.find((it) => /^(builtins|functools)\./.test(it));
  switch (name) {
    case "builtins.getattr":
      if (position !== 0) onResult(value);
      else if (second && !value.layers.length)
        getAttribute(search, { at: call, value, frame }, second);
      return true;
    case "builtins.setattr":
    case "builtins.object.__setattr__": {
      const attribute = stringOf(second);
      if (position === 2 && first && attribute)
        toAttribute(search, partOf(call, first), attribute, value, frame);
      else if (position === 2) search.use(value);
      return true;
    }
    case "functools.wraps":
    case "functools.update_wrapper":
      passToWraps(search, passing, call, name === "functools.wraps");
      return true;
    case "builtins.map":
    case "builtins.filter":
      if (position !== 0) passItems(search, passing, first, name === "builtins.map");
      return name === "builtins.map";
    case "builtins.sorted":
    case "builtins.min":
    case "builtins.max":
      if (position === 0 && call.expr.kind === "call")
        passItems(
          search,
          passing,
          call.expr.arguments.find((it) => it.name === "key")?.value,
          false,
        );
      return false;
    default:
      return false;
  }
}

/** The wrapper gets the annotations of the function that it wraps, and shows them to its own readers. */
function passToWraps(
  search: Search,
  { callee, position, value, frame }: Passing,
  call: Occurrence,
  isDecorator: boolean,
): void {
  // In `wraps(f)(wrapper)`, the second call goes by the same name as the first.
  const isWrapped =
    callee.expr.kind !== "call" && (position === "wrapped" || position === (isDecorator ? 0 : 1));
  const applied = isDecorator ? callOf(call) : call;
  const { statement } = call;
  if (!isWrapped) search.flow(call, value, frame);
  else if (applied) {
    const [wrapper] = argumentsOf(applied);
    if (wrapper?.kind === "name" && wrapper.id !== "self")
      assign(search, partOf(applied, wrapper), value, frame, true);
    search.flow(applied, value, frame);
  } else if (
    !call.parent &&
    statement.kind === "function" &&
    search.isNew(statement, value.member)
  ) {
    toDefinition(search, call, statement, value, frame);
    passOn(search, call, statement, value, frame);
  }
}

/** `callback` gets each item. With `isMapped` its results are the call's items; otherwise they only select or order. */
function passItems(
  search: Search,
  passing: Passing,
  callback: Expr | undefined,
  isMapped: boolean,
): void {
  const item = itemOf(passing.value);
  if (!item || !callback || !passing.call) return;
  const callee = partOf(passing.call, callback);
  const onResult = (result?: Tracked) =>
    result && (isMapped ? passing.onResult(wrapped(result, "item")) : search.use(result));
  pass(search, { callee, call: callee, position: 0, value: item, frame: passing.frame, onResult });
}

/** `getattr(value, name)`, where the name may be computed. */
function getAttribute(search: Search, state: State, name: Expr): void {
  const { at, value, frame } = state;
  const constant = stringOf(name);
  const api = constant?.startsWith("__annotat") && apiNamed(constant);

  if (constant && api && !showsAnnotations(value)) read(search, state, constant, api);
  else if (constant) {
    if (holdsMembers(value)) search.accesses.push([constant, at]);
    for (const result of attributeOf(value, constant)) search.flow(at, result, frame);
  } else if (holdsMembers(value)) {
    // `"visit_" + kind`, `f"do_{name}"` and the like
    const prefix = /^[a-z]?["'](\w*)/.exec(at.module.text.slice(name.start, name.end))?.[1];
    search.flow(at, anyMember(value, prefix), frame);
  } else search.use(value);
}
