import type {
  ClassDef,
  Expr,
  FunctionDef,
  Parameter,
  Stmt,
  StmtOf,
} from "../../python/source/syntax.ts";
import { exprsOf } from "../../python/source/walk.ts";
import { dottedName } from "../../python/symbols/conditions.ts";
import { builtin, keyOf, NONE, STR, type Term, UNKNOWN, union } from "../../types/term.ts";
import { resolveCall } from "../argument-binding.ts";
import type { BodySummary, FunctionInfo } from "../graph.ts";
import { callableOf, signatureOf } from "../signatures.ts";
import { type Locals, localsKey, mergeLocals, type Typed, UNTYPED } from "../typed.ts";
import { allowedStrings } from "./allowed-strings.ts";
import { AssignmentReader } from "./assignments.ts";
import { branch, readCondition } from "./conditions.ts";
import { ExpressionReader } from "./expressions.ts";
import { instancesOf, splitByClass } from "./narrowing.ts";
import type { BodyContext } from "./reader.ts";

/** Follows the paths through a function or a module's top level, and tells the recorder what it finds. */
export function readBody(at: BodyContext): BodySummary {
  const { fn } = at;
  const defaults = new Map<Parameter, Term>();
  if (!fn) return { ...new BodyReader(at, new Map()).readToEnd(at.module.body), defaults };
  at.recorder.parameters = new Set(fn.parameters.values());
  const closure = fn.scopes.some(({ kind }) => kind === "function") ? fn.closure.read() : undefined;
  const outside = new ExpressionReader({ ...at, scopes: fn.scopes }, new Map(closure));
  for (const parameter of fn.def.parameters) {
    if (parameter.default) defaults.set(parameter, outside.consume(parameter.default).type);
  }
  const body = new BodyReader(at, new Map([...(closure ?? []), ...parameterLocals(fn)]));
  return { ...body.readToEnd(fn.def.body), defaults };
}

/** Reads a function, and tells it and the nodes it touches what was found. */
export function readFunction(at: BodyContext & { readonly fn: FunctionInfo }): void {
  const { fn, recorder } = at;
  const summary = readBody(at);
  for (const [{ name }, node] of fn.parameters) {
    const to = allowedStrings(fn.def, name);
    if (to) recorder.use({ type: UNKNOWN, origins: [{ node }] }, { kind: "restricted", to });
  }
  const types = [...summary.exits, ...summary.yields].map(({ type }) => type);
  fn.summary.write(summary, `${[...types, ...summary.defaults.values()].map(keyOf)};`);
  recorder.report();
}

/** Reads a module's top level, with the class bodies in it. */
export function readModule(at: BodyContext): void {
  readBody(at);
  at.recorder.report();
}

function parameterLocals({
  def,
  owner,
  receiver,
  decorators,
  parameters,
}: FunctionInfo): [string, Typed][] {
  const locals = [...parameters].map(([{ name, kind }, node]): [string, Typed] => {
    const { type } = node;
    const spread =
      kind === "star"
        ? builtin("tuple", type)
        : kind === "double-star"
          ? builtin("dict", STR, type)
          : type;
    return [
      name,
      {
        type: spread,
        origins: [{ node, isVariadicContainer: spread !== type }],
        isExplicit: !node.isTentative,
      },
    ];
  });
  if (!receiver) return locals;
  const self: Term = owner ? { kind: "self", owner: owner.name } : UNKNOWN;
  const takesClass =
    decorators.includes("classmethod") || /^__(new|init_subclass|class_getitem)__$/.test(def.name);
  return [
    [receiver.name, { type: takesClass ? { kind: "class", of: self } : self, isExplicit: true }],
    ...locals,
  ];
}

const NOTHING: Typed = { type: NONE, isExplicit: true };

class BodyReader {
  readonly #at: BodyContext;
  readonly #reader: ExpressionReader;
  readonly #assignments: AssignmentReader;
  readonly #exits: Typed[] = [];
  readonly #nested: FunctionInfo[] = [];
  /** The variables at each way out of the function. */
  readonly #endings: Locals[] = [];
  #loop: { breaks: Locals[]; continues: Locals[] } = { breaks: [], continues: [] };

  constructor(at: BodyContext, locals: Locals) {
    this.#at = at;
    this.#reader = new ExpressionReader(at, locals);
    this.#assignments = new AssignmentReader(this.#reader);
  }

