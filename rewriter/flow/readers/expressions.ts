import type { ComprehensionClause, Expr, ExprOf } from "../../python/source/syntax.ts";
import { childExprs } from "../../python/source/walk.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import { bounded } from "../../types/size.ts";
import {
  BOOL,
  builtin,
  instance,
  isInstanceOf,
  NONE,
  STR,
  type Term,
  UNKNOWN,
  union,
} from "../../types/term.ts";
import { withoutNone } from "../../types/transform.ts";
import { constantType } from "../members.ts";
import { either, type Locals, mergeLocals, type Typed, UNTYPED } from "../typed.ts";
import { type Action, KEPT } from "../uses.ts";
import { literalOf } from "./allowed-strings.ts";
import { readCall } from "./calls.ts";
import { readCondition } from "./conditions.ts";
import type { BodyContext, Reader } from "./reader.ts";

const AS_KEY: Action = {
  kind: "operand",
  operator: "key",
  other: builtin("dict", UNKNOWN, UNKNOWN),
};
const IN_LOOP = { inLoop: true };
const ESCAPES: Action = { kind: "escapes" };

/** Works out the types of expressions, and notes what they do with the values in them. */
export class ExpressionReader implements Reader {
  readonly at: BodyContext;
  locals: Locals;
  readonly yields: Typed[] = [];
  receives = false;

  readonly declared = new Map<string, Term>();
  /** All that is ever put in each local variable. */
  readonly assigned = new Map<string, Term[]>();

  constructor(at: BodyContext, locals: Locals) {
    this.at = at;
    this.locals = locals;
  }

  setLocal(name: string, value: Typed): void {
    this.at.recorder.bind(name, value);
    this.locals.set(name, value);
    const earlier = this.assigned.get(name);
    if (earlier) earlier.push(value.type);
    else this.assigned.set(name, [value.type]);
  }

  consume(expr: Expr, action: Action = ESCAPES): Typed {
    const value = this.read(expr);
    this.at.recorder.use(value, action);
    return value;
  }

  read(expr: Expr): Typed {
    return this.at.members.asValue(this.reference(expr));
  }

  reference(expr: Expr): Typed {
    const value = this.#evaluate(expr);
    const type = bounded(value.type);
    return this.at.recorder.read(expr, type === value.type ? value : { ...value, type });
  }

