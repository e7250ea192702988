import type { Hierarchy } from "../../types/hierarchy.ts";
import { admits, nominal } from "../../types/subtyping.ts";
import { instance, NONE, type Term, UNKNOWN, union } from "../../types/term.ts";
import { alternatives, keepMembers, withoutNone } from "../../types/transform.ts";
import type { Typed } from "../typed.ts";

/** A value where a test held, and where it did not. */
export type Split = readonly [whenTrue: Typed, whenFalse: Typed];

/** `side` is given for a class test. */
function narrowed(typed: Typed, type: Term, side?: "passed" | "failed"): Typed {
  const origins = side
    ? typed.origins?.map((origin) => ({
        ...origin,
        guarded: true,
        otherwise: side === "failed" && (!origin.guarded || origin.otherwise),
      }))
    : typed.origins;
  // A branch that the evidence never took is still one that the code allows for.
  return { type: type.kind === "never" ? UNKNOWN : type, origins, isExplicit: typed.isExplicit };
}

export function splitByNone(typed: Typed): Split {
  return [{ type: NONE }, narrowed(typed, withoutNone(typed.type))];
}

export function splitByTruth(typed: Typed): Split {
  return [narrowed(typed, withoutNone(typed.type)), typed];
}

export function splitByClass(classes: Hierarchy, typed: Typed, tested: Term): Split {
  const options = alternatives(tested);
  if (options.some(({ kind }) => kind === "any")) {
    return [narrowed(typed, UNKNOWN, "passed"), narrowed(typed, typed.type, "failed")];
  }
  const isTested = (member: Term) =>
    member.kind !== "any" && options.some((option) => isA(classes, member, option));
  const members = alternatives(typed.type);
  const kept = members.filter(isTested);
  const others = members.filter((member) => !isTested(member));
  const refined = options.filter((option) =>
    others.some((member) => admits(classes, member, option)),
  );
  const whenTrue = kept.length || refined.length ? union([...kept, ...refined]) : tested;
  return [
    narrowed(typed, whenTrue, "passed"),
    narrowed(
      typed,
      keepMembers(typed.type, (m) => !isTested(m)),
      "failed",
    ),
  ];
}

export function splitByCallable(classes: Hierarchy, typed: Typed): Split {
  return splitByClass(classes, typed, { kind: "callable", result: UNKNOWN });
}

/** As `isinstance` sees it: an `int` is no `float`. */
function isA(classes: Hierarchy, member: Term, option: Term): boolean {
  if (option.kind !== "instance" || classes.protocolMembers(option.name))
    return admits(classes, option, member);
  const actual = nominal(member);
  return !!actual && classes.lineage(actual.name).includes(option.name);
}

/** The instances that the second argument of `isinstance`, or an `except` clause, stands for. */
export function instancesOf(classes: Hierarchy, classInfo: Term): Term {
  return union(
    alternatives(classInfo).map((member) => {
      if (member.kind === "tuple") return instancesOf(classes, union(member.items));
      if (member.kind === "instance" && member.name === "builtins:tuple")
        return instancesOf(classes, member.args[0] ?? UNKNOWN);
      if (member.kind !== "class") return UNKNOWN;
      const { of } = member;
      if (of.kind !== "instance" || of.args.length) return of;
      if (of.name === "builtins:type") return { kind: "class", of: UNKNOWN };
      return instance(of.name, ...classes.variances(of.name).map(() => UNKNOWN));
    }),
  );
}