  readToEnd(body: readonly Stmt[]): Omit<BodySummary, "defaults"> {
    const reader = this.#reader;
    const end = this.#block(body, reader.locals);
    if (end) this.#exits.push(NOTHING);
    // It returns, but only `NotImplemented`.
    if (!this.#exits.length && this.#endings.length) this.#exits.push(UNTYPED);
    if (this.#nested.length) {
      const closure = end ?? this.#endings.at(-1) ?? reader.locals;
      for (const fn of this.#nested) fn.closure.write(closure, `;${localsKey(closure)}`);
    }
    return {
      exits: this.#exits,

      yields: reader.yields,
      receives: reader.receives,
      assigned: reader.assigned,
    };
  }

  /** Returns the variables at the block's end, or undefined if that is never reached. */
  #block(body: readonly Stmt[], entry: Locals | undefined): Locals | undefined {
    let locals = entry;
    for (const statement of body) {
      if (!locals) break;
      this.#reader.locals = locals;
      locals = this.#statement(statement);
    }
    return locals;
  }

  #statement(statement: Stmt): Locals | undefined {
    const reader = this.#reader;
    switch (statement.kind) {
      case "expression":
        if (!this.#effect(statement.value)) return undefined;
        break;
      case "assign":
        this.#assignments.assignment(statement);
        break;
      case "augmented":
        this.#assignments.augmented(statement);
        break;
      case "return":
        this.#return(statement.value);
        return undefined;
      case "raise":
        for (const expr of exprsOf(statement))
          reader.consume(expr, { kind: "passed", to: builtin("BaseException"), basis: "standard" });
        this.#noteRefusedValues(reader.locals);
        return undefined;
      case "assert": {
        const [whenTrue, whenFalse] = readCondition(reader, statement.test);
        this.#noteRefusedValues(whenFalse);
        return whenTrue;
      }
      case "if": {
        const [whenTrue, whenFalse] = this.#at.recorder.within(
          { isRefused: isRefusal(statement) },
          () => readCondition(reader, statement.test),
        );
        return mergeLocals([
          this.#block(statement.body, whenTrue),
          this.#block(statement.otherwise, whenFalse),
        ]);
      }
      case "while":
        return this.#repeat(statement, ...readCondition(reader, statement.test));
      case "for": {
        const element = reader.iterate(statement.source, statement.isAsync);
        const skipped = new Map(reader.locals);
        reader.bindNames(statement.target, element);
        return this.#repeat(statement, reader.locals, skipped);
      }
      case "break":
      case "continue":
        this.#loop[statement.kind === "break" ? "breaks" : "continues"].push(reader.locals);
        return undefined;
      case "with":
        return this.#with(statement);
      case "try":
        return this.#try(statement);
      case "match":
        return this.#match(statement);
      case "function":
        this.#function(statement);
        break;
      case "class":
        this.#class(statement);
        break;
      case "global":
        for (const name of statement.names) this.#assignments.globals.add(name);
        break;
      case "delete":
        for (const target of statement.targets) {
          if (target.kind === "subscript")
            reader.consume(target.value, { kind: "member", name: "__delitem__" });
        }
        break;
      default:
        for (const expr of exprsOf(statement)) reader.consume(expr);
    }
    return reader.locals;
  }

