/** Errors in the header of a function or class, where two definitions disagree. */
import { receiverOf } from "../../python/slots.ts";
import type { ClassDef, FunctionDef } from "../../python/source/syntax.ts";
import { decoratorNames, statementsIn } from "../../python/symbols/instance-attributes.ts";
import type { Symbols } from "../../python/symbols/symbols.ts";
import { shortName } from "../../types/term.ts";
import type { Problem } from "../problems.ts";
import type { Selection, SlotState } from "../selection.ts";
import type { Site } from "./place.ts";
import { type FunctionReferent, isProperty, type Referents } from "./referents.ts";
import type { Trace } from "./trace.ts";

const BEHIND = 3;

/** The definitions of one name in one scope, as in the branches of an `if`. */
export function namesakesOf({ module, scopes }: Site, def: FunctionDef): FunctionDef[] {
  return statementsIn((scopes.at(-1) ?? module).body).filter(
    (other): other is FunctionDef => other.kind === "function" && other.name === def.name,
  );
}

/** Each method leaves the sources in `trace`, and gives the sink. */
export class Definitions {
  readonly #selection: Selection;
  readonly #symbols: Symbols;
  readonly #referents: Referents;

  constructor(selection: Selection, symbols: Symbols, referents: Referents) {
    this.#selection = selection;
    this.#symbols = symbols;
    this.#referents = referents;
  }

  /** A base's parameter flows into the override's, and the override's result into the base's. */
  ofFunction(site: Site, def: FunctionDef, { hint }: Problem, trace: Trace): SlotState | undefined {
    const selection = this.#selection;
    if (hint.kind === "result" || hint.kind === "missing-return") return selection.at(def);
    const owner = hint.kind.startsWith("override") && this.#referents.ownerAt(site);
    const bases = owner ? this.#symbols.classes.lineage(owner).slice(1) : [];
    const named = bases.filter((name) => shortName(name) === hint.owner?.split(".").at(-1));
    const inherited = (named.length ? named : bases).flatMap((name) =>
      this.#referents.member(name, def.name),
    );
    const isSetter = (method: FunctionDef) => decoratorNames(method).includes("setter");
    const parent = inherited
      .filter((each) => each.kind === "function")
      .find((each) => isSetter(each.def) === isSetter(def));
    const own = { kind: "function", site, def } as const;
    if (hint.kind === "override-parameter") {
      const pick = ({ def: method, site: home }: FunctionReferent) => {
        const parameter =
          typeof hint.parameter === "number"
            ? method.parameters[hint.parameter - (receiverOf(method, home.scopes) ? 0 : 1)]
            : method.parameters.find(({ name }) => name === hint.parameter);
        return parameter && selection.at(parameter);
      };
      trace.add(parent && pick(parent), 0);
      return pick(own);
    }
    if (hint.kind === "override-result" || (owner && isProperty(def))) {
      trace.result(own, 0);
      for (const each of inherited) trace.referent(each, BEHIND);
      return parent && selection.at(parent.def);
    }
    for (const each of [own, ...inherited]) trace.referent(each, 0);
    return undefined;
  }

  /** Two bases disagree about the member that the message names. */
  ofClass({ module }: Site, def: ClassDef, { complaint }: Problem, trace: Trace): undefined {
    const member = /"(\w+)"[^"]*(?:in base class|in incompatible way)/.exec(complaint.message)?.[1];
    for (const base of this.#symbols.classes.lineage(`${module.name}:${def.qualname}`))
      for (const each of this.#referents.member(base, member ?? "")) trace.referent(each, 0);
  }
}
