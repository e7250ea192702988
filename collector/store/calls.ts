/** Calls as the store spells them, to and from what the rewriter reads. */
import type { Call, CodePlace, Outcome, Witness } from "../observations.ts";
import type { Fact } from "./schema.ts";
import { decodeValue, decodeValues, encodeValue, type StoredValue } from "./values.ts";

type StoredOutcome =
  | "entered"
  | "raised"
  | "unfinished"
  | readonly [value: StoredValue, line: number | null, sameAs: string | null];

export type StoredCall = readonly [
  digest: string,
  line: number,
  name: string,
  arguments: Readonly<Record<string, readonly StoredValue[]>>,
  outcome: StoredOutcome,
  yields?: readonly StoredValue[],
  sends?: readonly StoredValue[],
];

/** Written as a function's first call begins, in case the process does not outlive it. */
export function isOnlyEntry(stored: StoredCall): boolean {
  return stored[4] === "entered";
}

function decodeOutcome(stored: StoredOutcome): Outcome {
  if (typeof stored === "string") return { kind: stored === "raised" ? "raised" : "unfinished" };
  const [value, line, sameAs] = stored;
  return {
    kind: "returned",
    value: decodeValue(value),
    ...(line !== null && { line }),
    ...(sameAs !== null && { sameAs }),
  };
}

function decodeWitness(test: string | null, caller: string | null): Witness {
  const colon = caller?.lastIndexOf(":") ?? -1;
  return {
    ...(test !== null && { test }),
    ...(caller !== null && {
      caller: { path: caller.slice(0, colon), line: Number(caller.slice(colon + 1)) },
    }),
  };
}

export function decodeCall(stored: StoredCall, test: string | null, caller: string | null): Call {
  const [, , , given, outcome, yields, sends] = stored;
  const named = Object.entries(given).map(([name, values]) => [name, decodeValues(values)]);
  return {
    arguments: Object.fromEntries(named),
    outcome: decodeOutcome(outcome),
    ...(yields && { yields: decodeValues(yields) }),
    ...(sends && { sends: decodeValues(sends) }),
    witness: decodeWitness(test, caller),
  };
}

export function encodeCall(code: CodePlace, call: Call): Fact {
  const { outcome, yields, sends, witness } = call;
  const given = Object.entries(call.arguments).map(([name, all]) => [name, all.map(encodeValue)]);
  const body = [
    code.digest,
    code.line,
    code.name,
    Object.fromEntries(given),
    outcome.kind === "returned"
      ? [encodeValue(outcome.value), outcome.line ?? null, outcome.sameAs ?? null]
      : outcome.kind,
    ...(yields || sends ? [yields, sends].map((values) => (values ?? []).map(encodeValue)) : []),
  ];
  const caller = witness.caller ? `${witness.caller.path}:${witness.caller.line}` : null;
  return ["call", code.path, JSON.stringify(body), witness.test ?? null, caller, "", 0];
}
