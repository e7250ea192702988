/** Where a value goes when it is assigned, returned or defined. */
import type { ReaderFrame } from "../../../collector/observations.ts";
import { receiverOf } from "../../python/slots.ts";
import {
  callOf,
  lastName,
  type Occurrence,
  occurrencesOf,
  type Position,
  partOf,
  stringOf,
} from "../../python/source/occurrences.ts";
import type { ClassDef, Expr, FunctionDef } from "../../python/source/syntax.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import { isAccessor } from "./callees.ts";
import { innerBinder, scopesBinding, Wanted } from "./loads.ts";
import { type Frame, newFrame, placeName, type Search } from "./search.ts";
import {
  entryOf,
  isMapping,
  type Layer,
  showsAnnotations,
  type Tracked,
  wrapped,
} from "./tracked.ts";

type Place = Pick<Position, "module" | "scopes">;

function wantedFor(value: Tracked): RegExp {
  const { kind, layers } = value;
  if (showsAnnotations(value)) return Wanted.withTests;
  if (layers.length) return Wanted.all;
  return kind === "function" ? Wanted.uncalled : kind === "module" ? Wanted.whole : Wanted.all;
}

export function keyIn(index: Expr | undefined): Layer | undefined {
  if (index?.kind === "constant" && index.type === "int") return `#${Number(index.value)}`;
  const text = stringOf(index);
  return text === undefined ? undefined : `=${text}`;
}

/** `target` gets the value. With `isInPlace` it is changed, which earlier code sees too. */
export function assign(
  search: Search,
  target: Occurrence,
  value: Tracked | undefined,
  frame: Frame,
  isInPlace = false,
): void {
  if (!value) return;
  const { expr, module, scopes } = target;
  const defined =
    expr.kind === "attribute" || expr.kind === "name"
      ? search.context.symbols.names.ofExpr(module, scopes, expr)?.site
      : undefined;
  switch (expr.kind) {
    case "name":
      if (isInPlace && defined && defined.module !== module) {
        const original = search.context.symbols.names
          .ofExpr(module, scopes, expr)
          ?.name.split(":")[1];
        toVariable(search, defined, original ?? expr.id, value, frame);
      } else toName(search, target, expr.id, value, frame, isInPlace);
      break;
    case "attribute":
      if (defined && !defined.scopes.length) toVariable(search, defined, expr.name, value, frame);
      else toAttribute(search, partOf(target, expr.value), expr.name, value, frame);
      break;
    case "subscript": {
      const key = keyIn(expr.index);
      assign(
        search,
        partOf(target, expr.value),
        wrapped(value, key?.[0] === "=" ? key : "value"),
        frame,
        true,
      );
      break;
    }
    case "tuple":
    case "list": {
      if (!value.layers.length) {
        search.use(value);
        return;
      }
      const star = expr.items.findIndex(({ kind }) => kind === "starred");
      for (const [index, item] of isMapping(value) ? [] : expr.items.entries()) {
        const entry = entryOf(value, star < 0 || index < star ? `#${index}` : undefined);
        if (item.kind !== "starred") assign(search, partOf(target, item), entry, frame);
        else assign(search, partOf(target, item.value), entry && wrapped(entry, "item"), frame);
      }
      break;
    }
    default:
      // `table.setdefault(key, []).append(value)`
      if (
        expr.kind === "call" &&
        expr.callee.kind === "attribute" &&
        /^(setdefault|get)$/.test(expr.callee.name)
      )
        assign(search, partOf(target, expr.callee.value), wrapped(value, "value"), frame, true);
      else search.use(value);
  }
}

export function toName(
  search: Search,
  at: Occurrence,
  name: string,
  value: Tracked,
  frame: Frame,
  isInPlace = false,
): void {
  const inner = innerBinder(at, name);
  const scopes = scopesBinding(at.module, at.scopes, name);
  const isOrdered = !inner && !isInPlace && scopes.length === at.scopes.length;
  const owner = inner?.expr ?? scopes.at(-1);
  if (!owner || owner.kind === "class") toVariable(search, { ...at, scopes }, name, value, frame);
  else {
    search.flowAll(
      search.context.loads.inside(at.module, owner, name, isOrdered ? at : undefined),
      value,
      frame,
    );
  }
}

