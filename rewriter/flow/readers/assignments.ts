import type { Assignment, Expr, ExprOf, StmtOf } from "../../python/source/syntax.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import { join } from "../../types/join.ts";
import { isInstanceOf, type Term, UNKNOWN } from "../../types/term.ts";
import { alternatives, isUnknown, withoutNone } from "../../types/transform.ts";
import { isDescriptor } from "../descriptors.ts";
import { own } from "../recorded/recordings.ts";
import { type Typed, UNTYPED } from "../typed.ts";
import { KEPT } from "../uses.ts";
import { grow } from "./calls.ts";
import type { ExpressionReader } from "./expressions.ts";

/** Reads statements that store a value. */
export class AssignmentReader {
  readonly #reader: ExpressionReader;
  readonly globals = new Set<string>();

  constructor(reader: ExpressionReader) {
    this.#reader = reader;
  }

  assignment({ targets, annotation, value }: Assignment): void {
    const reader = this.#reader;
    const { graph, module, scopes } = reader.at;
    const [first] = targets;
    if (annotation && first?.kind === "name") {
      const declared = graph.symbols.typeOf(module, annotation.expr, scopes);
      if (!isUnknown(declared)) reader.declared.set(first.id, declared);
    }
    if (!value) return;
    const isSwap =
      first?.kind === "tuple" &&
      value.kind === "tuple" &&
      first.items.length === value.items.length;
    if (isSwap && targets.length === 1) {
      const values = value.items.map((item) => reader.read(item));
      for (const [index, item] of first.items.entries()) this.store(item, values[index] ?? UNTYPED);
      return;
    }
    const typed = reader.read(value);
    for (const target of targets) this.store(target, typed);
  }

  augmented({ target, operator, value }: StmtOf<"augmented">): void {
    const reader = this.#reader;
    const [left, right] = [reader.read(target), reader.read(value)];
    if (operator === "+" && isInstanceOf(left.type, "builtins:list")) {
      reader.at.recorder.use(left, { kind: "member", name: "extend" });
      reader.at.recorder.use(right, { kind: "member", name: "__iter__" });
      grow(reader, target, left, [reader.at.operations.element(right.type)]);
      return;
    }
    const result = reader.binary(operator, left, right);
    // A counter that starts at 0 may well go on as a float.
    const unchanged =
      isInstanceOf(left.type, "builtins:int") && target.kind === "subscript"
        ? UNKNOWN
        : withoutNone(left.type);
    const type = isUnknown(result.type) ? unchanged : result.type;
    this.store(target, { type, span: right.span });
  }

  store(target: Expr, value: Typed): void {
    for (const [part, item] of this.#reader.unpack(target, value)) {
      if (part.kind === "name") this.#storeName(part.id, item);
      else if (part.kind === "attribute") this.#storeAttribute(part, item);
      else if (part.kind === "subscript") this.#storeItem(part, item);
    }
  }

  #storeName(name: string, value: Typed): void {
    const reader = this.#reader;
    const { graph, members, recorder, module, scopes, fn } = reader.at;
    if (!fn || this.globals.has(name)) {
      const definition = graph.symbols.names.inScope(module, fn ? [] : scopes, name);
      const parent = scopes.at(-1);
      if (!fn && parent?.kind === "class" && isDescriptor(graph.symbols.classes, value.type))
        return;
      const target =
        !fn && parent?.kind === "class"
          ? members.storeTarget(
              { kind: "instance", name: `${module.name}:${parent.qualname}`, args: [] },
              name,
            )
          : { type: UNKNOWN, node: members.ofDefinition(definition).origins?.[0]?.node };
      if (definition) recorder.pass(value, target);
      else reader.locals.set(name, value);
      return;
    }
    const declared = reader.declared.get(name);
    if (declared) recorder.pass(value, { type: declared });
    for (const [parameter, node] of fn.parameters) {
      const before = parameter.name === name ? reader.locals.get(name) : undefined;
      if (before?.type.kind === "none")
        recorder.use({ type: UNKNOWN, origins: [{ node }] }, { kind: "replaced", by: value.type });
      else if (before?.origins?.[0]?.guarded)
        recorder.use(before, { kind: "replaced", by: value.type });
    }
    this.#forget(name);
    const isUnion = declared && alternatives(declared).length > 1 && value.type.kind !== "any";
    reader.setLocal(
      name,
      declared && !isUnion
        ? { type: declared, span: value.span }
        : this.#withRecordedType(name, { ...value, exact: undefined }),
    );
  }

  /** What the run showed of a local variable fills in for what the source does not tell. */
  #withRecordedType(name: string, value: Typed): Typed {
    const { graph, fn } = this.#reader.at;
    if (!isUnknown(value.type) || !fn || value.signatures || this.#reader.locals.has(name))
      return value;
    const seen = own(fn.recordedLocals, name).map((each) => graph.values.termOf(each));
    const type = seen.length ? join(graph.symbols.classes, seen) : UNKNOWN;
    return type.kind === "none" ? value : { ...value, type };
  }

  #storeAttribute(target: ExprOf<"attribute">, value: Typed): void {
    const reader = this.#reader;
    const { members, recorder } = reader.at;
    const owner = reader.consume(target.value, { kind: "member", name: target.name });
    const receivers = alternatives(withoutNone(owner.type));
    const targets = receivers.map((receiver) => members.storeTarget(receiver, target.name));
    for (const each of targets.length ? targets : [UNTYPED]) recorder.pass(value, each);
    const path = dottedName(target);
    if (!path) return;
    this.#forget(path);
    const [stored] = targets;
    if (stored && value.type.kind !== "any" && alternatives(stored.type).length > 1) {
      reader.locals.set(path, {
        type: value.type,
        origins: stored.node && [{ node: stored.node }],
      });
    }
  }

  #storeItem(target: ExprOf<"subscript">, value: Typed): void {
    const reader = this.#reader;
    const { recorder, operations } = reader.at;
    const [container, index] = [reader.read(target.value), reader.read(target.index)];
    recorder.use(container, { kind: "member", name: "__setitem__", key: index.type });
    recorder.use(index, { kind: "operand", operator: "key", other: container.type });
    recorder.put(container, value);
    const isListItem =
      isInstanceOf(container.type, "builtins:list") && target.index.kind !== "slice";
    const isGrown = grow(
      reader,
      target.value,
      container,
      isListItem ? [value.type] : [index.type, value.type],
    );
    const held: Term =
      isGrown || target.index.kind === "slice"
        ? UNKNOWN
        : operations.item(container.type, index.type, undefined);
    if (container.origins?.[0]?.node.declared) recorder.pass(value, { type: held });
    else recorder.use(value, KEPT);
  }

  /** Drops what was known of a variable's attributes. */
  #forget(path: string): void {
    const { locals } = this.#reader;
    if (path.includes(".")) locals.delete(path);
    for (const known of locals.keys()) if (known.startsWith(`${path}.`)) locals.delete(known);
  }
}
