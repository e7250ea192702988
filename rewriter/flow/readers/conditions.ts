import type { Expr, ExprOf } from "../../python/source/syntax.ts";
import { dottedName, staticTruth } from "../../python/symbols/conditions.ts";
import { NONE, UNKNOWN } from "../../types/term.ts";
import { allowsNone, withoutNone } from "../../types/transform.ts";
import { isHashTable } from "../operations.ts";
import { type Locals, mergeLocals, type Typed, UNTYPED } from "../typed.ts";
import { stringsIn } from "./allowed-strings.ts";
import { readCall } from "./calls.ts";
import {
  instancesOf,
  type Split,
  splitByCallable,
  splitByClass,
  splitByNone,
  splitByTruth,
} from "./narrowing.ts";
import type { Reader } from "./reader.ts";

/** The variables where a test holds and where it does not; undefined where that cannot happen. */
export type Paths = readonly [whenTrue: Locals | undefined, whenFalse: Locals | undefined];

/** `known` is the test's value, where the caller has read it already. */
export function readCondition(reader: Reader, test: Expr, known?: Typed): Paths {
  const fixed =
    test.kind === "constant"
      ? constantTruth(test)
      : staticTruth(test, reader.at.graph.symbols.names.version);
  if (fixed !== undefined)
    return fixed ? [new Map(reader.locals), undefined] : [undefined, new Map(reader.locals)];
  if (test.kind === "unary" && test.operator === "not") {
    const [whenTrue, whenFalse] = readCondition(reader, test.operand);
    return [whenFalse, whenTrue];
  }
  if (test.kind === "boolean" && !known) return readBoolean(reader, test);
  if (test.kind === "compare") return readComparison(reader, test);
  const called = test.kind === "call" ? readTypeTest(reader, test) : undefined;
  if (called) return called;
  const value = known ?? (test.kind === "call" ? readCall(reader, test, true) : reader.read(test));
  reader.at.recorder.use(value, { kind: "condition" });
  return branch(reader, test, splitByTruth(value));
}

function constantTruth({ type, value }: ExprOf<"constant">): boolean | undefined {
  return type === "bool" || type === "int" ? value !== "False" && value !== "0" : undefined;
}

export function branch(reader: Reader, subject: Expr | undefined, split?: Split): Paths {
  const path = subject && (subject.kind === "walrus" ? subject.id : dottedName(subject));
  const side = (typed: Typed | undefined) => {
    const locals = new Map(reader.locals);
    return path && typed ? locals.set(path, typed) : locals;
  };
  return [side(split?.[0]), side(split?.[1])];
}

function readBoolean(reader: Reader, test: ExprOf<"boolean">): Paths {
  const outer = reader.locals;
  const isAnd = test.operator === "and";
  const [leftTrue, leftFalse] = readCondition(reader, test.left);
  const onward = isAnd ? leftTrue : leftFalse;
  reader.locals = onward ?? outer;
  const [rightTrue, rightFalse] = onward ? readCondition(reader, test.right) : [];
  reader.locals = outer;
  return isAnd
    ? [rightTrue, mergeLocals([leftFalse, rightFalse])]
    : [mergeLocals([leftTrue, rightTrue]), rightFalse];
}

function readComparison(reader: Reader, { operators, operands }: ExprOf<"compare">): Paths {
  const { recorder, operations } = reader.at;
  const byClass = readClassComparison(reader, operators, operands);
  if (byClass) return byClass;
  const values = operands.map((operand) => reader.read(operand));
  for (const [index, operator] of operators.entries()) {
    const [left = UNTYPED, right = UNTYPED] = values.slice(index);
    const constants = stringsIn(operands[index + 1]);
    if (operator.endsWith("in")) {
      recorder.use(right, {
        kind: "member",
        name: "__contains__",
        key: left.type,
        constant: left.exact?.kind === "literal" ? left.exact.value : undefined,
      });
      recorder.use(
        left,
        isHashTable(right.type) && !constants
          ? { kind: "operand", operator: "key", other: right.type }
          : { kind: "operand", operator: "==", other: operations.element(right.type), constants },
      );
    } else if (right.type.kind === "none") recorder.use(left, { kind: "tested", against: NONE });
    else {
      recorder.use(left, { kind: "operand", operator, other: right.type, constants });
      recorder.use(right, { kind: "operand", operator, other: left.type });
    }
  }
  const [subject = UNTYPED] = values;
  const [operator = ""] = operators;
  const other = operands[1];
  let split: Split | undefined;
  if (other?.kind === "constant" && other.type === "None") split = splitByNone(subject);
  else if (other?.kind === "constant" && allowsNone(subject.type) && /^[=!]=$/.test(operator)) {
    split = [{ ...subject, type: withoutNone(subject.type) }, subject];
  }
  const [whenTrue, whenFalse] = branch(reader, operands[0], split);
  return operator === "is not" || operator === "!=" ? [whenFalse, whenTrue] : [whenTrue, whenFalse];
}

/** `type(x) is C`, or `in (C, D)`. */
function readClassComparison(
  reader: Reader,
  [operator = ""]: readonly string[],
  [left, right]: readonly Expr[],
): Paths | undefined {
  const subject =
    left?.kind === "call" && dottedName(left.callee) === "type"
      ? left.arguments[0]?.value
      : undefined;
  if (!subject || !right || !/^(is|is not|==|!=|in|not in)$/.test(operator)) return undefined;
  const { classes } = reader.at.graph.symbols;
  const value = reader.read(subject);
  const against = instancesOf(classes, reader.read(right).type);
  reader.at.recorder.use(value, { kind: "tested", against });
  const [whenTrue, whenFalse] = branch(reader, subject, splitByClass(classes, value, against));
  return /not|!/.test(operator) ? [whenFalse, whenTrue] : [whenTrue, whenFalse];
}

function readTypeTest(reader: Reader, call: ExprOf<"call">): Paths | undefined {
  const name = call.callee.kind === "name" ? call.callee.id : undefined;
  const [subject, second] = call.arguments.map(({ value }) => value);
  if (!subject || (name !== "isinstance" && name !== "callable" && name !== "hasattr"))
    return undefined;
  const { classes } = reader.at.graph.symbols;
  const value = reader.read(subject);
  if (name === "callable") {
    reader.at.recorder.use(value, {
      kind: "tested",
      against: { kind: "callable", result: UNKNOWN },
    });
    return branch(reader, subject, splitByCallable(classes, value));
  }
  const named = second ? reader.read(second).type : UNTYPED.type;
  const against = instancesOf(classes, named);
  const member = name === "hasattr" && second?.kind === "constant" ? second.value : undefined;
  reader.at.recorder.use(value, { kind: "tested", against, member });
  return branch(reader, subject, splitByClass(classes, value, against));
}