/** The innermost of the scopes binds the name. */
function toVariable(
  search: Search,
  { module, scopes }: Place,
  name: string,
  value: Tracked,
  frame: Frame,
): void {
  const loads = () => search.context.loads.ofName(module, scopes, name, wantedFor(value));
  if (scopes.at(-1)?.kind === "function" || value.kind === "instance") {
    search.flowAll(loads(), value, frame);
    return;
  }
  search.escape(`variable ${placeName({ module, scopes })}.${name}`, value, (next) => {
    next.flowAll(loads(), value);
  });
}

export function toDefinition(
  search: Search,
  { module, scopes }: Place,
  def: FunctionDef | ClassDef,
  value: Tracked,
  frame: Frame,
): void {
  toVariable(
    search,
    { module, scopes: scopesBinding(module, scopes, def.name) },
    def.name,
    value,
    frame,
  );
}

/** Attributes go by their name alone, in the package that stores them and in the project. */
export function toAttribute(
  search: Search,
  owner: Occurrence,
  name: string,
  value: Tracked,
  frame: Frame,
): void {
  // The owner now passes for the function, as a wrapper does.
  if (/^__(annotations|annotate|signature|wrapped)__$/.test(name)) {
    const wrapper: Tracked = { kind: "function", layers: [], member: value.member };
    if (owner.expr.kind === "name" && owner.expr.id !== "self")
      toName(search, owner, owner.expr.id, wrapper, frame, true);
  } else toField(search, owner, classOfReceiver(owner), name, value);
}

export function toField(
  search: Search,
  { module }: Place,
  owner: string | undefined,
  name: string,
  value: Tracked,
): void {
  search.escape(`attribute ${module.name} ${owner} ${name}`, value, (next) => {
    const loads = next.context.loads.ofAttribute(module, name, owner, wantedFor(value));
    next.flowAll(loads, value);
    // It is taken in ways that cannot be seen.
    if (!loads.length && value.kind === "annotations") next.use(value);
  });
}

function classOfReceiver({ module, scopes, expr }: Occurrence): string | undefined {
  const bound: Scopes = expr.kind === "name" ? scopesBinding(module, scopes, expr.id) : [];
  const method = bound.at(-1);
  const isReceiver =
    method?.kind === "function" && receiverOf(method, bound.slice(0, -1))?.name === lastName(expr);
  return isReceiver ? `${module.name}:${bound.at(-2)?.qualname}` : undefined;
}

/** Back to the call that was entered or recorded, or else to every caller. */
export function toCallers(search: Search, at: Position, value: Tracked, frame: Frame): void {
  const { module } = at;
  const def = at.scopes.at(-1);
  if (def?.kind !== "function") return;
  if (frame.code === def && frame.callers.length) {
    search.leave(frame, value);
    return;
  }
  // `inspect.signature` asks for it, and whoever called that is judged by himself.
  if (def.name === "__signature__") return;
  const [caller, ...outer] = frame.code === def ? (frame.recorded ?? []) : [];
  const recorded = caller ? callsIn(search, caller, def) : [];
  for (const call of recorded)
    search.flow(call, value, { ...newFrame(call.scopes.at(-1)), recorded: outer });
  if (recorded.length) return;

  const start = (next: Search) => {
    const loads = next.context.loads.ofDefinition(
      module,
      at.scopes.slice(0, -1),
      def,
      showsAnnotations(value) ? Wanted.withTests : Wanted.all,
    );
    const calls = loads.flatMap((load) => resultOf(load, def) ?? []);
    for (const call of calls) next.flow(call, value);
    // It is called in ways that cannot be seen.
    if (!calls.length && showsAnnotations(value)) next.use(value);
  };
  search.escape(`result ${module.name} ${def.start}`, value, start);
}

function resultOf(load: Occurrence, def: FunctionDef): Occurrence | undefined {
  return isAccessor(def) ? load : callOf(load);
}

function callsIn(search: Search, caller: ReaderFrame, def: FunctionDef): Occurrence[] {
  const module = search.context.symbols.module(caller.module);
  const name = caller.qualifiedName.split(".").findLast((part) => !part.startsWith("<"));
  return (module ? occurrencesOf(module, def.name) : [])
    .filter(({ scopes }) => name === undefined || scopes.at(-1)?.name === name)
    .flatMap((load) => resultOf(load, def) ?? []);
}

/** The decorators of a definition. */
export function decoratorsAt(position: Position, def: FunctionDef | ClassDef): Occurrence[] {
  return def.decorators.map((expr) => ({ ...position, expr, parent: undefined }));
}
