import type { Candidate } from "../plan/plan.ts";
import { ANY, isInstanceOf, membersOf, type Term, union } from "../types/term.ts";
import { mapParts } from "../types/transform.ts";
import type { Context, Flow } from "./evidence.ts";
import { join } from "./join.ts";
import { isInformative } from "./needs.ts";
import { combine } from "./results.ts";

/** Candidates for a variable. The last is `Any`, which only a checker's complaint makes worth writing. */
export function* variableCandidates({ classes }: Context, flow: Flow): Generator<Candidate> {
  const assigned = combine(classes, flow);
  if (isInformative(assigned)) {
    yield { type: assigned, rule: "assigned" };
    const apart = join(
      classes,
      flow.written.map(({ type }) => type),
      { allowsBase: () => false },
    );
    if (isInformative(apart) && membersOf(apart).length > 1)
      yield { type: union([apart, assigned]), rule: "assigned" };
    yield { type: withOpenContents(assigned), rule: "open-contents" };
  }
  yield { type: ANY, rule: "any" };
}

/** `list[Any]` for `list[int]`; a mapping keeps its `str` keys. */
export function withOpenContents(type: Term): Term {
  if (type.kind === "union") return mapParts(type, withOpenContents);
  if (type.kind === "callable") return { kind: "callable", result: ANY };
  if (type.kind !== "instance") return type.kind === "alias" ? type : mapParts(type, () => ANY);
  const keeps = (arg: Term, index: number) =>
    index === 0 && type.args.length === 2 && isInstanceOf(arg, "builtins:str");
  return { ...type, args: type.args.map((arg, index) => (keeps(arg, index) ? arg : ANY)) };
}
