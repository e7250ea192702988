import type { Argument, Expr, ExprOf } from "../../python/source/syntax.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import { typingName } from "../../python/symbols/type-expressions.ts";
import { nominal } from "../../types/subtyping.ts";
import {
  builtin,
  instance,
  STR,
  type Term,
  type TypeVariable,
  UNKNOWN,
  union,
} from "../../types/term.ts";
import { alternatives, hasVariables } from "../../types/transform.ts";
import { type GivenArgument, resolveCall } from "../argument-binding.ts";
import { changesVariadics } from "../decorators.ts";
import { isHashTable } from "../operations.ts";
import { type Signature, type SignatureParameter, type Typed, UNTYPED } from "../typed.ts";
import { KEPT } from "../uses.ts";
import type { Reader } from "./reader.ts";

/** Methods that put something into a built-in container, and whether they take many at once. */
const FILLING: ReadonlyMap<string, "one" | "many"> = new Map([
  ["append", "one"],
  ["appendleft", "one"],
  ["add", "one"],
  ["insert", "one"],
  ["extend", "many"],
  ["update", "many"],
]);

export function readCall(reader: Reader, call: ExprOf<"call">, isTested = false): Typed {
  const { recorder, graph } = reader.at;
  const { callee, receiver } = readCallee(reader, call.callee);
  const leadingArguments = forwardsOwnArguments(reader, call);
  const spec = leadingArguments && callee.type.kind === "callable" ? callee.type.rest : undefined;
  const given = call.arguments.map((argument) => readArgument(reader, argument, spec));
  const isPositional = given.every(({ name, star }) => !name && !star);
  recorder.use(callee, {
    kind: "called",
    isTested,
    leadingArguments: leadingArguments
      ? given.slice(0, -2).map(({ value }) => value.type)
      : undefined,
    arguments: isPositional ? given.map(({ value }) => value.type) : undefined,
  });
  const special = callee.definition && specialResult(reader, callee.definition.name, call, given);
  if (special) return special;
  const method = call.callee.kind === "attribute" ? call.callee.name : undefined;
  const [first] = given;
  if (
    receiver &&
    first?.literal?.kind === "literal" &&
    first.literal.of === "str" &&
    /^(get|pop|setdefault)$/.test(method ?? "")
  )
    recorder.use(receiver, { kind: "member", name: "get", constant: first.literal.value });
  if (receiver && call.callee.kind === "attribute" && fill(reader, call.callee, receiver, given))
    return { type: { kind: "none" } };

  const isLookup =
    !!receiver && /^(get|pop|setdefault|discard)$/.test(method ?? "") && isHashTable(receiver.type);
  if (isLookup && first)
    recorder.use(first.value, { kind: "operand", operator: "key", other: receiver.type });
  const options = signatureOptions(reader, callee);
  const results = options.map((signatures) => {
    const resolved = resolveCall(graph.symbols.classes, signatures, given);
    for (const [{ value }, parameter] of resolved.pairs) {
      recorder.pass(value, resolved.isAmbiguous ? UNTYPED : parameter, callee.definition?.name);
      if (resolved.isAmbiguous && !(isLookup && value === first?.value))
        recorder.use(value, parameter.isElement ? KEPT : { kind: "escapes" });
      passToCallback(reader, value, parameter);
    }
    for (const argument of given) {
      const isPaired = resolved.pairs.some(([paired]) => paired === argument);
      if (isPaired || argument.star) continue;
      // No one overload takes a union, but which function got it still tells.
      recorder.pass(argument.value, UNTYPED, callee.definition?.name);
      recorder.use(argument.value, { kind: "escapes" });
    }
    return resolved;
  });
  if (method === "__new__" && first?.value.type.kind === "class")
    return { type: first.value.type.of, isExplicit: true };
  const node = results[0]?.signature?.resultNode;
  const types = results.map(({ result }) => result);
  return {
    type: callee.type.kind === "any" && !callee.signatures ? callee.type : union(types),
    origins: node
      ? [{ node }]
      : callee.origins
          ?.filter((origin) => origin.node.kind === "parameter" && !origin.onElement)
          .map((origin) => ({ ...origin, onElement: true })),
    isExplicit:
      callee.type.kind === "class" ? !!callee.definition : callee.type.kind === "variable",
  };
}

