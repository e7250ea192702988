/** Holds the annotations that a module already has against the calls that were recorded. */

import type { Call, Value, Witness } from "../../../collector/observations.ts";
import type { Conformance } from "../../flow/recorded/conformance.ts";
import type { StubbedCalls } from "../../flow/recorded/stubbed-calls.ts";
import { functionLabel, receiverOf } from "../../python/slots.ts";
import type { SourceModule } from "../../python/source/module.ts";
import type { Annotation, FunctionDef } from "../../python/source/syntax.ts";
import { type FunctionInScope, functionsOf } from "../../python/source/walk.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { ANY, NONE, type Term, union } from "../../types/term.ts";
import { alternatives } from "../../types/transform.ts";

export interface Contradiction {
  readonly function: FunctionDef;
  /** As in `Cart.add:qty` and `Cart.add:return`. */
  readonly slot: string;
  readonly annotation: Annotation;
  readonly how: "passed" | "returned" | "yielded";
  /** The values that the annotation does not allow. */
  readonly seen: Term;
  /** Of one such call; one in a test, if there is any. */
  readonly witness: Witness;
}

interface Claim {
  readonly name: string;
  readonly annotation: Annotation;
  readonly how: Contradiction["how"];
  readonly declared: Term;
  valuesIn(call: Call): readonly Value[];
}

const returned = ({ outcome }: Call) => (outcome.kind === "returned" ? [outcome.value] : []);

function claimsOf(
  symbols: Symbols,
  module: SourceModule,
  { def, scopes }: FunctionInScope,
): Claim[] {
  const read = ({ expr }: Annotation) => symbols.typeOf(module, expr, [...scopes, def]);
  const claims = def.parameters.flatMap((parameter): Claim[] => {
    const { name, annotation } = parameter;
    if (!annotation || parameter === receiverOf(def, scopes)) return [];
    const valuesIn = (call: Call) =>
      (Object.hasOwn(call.arguments, name) && call.arguments[name]) || [];
    return [{ name, annotation, how: "passed", declared: read(annotation), valuesIn }];
  });
  if (!def.returns) return claims;
  const result = { name: "return", annotation: def.returns };
  const declared = read(def.returns);
  if (!def.isGenerator)
    return [...claims, { ...result, how: "returned", declared, valuesIn: returned }];

  const [only, another] = alternatives(declared);
  const isIterable =
    only?.kind === "instance" && /^typing:(Async)?(Generator|Itera)/.test(only.name);
  if (!isIterable || another) return claims;
  const [yields = ANY, , ends = NONE] = only.args;
  claims.push({
    ...result,
    how: "yielded",
    declared: yields,
    valuesIn: (call) => call.yields ?? [],
  });
  if (only.name === "typing:Generator" && only.args.length === 3)
    claims.push({ ...result, how: "returned", declared: ends, valuesIn: returned });
  return claims;
}

/** Calls that raised do not count: a test may pass a wrong value to see it refused. */
export function contradictionsIn(
  module: SourceModule,
  stubbedCalls: StubbedCalls,
  symbols: Symbols,
  conformance: Conformance,
): Contradiction[] {
  return functionsOf(module).flatMap((scoped) => {
    const { def } = scoped;
    const calls = stubbedCalls
      .realCalls(module, scoped)
      .filter(({ outcome }) => outcome.kind !== "raised");
    if (!calls.length) return [];
    return claimsOf(symbols, module, scoped).flatMap(
      ({ name, annotation, how, declared, valuesIn }) => {
        const breaches = calls.flatMap((call) =>
          valuesIn(call)
            .filter((value) => !conformance.allows(declared, value))
            .map((value) => ({ value, witness: call.witness })),
        );
        const example = breaches.find(({ witness }) => witness.test) ?? breaches[0];
        if (!example) return [];
        // The named test must really have seen the type that is reported.
        const inExample = breaches.filter(({ witness }) => witness.test === example.witness.test);
        const seen = union(inExample.map(({ value }) => conformance.termOf(value)));
        const slot = `${functionLabel(def)}:${name}`;
        return [{ function: def, slot, annotation, how, seen, witness: example.witness }];
      },
    );
  });
}
