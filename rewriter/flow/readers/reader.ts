import type { SourceModule } from "../../python/source/module.ts";
import type { Expr, ExprOf } from "../../python/source/syntax.ts";
import type { Scopes } from "../../python/symbols/names.ts";
import type { Term } from "../../types/term.ts";
import type { FlowGraph, FunctionInfo } from "../graph.ts";
import type { Members } from "../members.ts";
import type { Operations } from "../operations.ts";
import type { FlowRecorder } from "../recorder.ts";
import type { Locals, Typed } from "../typed.ts";
import type { Action } from "../uses.ts";

export interface BodyContext {
  readonly graph: FlowGraph;
  readonly members: Members;
  readonly operations: Operations;
  readonly recorder: FlowRecorder;
  readonly module: SourceModule;
  /** The body's own class or function comes last. */
  readonly scopes: Scopes;
  readonly fn?: FunctionInfo;
}

/** The state of one body as it is read, and the way back into expressions for calls and tests. */
export interface Reader {
  readonly at: BodyContext;
  locals: Locals;
  /** Local variables with an annotation. */
  readonly declared: ReadonlyMap<string, Term>;
  setLocal(name: string, value: Typed): void;
  read(expr: Expr): Typed;
  /** Reads an expression whose value is then used in this way. */
  consume(expr: Expr, action?: Action): Typed;
  /** Like `read`, but does not work out a function's own type, for a caller that only calls it. */
  reference(expr: Expr): Typed;
  attribute(expr: ExprOf<"attribute">, owner: Typed): Typed;
}