function readCallee(reader: Reader, expr: Expr): { callee: Typed; receiver?: Typed } {
  if (expr.kind !== "attribute") return { callee: reader.reference(expr) };
  const { members, fn } = reader.at;
  if (expr.value.kind === "call" && dottedName(expr.value.callee) === "super") {
    const self = fn?.receiver && reader.locals.get(fn.receiver.name);
    return {
      callee: self && fn?.owner ? members.ofType(self.type, expr.name, fn.owner) : UNTYPED,
    };
  }
  const receiver = reader.consume(expr.value, { kind: "member", name: expr.name });
  return { callee: reader.at.recorder.read(expr, reader.attribute(expr, receiver)), receiver };
}

function forwardsOwnArguments({ at: { fn } }: Reader, call: ExprOf<"call">): boolean {
  if (fn?.scopes.at(-1)?.kind !== "function") return false;
  const taken = fn.def.parameters.slice(-2).map(({ kind, name }) => `${kind} ${name}`);
  const given = call.arguments
    .slice(-2)
    .map(
      ({ star, value }) =>
        `${star && (star === "*" ? "star" : "double-star")} ${dottedName(value)}`,
    );
  const arePlain = call.arguments.slice(0, -2).every(({ name, star }) => !name && !star);
  return (
    taken.length === 2 && taken.join() === given.join() && arePlain && !changesVariadics(fn.def)
  );
}

function readArgument(
  reader: Reader,
  { name, star, value }: Argument,
  spec: TypeVariable | undefined,
): GivenArgument {
  if (star) {
    const part = star === "*" ? "args" : "kwargs";
    const spread = reader.consume(value, {
      kind: "forwarded",
      byName: star === "**",
      as: spec && { kind: "spec-part", of: spec, part },
    });
    reader.at.recorder.use(spread, { kind: "member", name: star === "*" ? "__iter__" : "keys" });
    return { star, value: spread };
  }
  const of = value.kind === "constant" ? value.type : undefined;
  const isLiteral = value.kind === "constant" && (of === "str" || of === "bool" || of === "int");
  return {
    name,
    value: reader.read(value),
    literal: isLiteral ? { kind: "literal", of, value: value.value } : undefined,
  };
}

/** One list of overloads for each thing that the callee may be. */
function signatureOptions(reader: Reader, callee: Typed): (readonly Signature[])[] {
  if (callee.signatures) return [callee.signatures()];
  const { members } = reader.at;
  const options = alternatives(callee.type)
    .filter((member) => member.kind !== "none")
    .map((member): readonly Signature[] => {
      const target = member.kind === "variable" ? (member.bound ?? member) : member;
      if (target.kind === "callable") {
        const parameters = (target.parameters ?? []).map((type) => ({
          name: "",
          kind: "positional-only" as const,
          optional: true,
          type,
          isStandard: true,
        }));
        return [
          {
            parameters: callee.origins?.[0]?.node.declared || !callee.origins ? parameters : [],
            result: target.result,
            hasFixedVariables: callee.origins?.[0]?.node.kind !== "result" && !!callee.origins,
          },
        ];
      }
      if (target.kind !== "class") return members.ofType(target, "__call__").signatures?.() ?? [];
      const made = nominal(target.of);
      if (made && /^(unittest\.)?mock[.:]/.test(made.name)) return [];
      const constructors = made ? members.constructors(made) : [];
      if (!constructors.length) return [{ parameters: [], result: target.of }];
      return target.of.kind === "instance"
        ? constructors
        : constructors.map((c) => ({ ...c, result: target.of }));
    });
  return options.length ? options : [[]];
}

