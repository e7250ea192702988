import type { Expr, FunctionDef } from "../python/source/syntax.ts";
import { decoratorNames, statementsIn } from "../python/symbols/instance-attributes.ts";
import type { Site } from "../python/symbols/names.ts";
import { ANY, instance, type Term, UNKNOWN } from "../types/term.ts";
import { alternatives } from "../types/transform.ts";
import { keepsArguments } from "./decorators.ts";
import type { FlowGraph } from "./graph.ts";
import type { Signature, SignatureParameter } from "./typed.ts";

type Place = Pick<Site, "module" | "scopes">;

const KEEP_THE_SIGNATURE = new Set(
  `property cached_property abstractproperty staticmethod classmethod abstractmethod overload override
  final deprecated wraps lru_cache cache setter deleter contextmanager asynccontextmanager
  no_type_check`.split(/\s+/),
);

/** How callers see a function, its receiver included: by its overloads, if it has any. */
export function signaturesOf(
  graph: FlowGraph,
  place: Place,
  defs: readonly FunctionDef[],
): Signature[] {
  const overloads = defs.filter((def) => decoratorNames(def).includes("overload"));
  const shown = overloads.length ? overloads : defs.slice(0, 1);
  const unclear = shown.flatMap((def) =>
    def.decorators.filter((d) => !keepsSignature(graph, place, def, d)),
  );
  if (unclear.some((decorator) => !keepsArguments(decoratorSite(graph, place, decorator))))
    return [];
  // The project's own decorators seldom reorder arguments, whatever they make of the result.
  return shown.map((def) => ({
    ...signatureOf(graph, place, def),
    ...(unclear.length > 0 && { result: UNKNOWN, resultNode: undefined }),
  }));
}

export function signatureOf(
  graph: FlowGraph,
  { module, scopes }: Place,
  def: FunctionDef,
): Signature {
  const fn =
    module.origin === "project" && !module.isStub ? graph.function(module, scopes, def) : undefined;
  const inner = [...scopes, def];
  const declared = (expr: Expr | undefined) =>
    expr ? graph.symbols.typeOf(module, expr, inner) : UNKNOWN;
  const parameters = def.parameters.map((parameter): SignatureParameter => {
    const node = fn?.parameters.get(parameter);
    return {
      name: parameter.name,
      kind: parameter.kind,
      optional: parameter.default !== undefined,
      type: node ? node.type : declared(parameter.annotation?.expr),
      node,
      isStandard: module.origin === "stdlib",
    };
  });
  const result = asCalled(def, fn ? fn.result.type : declared(def.returns?.expr));
  return { parameters, result, resultNode: fn?.result };
}

function asCalled(def: FunctionDef, result: Term): Term {
  const decorators = def.decorators.length ? decoratorNames(def) : [];
  const yielded = (result.kind === "instance" && result.args[0]) || UNKNOWN;
  if (decorators.includes("contextmanager"))
    return instance("contextlib:AbstractContextManager", yielded);
  if (decorators.includes("asynccontextmanager")) {
    return instance("contextlib:AbstractAsyncContextManager", yielded);
  }
  return def.isAsync && !def.isGenerator ? instance("typing:Coroutine", ANY, ANY, result) : result;
}

const verdicts = new WeakMap<Expr, boolean>();

function keepsSignature(
  graph: FlowGraph,
  place: Place,
  def: FunctionDef,
  decorator: Expr,
): boolean {
  let keeps = verdicts.get(decorator);
  if (keeps === undefined) {
    const name = decoratorNames(def)[def.decorators.indexOf(decorator)] ?? "";
    keeps =
      KEEP_THE_SIGNATURE.has(name) ||
      /property$/i.test(name) ||
      passesThrough(graph, place, decorator);
    verdicts.set(decorator, keeps);
  }
  return keeps;
}

function decoratorSite({ symbols }: FlowGraph, place: Place, decorator: Expr): Site | undefined {
  const head = decorator.kind === "call" ? decorator.callee : decorator;
  return symbols.names.ofExpr(place.module, place.scopes, head)?.site;
}

function passesThrough(graph: FlowGraph, place: Place, decorator: Expr): boolean {
  const { symbols } = graph;
  const site = decoratorSite(graph, place, decorator);
  const def = site?.binding.kind === "function" ? site.binding.defs.at(-1) : undefined;
  if (!site || !def) return false;
  if (!def.returns) return returnsOrWrapsArgument(def);
  const isOpen = (term: Term): boolean =>
    term.kind === "variable" || (term.kind === "callable" && (!!term.rest || isOpen(term.result)));
  return alternatives(symbols.typeOf(site.module, def.returns.expr, [...site.scopes, def])).some(
    isOpen,
  );
}

/** It returns the function that it was given, or wraps it in one that takes `*args`. */
function returnsOrWrapsArgument(def: FunctionDef): boolean {
  return statementsIn(def.body).some((statement) => {
    if (statement.kind === "function") {
      return (
        statement.parameters.some(({ kind }) => kind === "star") ||
        returnsOrWrapsArgument(statement)
      );
    }
    const returned = statement.kind === "return" ? statement.value : undefined;
    return returned?.kind === "name" && returned.id === def.parameters[0]?.name;
  });
}

/** A function as a value. */
export function callableOf(signatures: readonly Signature[]): Term {
  const [only] = signatures;
  if (!only || signatures.length > 1) return { kind: "callable", result: UNKNOWN };
  const required = only.parameters.filter(
    ({ optional, type }) => !optional && type.kind !== "spec-part",
  );
  const isPlain = required.every(({ kind }) => kind === "plain" || kind === "positional-only");
  const [star] = only.parameters.filter(({ kind }) => kind === "star");
  const rest = star?.type.kind === "spec-part" ? star.type.of : undefined;

  // A list of parameters would shut out the arguments that it can take beyond those.
  const takesMore = !rest && required.length < only.parameters.length;
  return {
    kind: "callable",
    result: only.result,
    ...(isPlain && !takesMore && { parameters: required.map(({ type }) => type), rest }),
  };
}