  #noteRefusedValues(locals: Locals | undefined): void {
    for (const { origins } of locals?.values() ?? []) {
      const failed = origins?.filter(({ otherwise }) => otherwise);
      if (failed?.length)
        this.#at.recorder.use({ type: UNKNOWN, origins: failed }, { kind: "raises" });
    }
  }

  /** Returns whether the statement can finish. */
  #effect(expr: Expr): boolean {
    const reader = this.#reader;
    if (expr.kind === "call") return reader.reference(expr).type.kind !== "never";
    if (expr.kind === "yield") reader.yield(expr);
    else reader.read(expr);
    return true;
  }

  #return(value: Expr | undefined): void {
    const reader = this.#reader;
    this.#endings.push(reader.locals);
    if (value && dottedName(value) === "NotImplemented") return;
    const typed = value ? reader.consume(value, { kind: "returned" }) : NOTHING;
    const result = this.#at.fn?.result;
    if (result?.declared) this.#at.recorder.pass(typed, { type: result.declared });
    this.#exits.push(typed);
  }

  /** The body is read once: what a later turn sees is known only after the loop. */
  #repeat(
    loop: StmtOf<"for" | "if" | "while">,
    entry: Locals | undefined,
    skipped: Locals | undefined,
  ): Locals | undefined {
    const outer = this.#loop;
    const jumps: { breaks: Locals[]; continues: Locals[] } = { breaks: [], continues: [] };
    this.#loop = jumps;
    const end = this.#at.recorder.within({ inLoop: true }, () => this.#block(loop.body, entry));
    this.#loop = outer;
    let finished = skipped && mergeLocals([skipped, end, ...jumps.continues]);
    if (finished && loop.kind === "while") {
      this.#reader.locals = finished;
      finished = readCondition(this.#reader, loop.test)[1];
    }
    return mergeLocals([this.#block(loop.otherwise, finished), ...jumps.breaks]);
  }

  #with({ items, body, isAsync }: StmtOf<"with">): Locals | undefined {
    const reader = this.#reader;
    const { operations } = this.#at;
    const before = new Map(reader.locals);
    let swallows = false;
    for (const { context, target } of items) {
      const name = isAsync ? "__aenter__" : "__enter__";
      const { type: manager, span } = reader.consume(context, { kind: "member", name });
      const entered = operations.method(manager, name);
      swallows ||= manager.kind === "instance" && manager.name === "contextlib:suppress";
      if (target)
        this.#assignments.store(target, {
          type: isAsync ? operations.awaited(entered) : entered,
          span,
        });
    }
    return mergeLocals([this.#block(body, reader.locals), swallows ? before : undefined]);
  }

  #try(statement: StmtOf<"try">): Locals | undefined {
    const reader = this.#reader;
    const before = new Map(reader.locals);
    const end = this.#block(statement.body, reader.locals);
    const interrupted = new Map([...(end ?? []), ...before]);
    const handled = statement.handlers.map(({ type, name, body }) => {
      reader.locals = new Map(interrupted);
      const caught = type
        ? instancesOf(this.#at.graph.symbols.classes, reader.consume(type).type)
        : UNKNOWN;
      if (name) reader.locals.set(name, { type: caught });
      return this.#block(body, reader.locals);
    });
    const after = mergeLocals([this.#block(statement.otherwise, end), ...handled]);
    const cleaned = this.#block(statement.finally, after ?? interrupted);
    return after && cleaned;
  }

  #match({ subject, cases }: StmtOf<"match">): Locals | undefined {
    const reader = this.#reader;
    const { classes } = this.#at.graph.symbols;
    const value = reader.read(subject);
    const before = reader.locals;
    const ends = cases.map((each) => {
      reader.locals = new Map(before);
      if (each.classes.length) {
        const against = instancesOf(
          classes,
          union(each.classes.map((expr) => reader.read(expr).type)),
        );
        this.#at.recorder.use(value, { kind: "tested", against });
        reader.locals =
          branch(reader, subject, splitByClass(classes, value, against))[0] ?? reader.locals;
      }
      for (const name of each.captures) reader.locals.set(name, UNTYPED);
      return this.#block(
        each.body,
        each.guard ? readCondition(reader, each.guard)[0] : reader.locals,
      );
    });
    return mergeLocals([
      ...ends,
      cases.some(({ irrefutable }) => irrefutable) ? undefined : before,
    ]);
  }

  #function(def: FunctionDef): void {
    const { graph, module, scopes, fn, recorder } = this.#at;
    if (scopes.some(({ kind }) => kind === "function"))
      this.#nested.push(graph.function(module, scopes, def));
    if (fn) this.#reader.locals.delete(def.name);
    const innermost = def.decorators.at(-1);
    for (const decorator of def.decorators) {
      const isAccessor =
        decorator.kind === "attribute" && /^(setter|deleter)$/.test(decorator.name);
      const signatures = isAccessor ? undefined : this.#reader.reference(decorator).signatures?.();
      if (!signatures || decorator !== innermost) continue;
      const value = { type: callableOf([signatureOf(graph, { module, scopes }, def)]) };
      const [[, parameter] = []] = resolveCall(graph.symbols.classes, signatures, [
        { value },
      ]).pairs;
      if (parameter) recorder.pass(value, parameter);
    }
  }

  #class(def: ClassDef): void {
    const at = { ...this.#at, scopes: [...this.#at.scopes, def], fn: undefined };
    new BodyReader(at, new Map(this.#reader.locals)).readToEnd(def.body);
    this.#reader.locals.delete(def.name);
  }
}

/** `if x is None: raise`, or `if isinstance(x, C): raise`, alone or joined by `or`. */
function isRefusal({ test, body }: StmtOf<"if" | "while">): boolean {
  const isPositive = (expr: Expr): boolean =>
    expr.kind === "boolean"
      ? expr.operator === "or" && isPositive(expr.left) && isPositive(expr.right)
      : expr.kind === "call" || (expr.kind === "compare" && expr.operators.join() === "is");
  return body.length < 3 && body.at(-1)?.kind === "raise" && isPositive(test);
}