function specialResult(
  reader: Reader,
  name: string,
  call: ExprOf<"call">,
  given: readonly GivenArgument[],
): Typed | undefined {
  const { graph, module, scopes, recorder, operations } = reader.at;
  const [first = UNTYPED, second = UNTYPED] = given.map(({ value }) => value);
  const [typeArgument] = call.arguments;
  if (typingName(name) === "cast" && typeArgument) {
    const type = graph.symbols.typeOf(module, typeArgument.value, scopes);
    recorder.use(second, { kind: "escapes" });
    return { type, isExplicit: true };
  }
  switch (name) {
    case "builtins:type":
      return given.length === 1 ? { type: { kind: "class", of: first.type } } : UNTYPED;
    case "builtins:hash":
      recorder.use(first, { kind: "operand", operator: "key", other: builtin("set", UNKNOWN) });
      return undefined;
    case "builtins:min":
    case "builtins:max":
      for (const { value, name } of given)
        for (const other of given)
          if (!name && !other.name && other.value !== value)
            recorder.use(value, { kind: "operand", operator: "<", other: other.value.type });
      return undefined;
    case "builtins:getattr":
      if (given.length === 3 && second.exact?.kind === "literal")
        recorder.use(first, { kind: "tested", against: UNKNOWN, member: second.exact.value });
      recorder.use(second, { kind: "passed", to: STR, basis: "standard" });
      return UNTYPED;
    case "builtins:iter":
      recorder.use(first, { kind: "member", name: "__iter__" });
      return {
        type: instance(
          "typing:Iterator",
          given.length === 1 ? operations.element(first.type) : UNKNOWN,
        ),
      };
    case "builtins:list":
    case "builtins:set":
    case "builtins:tuple":
    case "builtins:frozenset":
      recorder.use(first, { kind: "member", name: "__iter__" });
      return { type: instance(name, given.length ? operations.element(first.type) : union([])) };
    case "functools:wraps":
      return { type: { kind: "callable", parameters: [WRAPPED], result: WRAPPED } };
    case "functools:update_wrapper":
      return first;
    default:
      return undefined;
  }
}

const WRAPPED: Term = { kind: "variable", form: "TypeVar", name: "Wrapped" };

/** A function given as a callback gets the arguments that the other side declares for it. */
function passToCallback(
  reader: Reader,
  value: Typed,
  { type: wanted, node: target }: SignatureParameter,
): void {
  const isRequired = !target || !!target.declared;
  const [signature] = value.signatures?.() ?? [];
  const expected = signature && alternatives(wanted).find((member) => member.kind === "callable");
  for (const [index, type] of expected?.parameters?.entries() ?? []) {
    const node = signature?.parameters[index]?.node;
    if (node && !hasVariables(type))
      reader.at.recorder.addIncoming(node, { type, isExplicit: isRequired, isRequired });
  }
}

/** `items.append(x)` tells what `items = []` holds. Returns whether the call was of that kind. */
function fill(
  reader: Reader,
  method: ExprOf<"attribute">,
  receiver: Typed,
  given: readonly GivenArgument[],
): boolean {
  const amount = FILLING.get(method.name);
  const added = given.at(-1);
  if (!amount || !added || added.name || added.star) return false;
  const { operations } = reader.at;
  const { type } = added.value;
  const element = amount === "one" ? type : operations.element(type);
  const isDictionary = alternatives(receiver.type).some(
    (m) => m.kind === "instance" && m.args.length === 2,
  );
  const contents = isDictionary ? [element, operations.item(type, UNKNOWN, undefined)] : [element];
  if (!grow(reader, method.value, receiver, contents)) return false;
  reader.at.recorder.put(receiver, added.value);
  reader.at.recorder.use(
    added.value,
    amount === "one"
      ? method.name === "add"
        ? { kind: "operand", operator: "key", other: receiver.type }
        : KEPT
      : { kind: "member", name: isDictionary ? "items" : "__iter__" },
  );
  return true;
}

/** Adds to the type arguments of an undeclared built-in container. Returns whether it is one. */
export function grow(
  reader: Reader,
  expr: Expr,
  container: Typed,
  contents: readonly Term[],
): boolean {
  const nodes = (container.origins ?? [])
    .filter(({ onElement }) => !onElement)
    .map(({ node }) => node);
  const isPlain = (term: Term) =>
    term.kind === "instance" &&
    /^(builtins|collections):/.test(term.name) &&
    term.args.length === contents.length;
  const kinds = alternatives(container.type).filter(isPlain);
  if (
    !kinds.length ||
    nodes.some((node) => node.declared) ||
    (expr.kind === "name" && reader.declared.has(expr.id))
  )
    return false;
  const filled = (term: Term) => (term.kind === "instance" ? { ...term, args: contents } : term);
  for (const node of nodes)
    if (node.kind === "variable")
      reader.at.recorder.addIncoming(node, { type: union(kinds.map(filled)) });
  if (expr.kind === "name" && reader.locals.has(expr.id)) {
    const grown = (term: Term) =>
      term.kind === "instance" && isPlain(term)
        ? { ...term, args: term.args.map((arg, index) => union([arg, contents[index] ?? UNKNOWN])) }
        : term;
    reader.setLocal(expr.id, {
      ...container,
      span: undefined,
      type: union(alternatives(container.type).map(grown)),
    });
  }
  return true;
}
