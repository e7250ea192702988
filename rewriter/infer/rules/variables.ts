import { join } from "../../types/join.ts";
import { ANY, membersOf, union } from "../../types/term.ts";
import type { Context, Flow } from "../evidence.ts";
import type { RuleResult } from "../plan.ts";
import { combine } from "./combine.ts";
import { isInformative } from "./requirements.ts";
import { withOpenContents } from "./type-arguments.ts";

/** Candidates for a variable. The last is `Any`, which only a checker's complaint makes worth writing. */
export function* variableCandidates({ classes }: Context, flow: Flow): Generator<RuleResult> {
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
