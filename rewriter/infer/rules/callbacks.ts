import type { Use } from "../../flow/uses.ts";
import type { Hierarchy } from "../../types/hierarchy.ts";
import { join } from "../../types/join.ts";
import { ANY, BOOL, membersOf, type Term, UNKNOWN, union } from "../../types/term.ts";
import { isScalar } from "./generic.ts";
import { isInformative, ownUses } from "./requirements.ts";

/** Functions that share no signature share no result either, whatever the tests' ones gave. */
function loose(result: Term): Term {
  return {
    kind: "callable",
    result: result.kind === "none" || result.kind === "union" ? ANY : result,
  };
}

/** A callback's parameters are what the code calls it with, not what the tests' functions took. */
export function asCalled(classes: Hierarchy, type: Term, uses: readonly Use[]): Term {
  const calls = ownUses(uses).filter((use) => use.kind === "called");
  const [first] = calls;
  if (!first)
    return union(
      membersOf(type).map((member) =>
        member.kind === "callable" && !member.parameters ? loose(member.result) : member,
      ),
    );
  const agree = calls.every(
    (call) => call.arguments && call.arguments.length === first.arguments?.length,
  );
  const isOnlyCalled = ownUses(uses).every(
    (use) =>
      use.kind !== "member" &&
      use.kind !== "operand" &&
      (use.kind !== "passed" || !isInformative(use.to) || use.basis === "inferred"),
  );
  const reshape = (given: Term): Term => {
    // `convert=str` is one converter among others.
    const isConverter =
      isOnlyCalled && given.kind === "class" && membersOf(given.of).every(isScalar);
    const member: Term = isConverter ? { kind: "callable", result: ANY } : given;
    if (member.kind !== "callable") return member;
    const isTested = calls.every((call) => call.isTested) && member.result.kind === "any";
    const result = isTested ? BOOL : member.result;
    if (!agree || !first.arguments) return loose(result);
    const parameters = first.arguments.map((_, index) => {
      const given = join(
        classes,
        calls.map((call) => call.arguments?.[index] ?? UNKNOWN),
      );
      const taken =
        member.parameters?.length === first.arguments?.length
          ? member.parameters?.[index]
          : undefined;
      return given === UNKNOWN
        ? (taken ?? UNKNOWN)
        : given.kind === "self"
          ? { kind: "instance" as const, name: given.owner, args: [] }
          : given;
    });
    return { kind: "callable", parameters, result };
  };
  return union(membersOf(type).map(reshape));
}
