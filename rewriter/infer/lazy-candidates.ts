/** Most slots keep their first candidate, so the others are worked out only when somebody asks. */
import type { Candidate, Proposal } from "./plan.ts";

const firsts = new WeakMap<Proposal, Candidate>();

export function withLazyCandidates(
  proposal: Omit<Proposal, "candidates">,
  first: Candidate,
  others: Iterable<Candidate>,
): Proposal {
  let all: readonly Candidate[] | undefined;
  const lazy = {
    ...proposal,
    get candidates() {
      all ??= [first, ...others];
      return all;
    },
  };
  firsts.set(lazy, first);
  return lazy;
}

/** `proposal.candidates[0]`, without the cost of the rest. */
export function firstCandidate(proposal: Proposal): Candidate | undefined {
  return firsts.get(proposal) ?? proposal.candidates[0];
}