  #evaluate(expr: Expr): Typed {
    const { operations } = this.at;
    switch (expr.kind) {
      case "name":
        return this.locals.get(expr.id) ?? this.#global(expr.id);
      case "attribute":
        return this.attribute(expr, this.consume(expr.value, { kind: "member", name: expr.name }));
      case "constant":
        if (expr.type === "unicode" && this.at.graph.symbols.names.builtin("unicode"))
          return { type: builtin("unicode"), isExplicit: true };
        return {
          type: constantType(expr),
          exact:
            expr.value === "False" && expr.type === "bool"
              ? { kind: "literal", of: "bool", value: "False" }
              : literalOf(expr),
          isExplicit: true,
        };
      case "f-string":
        for (const part of expr.parts) this.read(part);
        return { type: STR, isExplicit: true };
      case "call":
        return readCall(this, expr);
      case "subscript":
        return this.#subscript(expr);
      case "slice":
        for (const part of expr.parts)
          this.consume(part, { kind: "operand", operator: "[]", other: builtin("int") });
        return { type: builtin("slice") };
      case "tuple":
      case "list":
      case "set":
        return this.#display(expr);
      case "dict":
        return this.#dictionary(expr);
      case "comprehension":
        return this.#comprehension(expr);
      case "binary":
        return this.binary(expr.operator, this.read(expr.left), this.read(expr.right));
      case "boolean":
        return this.#boolean(expr);
      case "unary":
        if (expr.operator === "not") return this.#truthValue(expr);
        return { type: operations.unary(expr.operator, this.consume(expr.operand).type) };
      case "compare":
        return this.#truthValue(expr);
      case "conditional":
        return this.#conditional(expr);
      case "lambda":
        return this.lambda(expr, []);
      case "await":
        return {
          type: operations.awaited(
            this.consume(expr.value, { kind: "member", name: "__await__" }).type,
          ),
        };
      case "yield":
        this.receives = true;
        return this.yield(expr);
      case "yield-from": {
        const element = this.iterate(expr.value);
        this.at.recorder.use({ ...UNTYPED, span: element.span }, { kind: "returned" });
        this.yields.push(element);
        return UNTYPED;
      }
      case "walrus": {
        const value = this.read(expr.value);
        this.at.recorder.bind(expr.id, value);
        this.locals.set(expr.id, value);
        return value;
      }
      default:
        for (const child of childExprs(expr)) this.consume(child);
        return UNTYPED;
    }
  }

  attribute(expr: ExprOf<"attribute">, owner: Typed): Typed {
    const path = dottedName(expr);
    return (path && this.locals.get(path)) || this.at.members.attribute(owner, expr.name);
  }

  yield({ value }: ExprOf<"yield">): Typed {
    this.yields.push(
      value ? this.consume(value, { kind: "returned" }) : { type: NONE, isExplicit: true },
    );
    return UNTYPED;
  }

  /** One element of what is iterated. */
  iterate(source: Expr, isAsync = false): Typed {
    const iterable = this.consume(source, {
      kind: "member",
      name: isAsync ? "__aiter__" : "__iter__",
    });
    return elementOf(iterable, this.at.operations.element(iterable.type, isAsync));
  }

  binary(operator: string, left: Typed, right: Typed): Typed {
    const { recorder, operations } = this.at;
    recorder.use(left, {
      kind: "operand",
      operator,
      other: right.type,
      isConstant: isConstant(right),
    });
    const isFormatting = operator === "%" && isInstanceOf(left.type, "builtins:str");
    if (!isFormatting)
      recorder.use(right, {
        kind: "operand",
        operator,
        other: left.type,
        isConstant: isConstant(left),
      });
    return { type: operations.binary(operator, left.type, right.type) };
  }

  lambda(expr: ExprOf<"lambda">, given: readonly Term[]): Typed {
    const outer = this.locals;
    this.locals = new Map(outer);
    for (const [index, { name }] of expr.parameters.entries())
      this.locals.set(name, { type: given[index] ?? UNKNOWN });
    const result = this.at.recorder.within({ deferred: true }, () => this.consume(expr.body).type);
    this.locals = outer;
    const isPlain = expr.parameters.every(({ kind }) => kind === "plain");
    const parameters = expr.parameters.filter((parameter) => !parameter.default).map(() => UNKNOWN);
    return { type: { kind: "callable", result, ...(isPlain && { parameters }) } };
  }

  /** Binds the names in a loop's or comprehension's target. */
  bindNames(target: Expr, value: Typed): void {
    for (const [part, item] of this.unpack(target, value))
      if (part.kind === "name") this.setLocal(part.id, item);
  }

  /** Each name, attribute or item in a target, with the part of the value that it gets. */
  *unpack(target: Expr, value: Typed): Generator<[Expr, Typed]> {
    if (target.kind === "starred")
      yield* this.unpack(target.value, { type: builtin("list", value.type) });
    else if (target.kind === "tuple" || target.kind === "list") {
      this.at.recorder.use(value, { kind: "member", name: "__iter__", key: builtin("int") });
      const types = this.at.operations.unpacked(value.type, target.items.length);
      for (const [index, item] of target.items.entries()) {
        const type = types[index];
        yield* this.unpack(item, type ? { type, span: value.span } : UNTYPED);
      }
    } else yield [target, value];
  }

  #global(name: string): Typed {
    const { graph, members, module, scopes } = this.at;
    const definition = graph.symbols.names.lookup(module, scopes, name);
    const site = definition?.site;
    const isUnboundLocal =
      site?.binding.kind === "variable" && site.scopes.at(-1)?.kind === "function";
    return isUnboundLocal ? UNTYPED : members.ofDefinition(definition);
  }

  #truthValue(expr: Expr): Typed {
    this.locals = mergeLocals(readCondition(this, expr)) ?? this.locals;
    // Arrays and query builders give something else for `<` or `==`.
    const isCertain =
      expr.kind !== "compare" || expr.operators.every((each) => /^(is|not|in)/.test(each));
    return { type: BOOL, isExplicit: isCertain };
  }

  #subscript(expr: ExprOf<"subscript">): Typed {
    const container = this.read(expr.value);
    const index = this.read(expr.index);
    const { recorder, operations } = this.at;
    const constant = index.exact?.kind === "literal" ? index.exact.value : undefined;
    recorder.use(container, { kind: "member", name: "__getitem__", key: index.type, constant });
    recorder.use(index, { kind: "operand", operator: "key", other: container.type });
    const type = operations.item(container.type, index.type, constantText(expr.index));
    if (expr.index.kind !== "slice") return elementOf(container, type);
    recorder.use(elementOf(container, UNKNOWN), KEPT);
    return { type };
  }

  #display(expr: ExprOf<"tuple" | "list" | "set">): Typed {
    const values = expr.items.map((item) =>
      item.kind === "starred" ? this.iterate(item.value) : this.consume(item, KEPT),
    );
    const items = values.map(({ type }) => type);
    const isFixed = expr.kind === "tuple" && expr.items.every(({ kind }) => kind !== "starred");
    return {
      type: isFixed ? { kind: "tuple", items } : builtin(expr.kind, union(items)),
      isExplicit: values.every(({ isExplicit }) => isExplicit),
    };
  }

  #dictionary({ entries }: ExprOf<"dict">): Typed {
    const { operations } = this.at;
    const pairs = entries.map(({ key, value }) => {
      if (key) return [this.consume(key, AS_KEY).type, this.consume(value, KEPT).type];
      const spread = this.consume(value, { kind: "member", name: "keys" }).type;
      return [operations.element(spread), operations.item(spread, UNKNOWN, undefined)];
    });
    const column = (index: number) => union(pairs.map((pair) => pair[index] ?? UNKNOWN));
    const fields = entries.flatMap(({ key }, index) =>
      key?.kind === "constant" && literalOf(key)
        ? [[key.value, pairs[index]?.[1] ?? UNKNOWN] as const]
        : [],
    );
    const isRecord = fields.length > 0 && fields.length === entries.length;
    return {
      type: builtin("dict", column(0), column(1)),
      exact: isRecord ? { kind: "record", name: "", fields } : undefined,
    };
  }

  #comprehension(expr: ExprOf<"comprehension">): Typed {
    const outer = this.locals;
    this.locals = new Map(outer);
    const { recorder } = this.at;
    for (const [index, clause] of expr.clauses.entries())
      recorder.within(index ? IN_LOOP : {}, () => this.#enter(clause));
    const parts = [...(expr.key ? [expr.key] : []), expr.element];
    const args = recorder.within(IN_LOOP, () =>
      parts.map((part) => this.consume(part, part === expr.key ? AS_KEY : KEPT).type),
    );
    this.locals = outer;
    if (expr.form !== "generator") return { type: builtin(expr.form, ...args) };
    const isAsync = expr.clauses.some((clause) => clause.isAsync);
    return { type: instance(isAsync ? "typing:AsyncIterator" : "typing:Iterator", ...args) };
  }

  #enter({ target, source, conditions, isAsync }: ComprehensionClause): void {
    this.bindNames(target, this.iterate(source, isAsync));
    for (const condition of conditions)
      this.locals =
        this.at.recorder.within(IN_LOOP, () => readCondition(this, condition)[0]) ?? this.locals;
  }

  #boolean(expr: ExprOf<"boolean">): Typed {
    const outer = this.locals;
    const left = this.read(expr.left);
    this.locals = new Map(outer);
    const [whenTrue, whenFalse] = readCondition(this, expr.left, left);
    this.locals = (expr.operator === "and" ? whenTrue : whenFalse) ?? this.locals;
    const right = this.read(expr.right);
    this.locals = outer;
    if (expr.operator === "and") return either([{ type: left.type }, right]);
    this.at.recorder.use(left, { kind: "replaced", by: right.type });
    return either([{ ...left, type: withoutNone(left.type) }, right]);
  }

  #conditional(expr: ExprOf<"conditional">): Typed {
    const outer = this.locals;
    const paths = readCondition(this, expr.test);
    const sides = [expr.body, expr.otherwise].map((side, index) => {
      this.locals = paths[index] ?? new Map(outer);
      return this.read(side);
    });
    this.locals = outer;
    const [first = UNTYPED, second = UNTYPED] = sides;
    const subject = expr.test.kind === "compare" ? expr.test.operands[0] : expr.test;
    const isTested = (side: Expr) =>
      subject?.kind === "name" && side.kind === "name" && side.id === subject.id;
    if (isTested(expr.body)) this.at.recorder.use(first, { kind: "replaced", by: second.type });
    if (isTested(expr.otherwise))
      this.at.recorder.use(second, { kind: "replaced", by: first.type });
    return either(sides);
  }
}

function isConstant({ isExplicit, origins }: Typed): boolean {
  return !!isExplicit && !origins?.length;
}

function elementOf(container: Typed, type: Term): Typed {
  const origins = container.origins?.filter((origin) => !origin.onElement);
  return {
    type,
    span: container.span,
    origins: origins?.map((origin) => ({
      ...origin,
      onElement: !origin.isVariadicContainer,
      otherwise: false,
      isVariadicContainer: false,
    })),
  };
}

function constantText(expr: Expr): string | undefined {
  if (expr.kind === "unary" && expr.operand.kind === "constant")
    return expr.operator + expr.operand.value;
  return expr.kind === "constant" ? expr.value : undefined;
}
